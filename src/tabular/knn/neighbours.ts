import { nearestRows, roughDistances } from "../../engine/nearest.ts";
import { type Matrix, rowOf, takeRows } from "../../stats/matrix.ts";
import { range } from "../../stats/summary.ts";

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

/** A mean distance is estimated from no fewer neighbours than this, where there are more. */
const ESTIMATING_NEIGHBOURS = 12;

/**
 * Estimates each query's mean distance to its `k` nearest rows, from an even sample of `reference`
 * and as many times fewer neighbours. The nearest of all is passed over, as it may be the query.
 */
export async function estimateMeanDistances(
  reference: Matrix,
  queries: Matrix,
  k: number,
): Promise<Float32Array> {
  const stride = Math.max(1, Math.floor(k / ESTIMATING_NEIGHBOURS));
  const sample = takeRows(reference, range(reference.rows).filter((row) => row % stride === 0));
  const wanted = Math.min(Math.ceil(k / stride) + 1, sample.rows);
  const { values } = await roughDistances(sample, queries, wanted);
  const means = new Float32Array(queries.rows);
  for (let row = 0; row < queries.rows; row++) {
    for (let i = 1; i < wanted; i++) means[row] += values[row * wanted + i] / (wanted - 1);
  }
  return means;
}
