/**
 * Decisions on a value, which hold in every row and in later exports. A value is *merged* if it becomes
 * another, and *accepted* if it stays.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { Work } from "../work.ts";
import { valuesOf } from "./column_values.ts";
import { isRejected, type Review, type ReviewEdit, valueEdits } from "./review.ts";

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

/**
 * The edits that turn values of a column into others. A merge is applied once, so any value that was
 * merged into one of them follows it.
 */
export function merging(
  { values }: Review,
  column: string,
  targets: ReadonlyMap<string, string>,
): ReviewEdit[] {
  const followers = [...values?.get(column) ?? []].flatMap(([from, to]) =>
    targets.has(to) && !targets.has(from) ? [[from, targets.get(to)!] as const] : []
  );
  return valueEdits(new Map([[column, new Map([...targets, ...followers])]]));
}
