import { countBelow, mean, quantile, sorted } from "../../stats/summary.ts";
import { KNEE } from "../../encode/numbers.ts";
import { leavesOf, meanOverLeaves, type Reached } from "./forest.ts";
import { excessOver, fitMixture, type Likelihoods, surprisesOf } from "./mixture.ts";

/** What the leaves of a forest know about a number. */
export interface NumberLeaves {
  readonly kind: "number";
  /** By leaf, the median of its rows. */
  readonly centres: Float32Array;
  /**
   * By leaf, the winsorised mean absolute error of its rows' held-out predictions, plus a floor.
   */
  readonly spreads: Float32Array;
  /** The column's training values, ascending. */
  readonly values: Float32Array;
  /** The mixture weight of the marginal density of `values`, against the trees' conditional one. */
  readonly marginalWeight: number;
}

/** Each spread is raised by this share of the whole column's mean absolute error... */
const POOLED_SHARE = 0.3;
/** ...and by this share of the column's own spread, in case it is predicted exactly. */
const LEAST_SPREAD = 0.02;
/** Degrees of freedom of the Student's t by which errors are scored. */
const FREEDOM = 4;
/** Nats for each unit past the knee, where the encoder has shrunk an extreme value to its logarithm. */
const TAIL_NATS = 2;
/** Past this many units, each counts for only this share, or the likelihood would underflow to 0. */
const TAIL_LIMIT = 250;
const PAST_LIMIT_SHARE = 0.1;
/** A uniform density as high as the peak of that t reaches this many spreads to each side. */
const PEAK_REACH = 1.3;
/** Values are sparse in a tail, so the reach widens by `slope` for each unit past `from`. */
const WIDENING = { from: 2, slope: 0.25 };
/** Errors are winsorised at this quantile, so that wrong cells do not widen the spread. */
const ERROR_CAP = 0.98;
/** With no trust in the trees at all, every value without a neighbour would be infinitely odd. */
const MAX_MARGINAL_WEIGHT = 0.7;

function median(rows: Uint32Array, target: Float32Array): number {
  if (rows.length === 0) return 0;
  const values = new Float32Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = target[rows[i]];
  return quantile(values.sort(), 0.5);
}

/** The mean prediction for each row, given the leaves that the rows `reached`. */
export function expectedNumbers(
  { centres }: Pick<NumberLeaves, "centres">,
  reached: Reached,
): Float32Array {
  return new Float32Array(meanOverLeaves(centres, reached));
}

/** Learns each leaf's centre from its `members`, and its spread from their held-out errors. */
export function fitNumberLeaves(
  members: readonly Uint32Array[],
  target: Float32Array,
  reached: Reached,
): NumberLeaves {
  const centres = Float32Array.from(members, (rows) => median(rows, target));
  const errors = expectedNumbers({ centres }, reached)
    .map((expected, row) => Math.abs(target[row] - expected));
  const ascending = sorted(errors);
  const cap = quantile(ascending, ERROR_CAP) || 0;
  const pooled = mean(ascending.map((error) => Math.min(error, cap)));
  const spreads = Float32Array.from(members, (rows) => {
    let total = 0;
    for (const row of rows) total += Math.min(errors[row], cap);
    return total / Math.max(1, rows.length) + POOLED_SHARE * pooled + LEAST_SPREAD;
  });
  const leaves = { centres, spreads, values: new Float32Array(sorted(target)) };
  return {
    kind: "number",
    ...leaves,
    marginalWeight: Math.min(
      MAX_MARGINAL_WEIGHT,
      fitMixture(likelihoodsOf(leaves, target, reached)).marginalWeight,
    ),
  };
}

/** What is added to the kernel's half-width at `value`, for being in a tail. */
export function tailWidening(value: number): number {
  return Math.max(0, Math.abs(value) - WIDENING.from) * WIDENING.slope;
}

/**
 * The leave-one-out density at `value` under a uniform kernel, as the share of values within it.
 */
function shareNear(values: Float32Array, value: number, spread: number): number {
  const reach = PEAK_REACH * spread + tailWidening(value);
  const near = countBelow(values, value + reach) - countBelow(values, value - reach);
  return Math.max(0, near - 1) / Math.max(1, values.length);
}

/**
 * Each value's likelihood under a Student's t around each tree's prediction, relative to its
 * peak. One tree that agrees is enough, so a column may have two usual values.
 */
function likelihoodsOf(
  { centres, spreads, values }: Omit<NumberLeaves, "kind" | "marginalWeight">,
  target: Float32Array,
  reached: Reached,
): Likelihoods {
  const { rows, leaves } = reached;
  const spread = meanOverLeaves(spreads, reached);
  const scales = new Float64Array(rows);
  for (let row = 0; row < rows; row++) scales[row] = 1 / (FREEDOM * spread[row] * spread[row]);
  const conditional = new Float64Array(rows);
  for (const leafOf of leaves) {
    for (let row = 0; row < rows; row++) {
      const error = target[row] - centres[leafOf[row]];
      const nearness = 1 / (1 + error * error * scales[row]);
      conditional[row] += nearness * nearness * Math.sqrt(nearness);
    }
  }
  const marginal = new Float32Array(rows);
  for (let row = 0; row < rows; row++) {
    const value = target[row];
    if (values.length > 0) marginal[row] = shareNear(values, value, spread[row]);
    conditional[row] /= leaves.length;
    if (Math.abs(value) <= KNEE || Number.isNaN(value)) continue;
    const expected = mean(leavesOf(reached, row).map((leaf) => centres[leaf]));
    const beyond = Math.abs(value) - Math.max(KNEE, Math.abs(expected));
    const tail = Math.min(beyond, TAIL_LIMIT + (beyond - TAIL_LIMIT) * PAST_LIMIT_SHARE);
    if (beyond > 0) conditional[row] *= Math.exp(-TAIL_NATS * tail);
  }
  return { conditional, marginal };
}

/** How surprising each value is, in nats. A missing cell gets NaN. */
export function numberSurprises(
  leaves: NumberLeaves,
  target: Float32Array,
  reached: Reached,
): Float32Array {
  return excessOver(0, surprisesOf(likelihoodsOf(leaves, target, reached), leaves.marginalWeight));
}
