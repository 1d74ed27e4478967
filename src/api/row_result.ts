import { clearedReason } from "../explain/row_reason.ts";
import type { Fitted } from "../model/fitted.ts";
import { pValuesOf, type ScoredPiece } from "../pipeline/results.ts";
import { problemsOf } from "../pipeline/rules.ts";
import type { RowResult } from "./types.ts";

/** The result for a piece of one row, as plain data. */
export function rowResult(fitted: Fitted, { table, results }: ScoredPiece): RowResult {
  const { scores, flags, blamed, reasons, wrong } = results;
  const column = fitted.columns[blamed[0]]?.name ?? "";
  const problems = wrong.length > 0 ? problemsOf(fitted, table, wrong, [], 0) : [];
  return {
    score: scores[0],
    p: pValuesOf(fitted, scores)[0],
    flag: flags[0] === 1,
    column,
    reason: reasons[0] ?? clearedReason(column),
    problems: problems.flatMap(({ key, cells }) =>
      cells.map(({ kind, column, value, suggestion, guess, confidence, reason }) => (
        { key, kind, column, value, suggestion, guess, confidence, reason }
      ))
    ),
  };
}
