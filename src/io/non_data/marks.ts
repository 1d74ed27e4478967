/**
 * Rows that are not data, such as totals, stay in their table so that every row keeps its number.
 * The table's metadata says which they are.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { range } from "../../stats/summary.ts";
import { columnsOf, rowTaker, tableOf } from "../arrow/columns.ts";
import { narrow } from "../arrow/narrow.ts";

/** Why a row is not data. A `footer` is a closing Markdown fence or a remark below the table. */
export type NonDataKind = "totals" | "units" | "header" | "footer";

/** A row that is not data. */
export interface NonDataRow {
  /** Its place in its table or chunk, from 0. */
  readonly row: number;
  readonly kind: NonDataKind;
}

/** A table, taken apart into its data and its other rows. */
export interface DataSplit {
  /** What reading would have given without the other rows. */
  readonly data: Table;
  /** The place of each row of `data` in the whole table. */
  readonly rows: Uint32Array;
  readonly nonData: readonly NonDataRow[];
}

/** What the output says in place of a reason. */
export const NON_DATA_REASONS: Readonly<Record<NonDataKind, string>> = {
  totals: "Not scored: a totals row.",
  units: "Not scored: a row of units or a second header.",
  header: "Not scored: a repeated header.",
  footer: "Not scored: a remark, not a row of the table.",
};

interface Marks {
  readonly rows: readonly NonDataRow[];
  /** The length of the marked table. Arrow hands metadata on to slices, where it does not hold. */
  readonly length: number;
  /** Whether the table is a whole file, so that its data can settle the types of its columns. */
  readonly whole?: boolean;
}

const KEY = "oddrow.non_data";

function marksOf(table: Table): Marks | undefined {
  const marks: Marks | undefined = JSON.parse(table.schema.metadata.get(KEY) ?? "null");
  return marks?.length === table.numRows ? marks : undefined;
}

/** The rows of a table or a chunk that are not data, in order. */
export function nonDataRows(table: Table): readonly NonDataRow[] {
  return marksOf(table)?.rows ?? [];
}

/** `table` with `rows` as those that are not data. `whole` says that it is no chunk of a stream. */
export function withNonData(table: Table, rows: readonly NonDataRow[], whole = false): Table {
  const metadata = new Map(table.schema.metadata);
  if (rows.length > 0) metadata.set(KEY, JSON.stringify({ rows, length: table.numRows, whole }));
  else if (!metadata.delete(KEY)) return table;
  return tableOf(columnsOf(table), metadata);
}

/** Takes the rows that are not data out of a table. If there are none, `data` is the table itself. */
export function splitData(table: Table): DataSplit {
  const marks = marksOf(table);
  if (marks === undefined) return { data: table, rows: range(table.numRows), nonData: [] };
  const skipped = new Set(marks.rows.map(({ row }) => row));
  const rows = range(table.numRows).filter((row) => !skipped.has(row));
  const copy = tableOf(columnsOf(table).map(rowTaker(table, rows)), table.schema.metadata);
  const data = withNonData(copy, []);
  return { data: marks.whole ? narrow(data) : data, rows, nonData: marks.rows };
}
