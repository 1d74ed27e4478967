import { DataType, Table } from "apache-arrow";
import { UsageError } from "../errors.ts";
import { type ArrowColumn, columnAt, columnsOf, tableOf, traitsOf } from "./arrow/columns.ts";
import { flatten } from "./arrow/flatten.ts";
import { gather } from "./arrow/gather.ts";
import { locate } from "./arrow/picks.ts";
import { columnTexts } from "./arrow/texts.ts";
import { RecordSurvey } from "./json/records.ts";
import { checkColumnCount } from "./limits.ts";
import { SpellingSurvey } from "./notation/survey.ts";
import { readingOf } from "./reading.ts";

/** A table as the library takes it: Arrow, or an object for each row. */
export type TableInput = Table | readonly object[];

/**
 * Any input as an Arrow table in the form that `readTable` gives: nested members are columns of
 * their own, dictionaries are decoded and names are unique. Such a table is returned itself.
 */
export function toTable(input: TableInput): Table {
  const table = flatten(Table.isTable(input) ? input : fromRecords(input));
  checkColumnCount(table.numCols);
  const surveyed = table.schema.fields.every((field) =>
    !DataType.isUtf8(field.type) || traitsOf(field).spelling !== undefined
  );
  return surveyed ? table : new SpellingSurvey().mark(table, readingOf(table).stated);
}

function fromRecords(records: readonly object[]): Table {
  if (!Array.isArray(records)) {
    throw new UsageError("Give an Arrow table or an array of objects. For a file, use readTable.");
  }
  const survey = new RecordSurvey();
  for (const record of records) survey.add(record);
  return survey.table(records);
}

/** Copies the given rows (from 0) of any column of a flat table, in the given order. */
export function rowTaker(
  table: Table,
  rows: ArrayLike<number>,
): (column: ArrowColumn) => ArrowColumn {
  const picks = locate(table.data, rows);
  return ({ field, pieces }) => ({ field, pieces: [gather(field.type, pieces, picks)] });
}

/** A copy of the given rows (from 0), in the given order. */
export function takeTableRows(table: Table, rows: ArrayLike<number>): Table {
  const flat = flatten(table);
  return tableOf(columnsOf(flat).map(rowTaker(flat, rows)), flat.schema.metadata);
}

/** Reads the cells of a column as the user wrote them; an empty cell is null. */
export function cellTexts(table: Table, columnIndex: number): (row: number) => string | null {
  return columnTexts(columnAt(table, columnIndex));
}
