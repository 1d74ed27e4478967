import type { FieldGroup, Scores } from "../../detector/contract.ts";
import { integer, real, text, type ValuesOf } from "../../detector/options.ts";
import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { fitScaling, quarterRange, type Scaling } from "../../stats/scaling.ts";
import { clamp, mean, sum } from "../../stats/summary.ts";
import type { Encoded } from "../../table/encoded.ts";
import { formGroups, groupOfInputs, GROUPS_PATTERN } from "./groups.ts";
import { groupSizes } from "./sub_encoders.ts";

/** The options that MIVAE and MIAEAD share. */
export const SHARED_OPTIONS = {
  groups: text(
    "Columns to judge together; the others are grouped by correlation",
    "",
    "named groups, such as money:price+total;size:weight+volume",
    GROUPS_PATTERN,
  ),
  autoGroups: integer("How many groups the columns outside the named groups form", 3, 1, 256),
  width: integer("Units in each hidden layer, which the groups share out", 64, 1, 4096),
  latent: integer("Size of the latent code; 0 for 1 + the root of the number of inputs", 0, 0, 512),
  steps: integer("Training steps", 600, 1, 10_000_000),
  rate: real("The highest learning rate", 0.01, 0, 1),
};

/** The values of {@link SHARED_OPTIONS}. */
export type SharedValues = ValuesOf<typeof SHARED_OPTIONS>;

/** How a table's inputs are scaled and split, and the sizes that follow. */
export interface Layout {
  readonly scaling: Scaling;
  readonly groups: readonly FieldGroup[];
  /** For each input, its group. */
  readonly owners: Uint32Array;
  readonly latent: number;
  /** Rows in a training step. */
  readonly batch: number;
}

/** Lays out a multiple-input model for the training rows. */
export async function layOut(data: Encoded, values: SharedValues, random: Random): Promise<Layout> {
  const inputs = data.inputs.columns;
  const groups = await formGroups(data, values.groups, values.autoGroups, random);
  return {
    scaling: fitScaling(data.inputs, quarterRange),
    groups,
    owners: groupOfInputs(data, groups),
    latent: values.latent || Math.floor(Math.sqrt(inputs)) + 1,
    batch: clamp(Math.round(32768 / inputs), 32, 128),
  };
}

/** Shares `units` among the groups by their numbers of inputs; each gets at least `least`. */
export function shareOut(owners: Uint32Array, units: number, least: number): number[] {
  return groupSizes(owners).map((size) =>
    Math.max(least, Math.round(units * size / owners.length))
  );
}

/** For each input, one over the size of its group: a weighted sum then adds the groups' means. */
export function groupShares(owners: Uint32Array): Float32Array {
  const sizes = groupSizes(owners);
  return Float32Array.from(owners, (group) => 1 / sizes[group]);
}

/**
 * Each input's weight in the score, `β_j / d_j`, from the training rows' squared errors. A group's
 * β is its mean score over the mean of all groups' (eq. 11 and 12).
 */
export function balance(owners: Uint32Array, errors: Matrix): Float32Array {
  const shares = groupShares(owners);
  const totals = new Float64Array(groupSizes(owners).length);
  errors.values.forEach((error, at) => {
    const input = at % errors.columns;
    totals[owners[input]] += error * shares[input];
  });
  const usual = mean(totals);
  return shares.map((share, input) => usual > 0 ? share * totals[owners[input]] / usual : share);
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
