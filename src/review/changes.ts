/**
 * A problem's cells by their distinct changes, and the edits that decide on one.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { ProblemCell } from "../rules/problem.ts";
import { mean } from "../stats/summary.ts";
import { finish } from "../work.ts";
import { valuesOf } from "./column_values.ts";
import {
  type CellCorrection,
  isOfValue,
  outcomeOf,
  type Review,
  type ReviewEdit,
} from "./review.ts";

/** The cells of a problem that hold one value, and for which the same is offered. */
export interface DistinctChange {
  readonly column: string;
  readonly from: string;
  /** What is suggested or guessed, if anything is. */
  readonly to: string | null;
  readonly isGuess: boolean;
  /** The mean confidence of its cells. */
  readonly confidence: number;
  readonly cells: readonly ProblemCell[];
}

const known = new WeakMap<readonly ProblemCell[], readonly DistinctChange[]>();

/** The distinct changes among some cells: suggestions, guesses and then the rest, each the surest first. */
export function changesOf(cells: readonly ProblemCell[]): readonly DistinctChange[] {
  return known.getOrInsertComputed(cells, () => {
    const groups = Map.groupBy(
      cells.filter(({ column }) => column !== null),
      ({ column, value, suggestion, guess }) => JSON.stringify([column, value, suggestion, guess]),
    );
    const tierOf = ({ to, isGuess }: DistinctChange): number => to === null ? 2 : +isGuess;
    // Of changes that are shown as equally sure, the one in more rows comes first.
    const percent = ({ confidence }: DistinctChange): number => Math.floor(100 * confidence);
    return Array.from(groups.values(), (own): DistinctChange => {
      const [{ column, value: from, suggestion, guess }] = own;
      const confidence = mean(own.map((cell) => cell.confidence));
      const isGuess = suggestion === null && guess !== null;
      return { column: column!, from, to: suggestion ?? guess, isGuess, confidence, cells: own };
    }).sort((a, b) =>
      tierOf(a) - tierOf(b) || percent(b) - percent(a) || b.cells.length - a.cells.length
    );
  });
}

/** The cells of a change that still need a decision. */
export function openCellsOf(
  review: Review,
  { cells }: Pick<DistinctChange, "cells">,
): ProblemCell[] {
  return cells.filter((cell) => outcomeOf(review, cell) === "open");
}

/** Whether `to` fills in what a cell left unsaid, as for `N/A`, or for `#REF!` among numbers. It fits only that row. */
function fillsIn({ from, cells: [{ kind }] }: DistinctChange, to: string): boolean {
  if (to === "" || to === from) return false;
  return kind === "placeholder" || (/\d/.test(to) && !/\d/.test(from));
}

/** Whether a decision on a change is one on its value: it is for all the cells that hold it. */
function isOnValue(table: Table, review: Review, change: DistinctChange, to: string): boolean {
  const { column, from, cells } = change;
  return from.trim() !== "" && isOfValue(cells[0].kind) && !fillsIn(change, to) &&
    cells.every((cell) => ["open", "rejected"].includes(outcomeOf(review, cell))) &&
    finish(valuesOf(table, column)).get(from)?.length === cells.length;
}

/**
 * The edits that give the open cells of a change the text `to`, which may be their own. A decision on a
 * value is also kept as such, for later exports.
 */
export function deciding(
  table: Table,
  review: Review,
  change: DistinctChange,
  { to, kind }: Required<Omit<CellCorrection, "from">>,
): ReviewEdit[] {
  const [{ column, from }, open] = [change, openCellsOf(review, change)];
  const edits = open.map(({ row }): ReviewEdit => (
    { kind: "correction", row, column, value: { from, to, kind } }
  ));
  return open.length > 0 && isOnValue(table, review, change, to)
    ? [...edits, { kind: "value", column, from, value: to }]
    : edits;
}

/** The edits that take back the corrections of a change's cells, and any decision on its value. */
export function undeciding(
  { rows, values }: Review,
  { column, from, cells }: DistinctChange,
): ReviewEdit[] {
  return [
    ...cells.filter(({ row }) => rows.get(row)?.corrections.has(column))
      .map(({ row }): ReviewEdit => ({ kind: "correction", row, column })),
    ...values?.get(column)?.has(from) ? [{ kind: "value", column, from } as const] : [],
  ];
}
