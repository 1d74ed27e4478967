import { columns, compose, type Layer, logNormal } from "./layer.ts";
import { autoregressive } from "./layers/autoregressive.ts";
import { coupling } from "./layers/coupling.ts";
import { permutation } from "./layers/permutation.ts";
import { surjection } from "./layers/surjection.ts";
import { whitening } from "./layers/whitening.ts";
import { affine } from "./maps/affine.ts";
import { spline } from "./maps/spline.ts";
import type { LayerPlan, Plan } from "./plan.ts";

/** The whole flow as one layer, from the whitening to the base. Its terms add up to `log p(x)`. */
export function buildFlow({ width, hidden, layers }: Plan): Layer {
  const built = [whitening(width)];
  layers.forEach((plan, depth) => {
    built.push(buildLayer(plan, String(depth), width, hidden));
    if (plan.kind === "surjection") width = plan.kept;
  });
  return compose([...built, standardNormal(width)]);
}

/** The columns that reach the base distribution. */
export function latentWidth({ width, layers }: Plan): number {
  return layers.findLast((plan) => plan.kind === "surjection")?.kept ?? width;
}

function buildLayer(plan: LayerPlan, name: string, width: number, hidden: Plan["hidden"]): Layer {
  if (plan.kind === "permutation") return permutation(plan.order);
  const parts = { name, width, hidden, map: plan.map === "affine" ? affine : spline(plan.map) };
  switch (plan.kind) {
    case "autoregressive":
      return autoregressive(parts);
    case "coupling":
      return coupling(parts, plan.changed);
    case "surjection":
      return surjection(parts, plan.kept, plan.changed);
  }
}

/** The base distribution: it changes nothing, and adds its own density. */
function standardNormal(width: number): Layer {
  const inputs = columns(width);
  return {
    networks: [],
    forward: (_, z) => ({
      z,
      sources: inputs,
      terms: [{ kind: "density", values: logNormal(z), inputs }],
    }),
    inverse: (_, z) => z,
  };
}
