/**
 * Where synthetic anomalies go: which columns of which normal rows. The paper is given both.
 *
 * @module
 */
import { columnsOf, type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import { descendingOrder, quantile, sorted, sum } from "../../stats/summary.ts";
import { type InputColumns, sumByColumn } from "../diffusion/masks.ts";

/** A column's excess is its blame beyond this quantile of its blame in normal rows. */
const USUAL_QUANTILE = 0.95;
/** An anomaly's mask is the fewest columns that hold this share of that excess. */
const EXCESS_SHARE = 0.8;
/** An anomaly's backgrounds are this share of the normal rows, or at least so many. */
const NEAREST = { share: 0.1, least: 10 };

/**
 * For each row of `blame`, 1 at the inputs of the columns that make it odd: at least one column.
 * `usual` is the blame of normal rows.
 */
export function blameMasks(blame: Matrix, usual: Matrix, columns: InputColumns): Matrix {
  const limits = columnsOf(sumByColumn(usual, columns))
    .map((own) => quantile(sorted(own), USUAL_QUANTILE));
  const byColumn = sumByColumn(blame, columns);
  const masks = zeros(blame.rows, blame.columns);
  for (let row = 0; row < blame.rows; row++) {
    const excesses = rowOf(byColumn, row).map((own, column) => own - limits[column]);
    const chosen = new Set<number>();
    let left = EXCESS_SHARE * sum(excesses.filter((excess) => excess > 0));
    for (const column of descendingOrder(excesses)) {
      chosen.add(column);
      left -= Math.abs(excesses[column]);
      if (left <= 0) break;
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
