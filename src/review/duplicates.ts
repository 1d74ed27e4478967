/**
 * Sets of rows that repeat each other, and the choice of the one to keep.
 *
 * @module
 */
import type { ProblemCell } from "../rules/problem.ts";
import { isChange, isRejected, type Review, type ReviewEdit } from "./review.ts";

/** A row and its later copies. */
export interface DuplicateSet {
  /** In the table's order. */
  readonly rows: readonly number[];
  /** The problem's cell for each copy. */
  readonly cells: readonly ProblemCell[];
}

const known = new WeakMap<readonly ProblemCell[], readonly DuplicateSet[]>();

/** The sets among the cells of a problem, in the order of their first copies. */
export function duplicateSetsOf(cells: readonly ProblemCell[]): readonly DuplicateSet[] {
  return known.getOrInsertComputed(cells, () => {
    // A copy may repeat another copy, which comes before it.
    const originals = new Map<number, number>();
    const sets = Map.groupBy(
      cells.filter(({ repeats }) => repeats !== undefined),
      ({ row, repeats }) => originals.getOrInsert(row, originals.get(repeats!) ?? repeats!),
    );
    return Array.from(
      sets,
      ([first, own]) => ({ rows: [first, ...own.map(({ row }) => row)], cells: own }),
    );
  });
}

/** The rows of a set that a cleaned table keeps. */
export function keptRows({ rows }: Review, set: DuplicateSet): number[] {
  return set.rows.filter((row) => !isRejected(rows.get(row)));
}

/** The edits that reject a row. Its corrections are taken back, since they would keep it in the table. */
export function rejecting({ rows }: Review, row: number): ReviewEdit[] {
  const corrected = [...rows.get(row)?.corrections ?? []].filter(([, one]) => isChange(one));
  return [
    ...corrected.map(([column]): ReviewEdit => ({ kind: "correction", row, column })),
    { kind: "verdict", row, value: "anomaly" },
  ];
}

/** The edits that keep one row of a set, and reject the others. */
export function keeping(review: Review, { rows }: DuplicateSet, kept: number): ReviewEdit[] {
  return rows.flatMap((row) =>
    row !== kept
      ? rejecting(review, row)
      : isRejected(review.rows.get(row))
      ? { kind: "verdict", row }
      : []
  );
}
