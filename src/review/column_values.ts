import type { Table } from "apache-arrow";
import { columnNames } from "../io/names.ts";
import { cellTexts } from "../io/rows.ts";
import { forEach } from "../stats/loops.ts";
import type { Work } from "../work.ts";

/** By each different text of a column, as it is written, the rows that hold it. A gap is empty. */
export type ColumnValues = ReadonlyMap<string, readonly number[]>;

const known = new WeakMap<Table, Map<string, ColumnValues>>();

/** The values of a column, which is read only once. One that the table lacks has none. */
export function* valuesOf(table: Table, column: string): Work<ColumnValues> {
  const columns = known.getOrInsert(table, new Map());
  if (columns.has(column)) return columns.get(column)!;
  const [values, at] = [new Map<string, number[]>(), columnNames(table).indexOf(column)];
  if (at < 0) return values;
  const read = cellTexts(table, at);
  yield* forEach(table.numRows, 2, (row) => {
    const text = read(row) ?? "";
    if (!values.get(text)?.push(row)) values.set(text, [row]);
  });
  return columns.getOrInsert(column, values);
}
