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

/** Where some rows lie, feature by feature. */
interface Spread {
  readonly count: number;
  readonly means: Float64Array;
  readonly variances: Float64Array;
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
  const separation = Math.sqrt(dot(ridge, gap) + 1e-6);
  const typical = Math.sqrt(dot(ridge, ridge) / ridge.length + 1e-9);

  const columns = gap.length / FEATURES;
  const shared = [own.count, rest.count, Math.min(columns, WIDE)].map((count) =>
    Math.log1p(count) / 2 - 1
  );
  shared.push(separation - 2);
  const tokens = new Float32Array(columns * TOKEN_SIZE);
  for (let i = 0, at = 0; i < gap.length;) {
    for (const end = i + FEATURES; i < end; i++) {
      tokens[at++] = soften(own.means[i]);
      tokens[at++] = soften(rest.means[i]);
      tokens[at++] = Math.log(own.variances[i] + 0.05) / 2;
      tokens[at++] = Math.log(rest.variances[i] + 0.05) / 2;
      tokens[at++] = soften(gap[i] / Math.sqrt((own.variances[i] + rest.variances[i]) / 2 + 0.1));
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
