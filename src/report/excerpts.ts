import type { Table } from "apache-arrow";
import { columnsOf, rowTaker } from "../io/arrow/columns.ts";
import { columnTexts } from "../io/arrow/texts.ts";
import { looseName } from "../schema/find_columns.ts";
import type { RowExcerpt } from "./findings.ts";

/**
 * Copies some rows of a flat table, so that the table need not be kept. `offset` rows came before
 * it. Given `names`, only those columns are copied.
 */
export function excerptsOf(
  table: Table,
  rows: ArrayLike<number>,
  offset = 0,
  names?: readonly string[],
): RowExcerpt[] {
  const [take, wanted] = [rowTaker(table, rows), names && new Set(names.map(looseName))];
  const readers = columnsOf(table).filter(({ field }) => wanted?.has(looseName(field.name)) ?? true)
    .map((column) => [column.field.name, columnTexts(take(column))] as const);
  return Array.from(rows, (row, i) => ({
    row: offset + row,
    cells: new Map(readers.map(([name, read]) => [name, read(i) ?? ""])),
  }));
}

/** Gives the table's name for a column of the model, which may differ in case and spacing. */
export function nameFinder(names: readonly string[]): (name: string) => string {
  const [exact, loose] = [new Set(names), new Map(names.map((name) => [looseName(name), name]))];
  return (name) => exact.has(name) ? name : loose.get(looseName(name)) ?? name;
}
