import { type Matrix, zeros } from "../../stats/matrix.ts";
import { FEATURES } from "./basis.ts";
import { dot, solveRidge } from "./ridge.ts";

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

/** The prior has few tables wider than this, so the encoder is told no larger width. */
const WIDE = 128;
const RIDGE_PENALTY = 0.3;
const RIDGE_ITERATIONS = 8;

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
  const summaries = Array.from({ length: classes }, (_, label) => {
    const own = momentsOf(cells, (row) => labels[row] === label);
    const rest = {
      count: all.count - own.count,
      sums: all.sums.map((sum, i) => sum - own.sums[i]),
      squares: all.squares.map((square, i) => square - own.squares[i]),
    };
    return contrast(own, rest, centred);
  });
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

function meansAndVariances({ count, sums, squares }: Moments): [Float64Array, Float64Array] {
  const means = sums.map((sum) => sum / Math.max(1, count));
  return [means, squares.map((sum, i) => Math.max(0, sum / Math.max(1, count) - means[i] ** 2))];
}

function contrast(own: Moments, rest: Moments, centred: Matrix): ClassSummary {
  const [ownMean, ownVariance] = meansAndVariances(own);
  const [restMean, restVariance] = meansAndVariances(rest);
  const gap = ownMean.map((value, i) => value - restMean[i]);
  const ridge = solveRidge(centred, gap, RIDGE_PENALTY, RIDGE_ITERATIONS);
  const separation = Math.sqrt(dot(ridge, gap) + 1e-6);
  const typical = Math.sqrt(dot(ridge, ridge) / ridge.length + 1e-9);

  const columns = centred.columns / FEATURES;
  const shared = [own.count, rest.count, Math.min(columns, WIDE)].map((count) =>
    Math.log1p(count) / 2 - 1
  );
  shared.push(separation - 2);
  const tokens = new Float32Array(columns * TOKEN_SIZE);
  for (let i = 0, at = 0; i < gap.length;) {
    for (const end = i + FEATURES; i < end; i++) {
      tokens[at++] = soften(ownMean[i]);
      tokens[at++] = soften(restMean[i]);
      tokens[at++] = Math.log(ownVariance[i] + 0.05) / 2;
      tokens[at++] = Math.log(restVariance[i] + 0.05) / 2;
      tokens[at++] = soften(gap[i] / Math.sqrt((ownVariance[i] + restVariance[i]) / 2 + 0.1));
      tokens[at++] = soften(ridge[i] / typical);
    }
    for (const value of shared) tokens[at++] = value;
  }
  return { count: own.count, tokens, discriminant: ridge.map((value) => value / separation) };
}

/** Close to `value` near 0, and never beyond ±8: no table takes the encoder far from its prior. */
function soften(value: number): number {
  return value / (1 + Math.abs(value) / 8);
}
