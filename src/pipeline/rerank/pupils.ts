import { resolveOptions } from "../../detector/options.ts";
import { LABELLED } from "../auto.ts";
import type { Recruit } from "../plan.ts";
import { detectorNamed } from "../registry.ts";

/** The methods of `auto` that learn from labels, with the options of any that are `members`. */
export function pupilsFor(members: readonly Recruit[]): Recruit[] {
  const lineup = Object.entries(LABELLED)
    .filter(([method]) => detectorNamed(method).learnsFrom === "labelled");
  const total = lineup.reduce((sum, [, weight]) => sum + weight, 0);
  return lineup.map(([method, weight]) => ({
    method,
    weight: weight / total,
    values: {
      ...resolveOptions(method, detectorNamed(method).options),
      ...members.find((member) => member.method === method)?.values,
    },
  }));
}
