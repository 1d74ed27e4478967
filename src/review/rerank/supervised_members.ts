import { resolveOptions } from "../../detector/options.ts";
import { LABELLED } from "../../ensemble/auto.ts";
import type { MemberSpec } from "../../ensemble/plan.ts";
import { detectorNamed } from "../../ensemble/registry.ts";

/** The methods of `auto` that learn from labels, with the options of any that are `members`. */
export function supervisedMembers(members: readonly MemberSpec[]): MemberSpec[] {
  const weights = Object.entries(LABELLED)
    .filter(([method]) => detectorNamed(method).learnsFrom === "labelled");
  const total = weights.reduce((sum, [, weight]) => sum + weight, 0);
  return weights.map(([method, weight]) => ({
    method,
    weight: weight / total,
    values: {
      ...resolveOptions(method, detectorNamed(method).options),
      ...members.find((member) => member.method === method)?.values,
    },
  }));
}
