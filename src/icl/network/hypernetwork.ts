import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";
import { batchOf } from "./batch.ts";
import type { Children } from "./child.ts";
import { adjusterOf, closedForm, initAdjuster } from "./closed_form.ts";
import { generate, initGenerator } from "./generated.ts";
import type { Support } from "./support.ts";

/** The forms that a child can take, the default first. */
export const CHILD_FORMS = ["both", "generated", "fixed"] as const;

/** Which parts a child has: the one that the network writes, the closed-form one, or both. */
export type ChildForm = (typeof CHILD_FORMS)[number];

/** Random weights. */
export function initHypernetwork(random: Random): Weights {
  return { ...initGenerator(random), ...initAdjuster(random) };
}

/**
 * Writes one child network for each support set in a single forward pass, in the manner of
 * MotherNet (Müller, Curino and Ramakrishnan 2025). The sets must be of one shape.
 *
 * A `fixed` child reads none of `params`. In `both`, the network also weighs the columns of the
 * closed-form part.
 */
export function emitChildren(
  params: Params,
  supports: readonly Support[],
  classes: number,
  form: ChildForm,
): Children {
  const batch = batchOf(supports, classes);
  if (form === "fixed") return { fixed: closedForm(supports, batch) };
  const { part: generated, tokens } = generate(params, batch);
  if (form === "generated") return { generated };
  return { generated, fixed: closedForm(supports, batch, adjusterOf(params, tokens.classes)) };
}
