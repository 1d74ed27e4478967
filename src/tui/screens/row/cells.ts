import type { CellExplanation, Explanation } from "../../../explain/explain_row.ts";
import type { ProblemCell } from "../../../rules/problem.ts";
import { clamp } from "../../../stats/summary.ts";
import { bodyHeight } from "../../core/layout.ts";
import type { Ranked } from "../../core/state.ts";
import { problemCellsAt, suspectColumn } from "../../results/causes.ts";
import { adjust, currentRow } from "../../results/results.ts";

/** One cell of the row that is open. */
export interface RowCell {
  readonly column: number;
  /** None for a column that is not scored, or until the explanation has come. */
  readonly explained?: CellExplanation;
  /** What is wrong with it, if it is in a problem. */
  readonly problem?: ProblemCell;
}

/** A cell with at least this share of the blame is suspect. */
export const SUSPECT_SHARE = 0.2;
/** The lines above the cells: the row's title, its reason, what is decided, and the headings. */
const HEAD_LINES = 5;
const EXPLANATIONS_KEPT = 64;

/** The explanation of the row under the cursor, if it has come. */
export function explanationOf(state: Ranked): Explanation | undefined {
  return state.results.explanations.get(currentRow(state)!);
}

/** Takes in a row's explanation, and forgets the oldest. */
export function withExplanation(state: Ranked, row: number, explanation: Explanation): Ranked {
  const kept = [...state.results.explanations].slice(1 - EXPLANATIONS_KEPT);
  return adjust(state, { explanations: new Map(kept).set(row, explanation) });
}

/** The row's cells: the blamed one, those in a problem, the others by their share of the blame. */
export function rowCells(state: Ranked): RowCell[] {
  const { results, source } = state;
  const blamed = suspectColumn(state, currentRow(state)!);
  const explained = new Map(
    explanationOf(state)?.cells.map((cell) => [results.places.get(cell.column), cell]),
  );
  const problems = new Map(
    problemCellsAt(state, currentRow(state)!).map((
      cell,
    ) => [results.places.get(cell.column!), cell]),
  );
  const weight = ({ column, explained, problem }: RowCell): number =>
    column === blamed ? 3 : problem ? 2 : explained?.share ?? -1;
  return source.names
    .map((_, column) => ({
      column,
      explained: explained.get(column),
      problem: problems.get(column),
    }))
    .sort((a, b) => weight(b) - weight(a));
}

/** The cell to plot `cell` against: one that shares the blame, or else one that predicts it. */
export function partnerOf(cell: RowCell, cells: readonly RowCell[]): RowCell | undefined {
  const others = cells.filter(({ column, explained }) =>
    column !== cell.column && explained !== undefined && explained.observed !== null
  );
  const predictors = (cell.explained?.predictors ?? [])
    .flatMap((name) => others.filter(({ explained }) => explained!.column === name));
  const isSuspect = ({ explained }: RowCell): boolean => explained!.share >= SUSPECT_SHARE;
  return predictors.find(isSuspect) ?? predictors[0] ?? others[0];
}

/** The lines that the cells and the charts get. */
export function rowLayout({ size, results, source }: Ranked): { list: number; charts: number } {
  const room = bodyHeight(size) - HEAD_LINES;
  const pane = results.pane === "both" && room < 12 ? "cells" : results.pane;
  const charts = pane === "cells"
    ? 0
    : pane === "charts"
    ? room - 1
    : clamp(room - source.names.length - 1, Math.max(8, Math.round(room * 0.5)), 28);
  return { list: room - charts, charts };
}
