/**
 * Decisions on a value, which hold in every row and in later exports. A value is *merged* if it becomes
 * another, and *accepted* if it stays.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { finish, type Work } from "../work.ts";
import { valuesOf } from "./column_values.ts";
import {
  type CellCorrection,
  isChange,
  isRejected,
  type Review,
  type ReviewEdit,
  valueEdits,
} from "./review.ts";

/** A cell that a merge changes. */
export interface MergedCell {
  readonly row: number;
  readonly column: string;
  readonly value: string;
  readonly to: string;
}

/** The cells that merges change. A cell's own correction comes first, and a rejected row is dropped. */
export function* mergedCells({ rows, values }: Review, table: Table): Work<MergedCell[]> {
  const cells: MergedCell[] = [];
  for (const { column, from: value, value: to } of valueEdits(values)) {
    if (to === value) continue;
    for (const row of (yield* valuesOf(table, column)).get(value) ?? []) {
      const said = rows.get(row);
      if (said?.corrections.has(column) || isRejected(said)) continue;
      cells.push({ row, column, value, to: to! });
    }
  }
  return cells;
}

const counts = new WeakMap<Review, number>();

/** How many cells a review changes in its table, by corrections and by merges. */
export function correctedCount(review: Review, table: Table): number {
  return counts.getOrInsertComputed(
    review,
    () =>
      review.rows.values().flatMap(({ corrections }) => corrections.values()).filter(isChange)
        .toArray().length +
      finish(mergedCells(review, table)).length,
  );
}

/** The corrections that are in one column, with their rows. */
function correctionsIn({ rows }: Review, column: string): (CellCorrection & { row: number })[] {
  return [...rows].flatMap(([row, { corrections }]) => {
    const correction = corrections.get(column);
    return correction ? { ...correction, row } : [];
  });
}

/** The edits that take back the decisions on some values of a column, and the corrections that repeat them. */
export function unmerging(review: Review, column: string, values: readonly string[]): ReviewEdit[] {
  const [decided, wanted] = [review.values?.get(column), new Set(values)];
  return [
    ...correctionsIn(review, column).filter(({ from, to }) =>
      wanted.has(from) && decided?.get(from) === to
    )
      .map(({ row }): ReviewEdit => ({ kind: "correction", row, column })),
    ...values.map((from): ReviewEdit => ({ kind: "value", column, from })),
  ];
}

/**
 * The edits that turn values of a column into others. A merge is applied once, so whatever was to become
 * one of these values follows it.
 */
export function merging(
  review: Review,
  column: string,
  targets: ReadonlyMap<string, string>,
): ReviewEdit[] {
  const decided = review.values?.get(column) ?? new Map<string, string>();
  const follows = ({ from, to }: CellCorrection): boolean =>
    from !== to && !targets.has(from) && (targets.get(to) ?? to) !== to;
  const followers = [...decided].filter(([from, to]) => follows({ from, to }))
    .map(([from, to]) => [from, targets.get(to)!] as const);
  // These are rewritten and not removed, since a correction is what keeps an anomalous row in the table.
  const repeatsItsValue = ({ from, to }: CellCorrection): boolean =>
    targets.has(from) && decided.get(from) === to;
  const corrections = correctionsIn(review, column).flatMap(({ row, ...own }): ReviewEdit[] => {
    const value = repeatsItsValue(own)
      ? { from: own.from, to: targets.get(own.from)!, kind: "bulk" as const }
      : follows(own) && { ...own, to: targets.get(own.to)! };
    return value ? [{ kind: "correction", row, column, value }] : [];
  });
  return [...corrections, ...valueEdits(new Map([[column, new Map([...targets, ...followers])]]))];
}
