/**
 * Questions about the results that every screen of them asks.
 *
 * @module
 */
import { UNSCORED } from "../../pipeline/unscored.ts";
import {
  type CellCorrection,
  correctionOf,
  isChange,
  isRejected,
  type RowReview,
  UNREVIEWED,
} from "../../review/review.ts";
import { countBelow } from "../../stats/summary.ts";
import { cursorOf, type Ranked } from "../core/state.ts";
import { type Results, ROW_NUMBER } from "./state.ts";

/** The row under the cursor, unless the list is empty. */
export function currentRow(state: Ranked): number | undefined {
  return state.results.rows[cursorOf(state, "rows").at];
}

/** `state` with some of its results changed. */
export function adjust(state: Ranked, change: Partial<Results>): Ranked {
  return { ...state, results: { ...state.results, ...change } };
}

/** What has been said of a row. */
export function reviewAt({ decisions }: Ranked, row: number): RowReview {
  return decisions.review.rows.get(row) ?? UNREVIEWED;
}

/** The change that the cleaned table makes to a cell, by a correction or by a merge. */
export function correctionAt(
  state: Ranked,
  row: number,
  column: number,
): CellCorrection | undefined {
  const { source, decisions: { review } } = state;
  if (column < 0 || isRejected(review.rows.get(row))) return undefined;
  const correction = correctionOf(review, {
    row,
    column: source.names[column],
    value: source.text(row, column),
  });
  return correction && isChange(correction) ? correction : undefined;
}

/** By column, the changes that the cleaned table makes to a row. */
export function correctionsAt(state: Ranked, row: number): Map<string, CellCorrection> {
  const names = [
    ...reviewAt(state, row).corrections.keys(),
    ...state.decisions.review.values?.keys() ?? [],
  ];
  return new Map(names.flatMap((name) => {
    const correction = correctionAt(state, row, state.source.names.indexOf(name));
    return correction ? [[name, correction] as const] : [];
  }));
}

/** Whether a row is flagged, by the user's threshold or else by the ranking's rule. */
export function isFlagged({ ranking, threshold }: Results, row: number): boolean {
  return threshold === undefined ? ranking.flags[row] === 1 : ranking.scores[row] >= threshold;
}

/** How many rows are flagged. */
export function flaggedCount({ ascending, flagged, threshold }: Results): number {
  return threshold === undefined ? flagged : ascending.length - countBelow(ascending, threshold);
}

/** The column most to blame for a row, or {@link ROW_NUMBER} if none is. */
export function blamedColumn(
  { ranking: { model, blamed, scores }, places }: Results,
  row: number,
): number {
  if (scores[row] === UNSCORED) return ROW_NUMBER;
  return places.get(model.columns[blamed[row]]?.name) ?? ROW_NUMBER;
}

/** All the rows, in the order that holds now. */
export function orderOf({ ranking, reranked }: Results): Uint32Array {
  return reranked?.order ?? ranking.order;
}

/** A row's rank in the order that holds now. */
export function rankOf({ ranking, reranked }: Results, row: number): number {
  return reranked?.ranks[row] ?? ranking.at(row).rank;
}

/** A row's ID, or else its number. */
export function rowLabel({ source, results: { id } }: Ranked, row: number): string {
  return id < 0 ? `${row + 1}` : source.text(row, id);
}

/** A row as a message names it: by its ID if it has one, and by its number. */
export function rowName(state: Ranked, row: number): string {
  const name = rowLabel(state, row).slice(0, 40).trim();
  return name === "" || name === `${row + 1}` ? `row ${row + 1}` : `${name} (row ${row + 1})`;
}
