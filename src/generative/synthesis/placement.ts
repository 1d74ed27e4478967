/**
 * Where synthetic anomalies go: which columns of which normal rows. The paper is given both.
 *
 * @module
 */
import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import { descendingOrder, sum } from "../../stats/summary.ts";
import type { InputColumns } from "../diffusion/masks.ts";

/** An anomaly's mask is the fewest columns that hold this share of its blame. */
const BLAME_SHARE = 0.75;
/** An anomaly's backgrounds are this share of the normal rows, or at least so many. */
const NEAREST = { share: 0.1, least: 10 };

/** For each row of `blame`, 1 at the inputs of the columns that make it odd. */
export function blameMasks(blame: Matrix, columns: InputColumns): Matrix {
  const masks = zeros(blame.rows, blame.columns);
  for (let row = 0; row < blame.rows; row++) {
    const byColumn = new Float64Array(columns.count);
    rowOf(blame, row).forEach((part, input) => byColumn[columns.of[input]] += part);
    const chosen = new Set<number>();
    let left = BLAME_SHARE * sum(byColumn);
    for (const column of descendingOrder(byColumn)) {
      chosen.add(column);
      if ((left -= byColumn[column]) <= 0) break;
    }
    rowOf(masks, row).set(columns.of.map((column) => Number(chosen.has(column))));
  }
  return masks;
}

/**
 * The rows of `normal` that are most like `anomaly` outside its `mask`. A value that is wrong in one
 * row can be right in a very different one.
 */
export function similarRows(
  normal: Matrix,
  anomaly: Float32Array,
  mask: Float32Array,
): Uint32Array {
  const closeness = new Float64Array(normal.rows);
  for (let row = 0, at = 0; row < normal.rows; row++) {
    for (let i = 0; i < normal.columns; i++, at++) {
      closeness[row] -= (1 - mask[i]) * (normal.values[at] - anomaly[i]) ** 2;
    }
  }
  const count = Math.max(NEAREST.least, Math.ceil(NEAREST.share * normal.rows));
  return descendingOrder(closeness).slice(0, count);
}
