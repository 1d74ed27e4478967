import { groupDistances, nearestRows } from "../../engine/nearest.ts";
import { type Matrix, rowOf, takeRows } from "../../stats/matrix.ts";
import { clamp, range } from "../../stats/summary.ts";

/** Each query's `k` nearest reference rows, nearest first, query after query. */
export interface Neighbours {
  readonly k: number;
  readonly rows: Uint32Array;
  readonly distances: Float32Array;
}

function distance(query: Float32Array, { columns, values }: Matrix, row: number): number {
  // Two sums, since each addition to one must wait for the last.
  let even = 0;
  let odd = 0;
  let i = 0;
  let at = row * columns;
  for (; i + 1 < columns; i += 2, at += 2) {
    const first = query[i] - values[at];
    const second = query[i + 1] - values[at + 1];
    even += first * first;
    odd += second * second;
  }
  return Math.sqrt(even + odd + (i < columns ? (query[i] - values[at]) ** 2 : 0));
}

/**
 * Finds the `wanted` nearest rows of `reference` to each query, in bounded memory. The device's
 * ranking loses small distances to rounding, so the winners are measured.
 */
export async function nearestNeighbours(
  reference: Matrix,
  queries: Matrix,
  wanted: number,
): Promise<Neighbours> {
  const k = Math.min(wanted, reference.rows);
  const rows = await nearestRows(reference, queries, k);
  const distances = new Float32Array(rows.length);
  for (let row = 0, at = 0; row < queries.rows; row++) {
    const query = rowOf(queries, row);
    for (let i = 0; i < k; i++, at++) distances[at] = distance(query, reference, rows[at]);
  }
  return { k, rows, distances };
}

/** Closer than this, two rows are the same but for rounding. */
const SAME_ROW = 1e-5;

/**
 * Like {@link nearestNeighbours}, but a row is never its own neighbour: one exact copy of the query
 * is passed over. Further copies are other rows, and count.
 */
export async function otherNeighbours(
  reference: Matrix,
  queries: Matrix,
  wanted: number,
): Promise<Neighbours> {
  const found = await nearestNeighbours(reference, queries, wanted + 1);
  const k = found.k - 1;
  const rows = new Uint32Array(queries.rows * k);
  const distances = new Float32Array(rows.length);
  for (let first = 0, at = 0; first < found.rows.length; first += found.k) {
    let [nearest, farthest] = [first, first];
    for (let i = first; i <= first + k; i++) {
      if (found.distances[i] < found.distances[nearest]) nearest = i;
      if (found.distances[i] > found.distances[farthest]) farthest = i;
    }
    const dropped = found.distances[nearest] < SAME_ROW ? nearest : farthest;
    for (let i = first; i <= first + k; i++) {
      if (i === dropped) continue;
      rows[at] = found.rows[i];
      distances[at++] = found.distances[i];
    }
  }
  return { k, rows, distances };
}

/** The groups of rows that estimate a mean distance. One of them may hold the query itself. */
const GROUPS = { least: 4, most: 8 };

/**
 * Estimates each query's mean distance to its `k` nearest rows, without ranking them. The nearest
 * of a random 2 / `k` of the rows is, on average, about as far as the middle one of those.
 */
export async function estimateMeanDistances(
  reference: Matrix,
  queries: Matrix,
  k: number,
): Promise<Float32Array> {
  const groups = Math.min(clamp(Math.floor(k / 2), GROUPS.least, GROUPS.most), reference.rows);
  const size = Math.floor(reference.rows / Math.max(groups, k / 2));
  const chosen = range(groups * size).map((at) => at * reference.rows / (groups * size));
  const { values } = await groupDistances(takeRows(reference, chosen), queries, groups);
  const means = new Float32Array(queries.rows);
  for (let row = 0, at = 0; row < queries.rows; row++) {
    for (let group = 0; group < groups; group++) means[row] += values[at++] / groups;
  }
  return means;
}
