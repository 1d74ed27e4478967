import type { FieldGroup, Scores } from "../../detector/contract.ts";
import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import type { Scaling } from "../../stats/scaling.ts";
import { mean, sum } from "../../stats/summary.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { SCALINGS } from "../../detector/presets.ts";
import { formGroups, groupOfInputs } from "./groups.ts";
import { planFor, type SharedValues } from "./options.ts";
import { groupSizes } from "./sub_encoders.ts";

/** How a table's inputs are scaled and split. */
export interface Layout {
  readonly scaling: Scaling;
  readonly groups: readonly FieldGroup[];
  /** For each input, its group. */
  readonly groupOf: Uint32Array;
}

/** Lays out a multiple-input model for the training rows. */
export async function layOut(data: Encoded, values: SharedValues, random: Random): Promise<Layout> {
  const groups = await formGroups(data, values.groups, values.autoGroups, random);
  const scaling = SCALINGS[planFor(values, data).scaling](data);
  return { scaling, groups, groupOf: groupOfInputs(data, groups) };
}

/** For each input, one over the size of its group: a weighted sum then adds the groups' means. */
export function groupShares(groupOf: Uint32Array): Float32Array {
  const sizes = groupSizes(groupOf);
  return Float32Array.from(groupOf, (group) => 1 / sizes[group]);
}

/**
 * Each input's weight in the score, `β_j / d_j`, from the training rows' squared errors. A group's
 * β is its mean score over the mean of all groups' (eq. 11 and 12).
 */
export function balanceGroups(groupOf: Uint32Array, errors: Matrix): Float32Array {
  const shares = groupShares(groupOf);
  const totals = new Float64Array(groupSizes(groupOf).length);
  errors.values.forEach((error, at) => {
    const input = at % errors.columns;
    totals[groupOf[input]] += error * shares[input];
  });
  const usual = mean(totals);
  return shares.map((share, input) => usual > 0 ? share * totals[groupOf[input]] / usual : share);
}

/** Eq. 10. The blame of a group's inputs adds up to its own score (eq. 9) times its β. */
export function weighErrors(weights: Float32Array, errors: Matrix): Scores {
  const blame = zeros(errors.rows, errors.columns);
  for (let row = 0, at = 0; row < errors.rows; row++) {
    for (let input = 0; input < errors.columns; input++, at++) {
      blame.values[at] = errors.values[at] * weights[input];
    }
  }
  return { scores: new Float32Array(errors.rows).map((_, row) => sum(rowOf(blame, row))), blame };
}
