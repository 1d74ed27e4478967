import { type Matrix, zeros } from "../../stats/matrix.ts";
import { dot } from "../../stats/summary.ts";
import { FEATURES } from "./features.ts";
import { solveRidge } from "./ridge.ts";

/** The most classes that the hypernetwork was pre-trained to tell apart. */
export const MAX_CLASSES = 10;

/** Labelled rows: the examples from which the hypernetwork writes a classifier. */
export interface Support {
  /** The rows, as `expand` gives them. */
  readonly cells: Matrix;
  /** Each row's class, from 0. */
  readonly labels: Uint8Array;
}

/** The length of a token: six statistics for each feature of the column, and four of the class. */
export const TOKEN_SIZE = 6 * FEATURES + 4;

/** One class of a support set, against the rest. Nothing here depends on the order of the rows. */
export interface ClassSummary {
  readonly count: number;
  /** One token of {@link TOKEN_SIZE} values for each column. */
  readonly tokens: Float32Array;
  /** Fisher's discriminant, shrunk, and scaled so that the rows spread by about 1 along it. */
  readonly discriminant: Float64Array;
}

/** Sums over some rows, from which their means and variances follow. */
interface Moments {
  count: number;
  readonly sums: Float64Array;
  readonly squares: Float64Array;
}

/** Where some rows lie, feature by feature. */
interface Spread {
  readonly count: number;
  readonly means: Float64Array;
  readonly variances: Float64Array;
}

/** The prior has few tables wider than this, so the encoder is told no larger width. */
const MAX_ENCODED_WIDTH = 128;
const RIDGE_PENALTY = 0.3;
const RIDGE_ITERATIONS = 8;
/** Added to a variance before its logarithm is taken: a class of one row has none. */
const LOG_VARIANCE_FLOOR = 0.05;
/** Added to the pooled variance that a difference of means is divided by. */
const POOLED_VARIANCE_FLOOR = 0.1;
/** A usual Mahalanobis distance between a class and the rest, taken off to centre that input. */
const USUAL_SEPARATION = 2;
/** The bound of the statistics in a token. */
const SOFTSIGN_LIMIT = 8;
/** These keep two divisors above zero where the class means coincide. */
const SEPARATION_EPSILON = 1e-6;
const RIDGE_EPSILON = 1e-9;

/** The mean row of a support set, and a summary of each of its `classes`. */
export function summarise(
  { cells, labels }: Support,
  classes: number,
): { centre: Float64Array; summaries: ClassSummary[] } {
  const all = momentsOf(cells, () => true);
  const centre = all.sums.map((sum) => sum / cells.rows);
  const centred = zeros(cells.rows, cells.columns);
  for (let at = 0; at < cells.values.length;) {
    for (let i = 0; i < cells.columns; i++, at++) centred.values[at] = cells.values[at] - centre[i];
  }
  const summaries: ClassSummary[] = [];
  let ridge: Float64Array | undefined;
  for (let label = 0; label < classes; label++) {
    const own = momentsOf(cells, (row) => labels[row] === label);
    const [inside, outside] = [spreadOf(own), spreadOf(without(all, own))];
    const gap = inside.means.map((value, i) => value - outside.means[i]);
    // Of two classes, each is the other's rest, which saves half of the costliest step.
    ridge = ridge && classes === 2
      ? ridge.map((value) => -value)
      : solveRidge(centred, gap, RIDGE_PENALTY, RIDGE_ITERATIONS);
    summaries.push(contrast(inside, outside, gap, ridge));
  }
  return { centre, summaries };
}

function momentsOf({ rows, columns, values }: Matrix, takes: (row: number) => boolean): Moments {
  const moments = { count: 0, sums: new Float64Array(columns), squares: new Float64Array(columns) };
  for (let row = 0; row < rows; row++) {
    if (!takes(row)) continue;
    moments.count++;
    for (let i = 0; i < columns; i++) {
      const value = values[row * columns + i];
      moments.sums[i] += value;
      moments.squares[i] += value * value;
    }
  }
  return moments;
}

function without(all: Moments, part: Moments): Moments {
  return {
    count: all.count - part.count,
    sums: all.sums.map((sum, i) => sum - part.sums[i]),
    squares: all.squares.map((square, i) => square - part.squares[i]),
  };
}

function spreadOf({ count, sums, squares }: Moments): Spread {
  const means = sums.map((sum) => sum / Math.max(1, count));
  const variances = squares.map((sum, i) => Math.max(0, sum / Math.max(1, count) - means[i] ** 2));
  return { count, means, variances };
}

function contrast(own: Spread, rest: Spread, gap: Float64Array, ridge: Float64Array): ClassSummary {
  const separation = Math.sqrt(dot(ridge, gap) + SEPARATION_EPSILON);
  const ridgeRms = Math.sqrt(dot(ridge, ridge) / ridge.length + RIDGE_EPSILON);

  const columns = gap.length / FEATURES;
  const shared = [own.count, rest.count, Math.min(columns, MAX_ENCODED_WIDTH)].map(encodeCount);
  shared.push(separation - USUAL_SEPARATION);
  const tokens = new Float32Array(columns * TOKEN_SIZE);
  for (let i = 0, at = 0; i < gap.length;) {
    for (const end = i + FEATURES; i < end; i++) {
      tokens[at++] = softsign(own.means[i]);
      tokens[at++] = softsign(rest.means[i]);
      tokens[at++] = Math.log(own.variances[i] + LOG_VARIANCE_FLOOR) / 2;
      tokens[at++] = Math.log(rest.variances[i] + LOG_VARIANCE_FLOOR) / 2;
      const pooled = (own.variances[i] + rest.variances[i]) / 2 + POOLED_VARIANCE_FLOOR;
      tokens[at++] = softsign(gap[i] / Math.sqrt(pooled));
      tokens[at++] = softsign(ridge[i] / ridgeRms);
    }
    for (const value of shared) tokens[at++] = value;
  }
  return { count: own.count, tokens, discriminant: ridge.map((value) => value / separation) };
}

/** Brings a count from 0 to a few hundred into the range from −1 to 2. */
function encodeCount(count: number): number {
  return Math.log1p(count) / 2 - 1;
}

/** Close to `value` near 0, and bounded, so that no table gives inputs far from those of pre-training. */
function softsign(value: number): number {
  return value / (1 + Math.abs(value) / SOFTSIGN_LIMIT);
}
