import { NON_DATA_REASONS } from "../../io/non_data/marks.ts";
import type { Results } from "../results.ts";
import type { SplitTable } from "../split_table.ts";
import { UNSCORED } from "../unscored.ts";

/** Spreads the results for the data rows of a table over all its rows. */
export function withNonDataRows(results: Results, { table, rows, nonData }: SplitTable): Results {
  if (nonData.length === 0) return results;
  const spread = <T, List extends { [row: number]: T }>(own: ArrayLike<T>, all: List): List => {
    rows.forEach((row, at) => all[row] = own[at]);
    return all;
  };
  const { numRows } = table;
  const reasons = spread(results.reasons, Array<string | null>(numRows));
  for (const { row, kind } of nonData) reasons[row] = NON_DATA_REASONS[kind];
  return {
    scores: spread(results.scores, new Float64Array(numRows).fill(UNSCORED)),
    raw: results.raw.map((own) => spread(own, new Float32Array(numRows).fill(-Infinity))),
    blamed: spread(results.blamed, new Uint16Array(numRows)),
    reasons,
    wrong: results.wrong.map((cell) => ({ ...cell, row: rows[cell.row] })),
    flags: spread(results.flags, new Uint8Array(numRows)),
  };
}
