import { NON_DATA_REASONS } from "../../io/non_data/marks.ts";
import type { Results, ScoredPiece } from "../results.ts";
import type { SplitTable } from "../split_table.ts";
import { UNSCORED } from "../unscored.ts";

/** What scoring says of a piece. */
export type Scored = Pick<ScoredPiece, "results" | "unraised">;

function inPlace<Cell extends { row: number }>(cells: readonly Cell[], rows: Uint32Array): Cell[] {
  return cells.map((cell) => ({ ...cell, row: rows[cell.row] }));
}

function spreadResults(results: Results, { table, rows, nonData }: SplitTable): Results {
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
    wrong: inPlace(results.wrong, rows),
    flags: spread(results.flags, new Uint8Array(numRows)),
  };
}

/** Spreads what is said of the data rows of a table over all its rows. */
export function withNonDataRows({ results, unraised }: Scored, split: SplitTable): Scored {
  if (split.nonData.length === 0) return { results, unraised };
  return {
    results: spreadResults(results, split),
    unraised: unraised && {
      results: spreadResults(unraised.results, split),
      suspects: inPlace(unraised.suspects, split.rows),
      doubted: inPlace(unraised.doubted, split.rows),
    },
  };
}
