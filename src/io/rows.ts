import { DataType, Table } from "apache-arrow";
import { UsageError } from "../errors.ts";
import { finish, mapping, type Work } from "../work.ts";
import { columnAt, columnsOf, rowTaker, tableOf, traitsOf } from "./arrow/columns.ts";
import { flatten } from "./arrow/flatten.ts";
import { columnTexts } from "./arrow/texts.ts";
import { RecordSurvey } from "./json/records.ts";
import { checkColumnCount } from "./limits.ts";
import { isMatrix, matrixTable, type ShapedArray } from "./matrix.ts";
import { nonDataRows, withNonData } from "./non_data/marks.ts";
import { NotationSurvey } from "./notation/survey.ts";
import { readingOf } from "./reading.ts";

export { rowTaker };

/** A table as the library takes it: Arrow, an object for each row, or a matrix of numbers. */
export type TableInput = Table | readonly object[] | ShapedArray;

/**
 * Any input as an Arrow table in the form that `readTable` gives: nested members are columns of
 * their own, dictionaries are decoded and names are unique. Such a table is returned itself.
 */
export function toTable(input: TableInput): Table {
  const table = flatten(Table.isTable(input) ? input : fromRows(input));
  checkColumnCount(table.numCols);
  const surveyed = table.schema.fields.every((field) =>
    !DataType.isUtf8(field.type) || traitsOf(field).notation !== undefined
  );
  return surveyed ? table : new NotationSurvey().add(table).mark(table, readingOf(table).stated);
}

function fromRows(records: readonly object[] | ShapedArray): Table {
  if (isMatrix(records)) return matrixTable(records);
  if (!Array.isArray(records)) {
    throw new UsageError(
      "Give an Arrow table or an array of objects, or a matrix of numbers. For a file, use readTable.",
    );
  }
  const survey = new RecordSurvey();
  for (const record of records) survey.add(record);
  return survey.table(records);
}

/** A copy of the given rows (from 0), in the given order. */
export function takeTableRows(table: Table, rows: ArrayLike<number>): Table {
  return finish(takingTableRows(table, rows));
}

/** {@linkcode takeTableRows}, a column at a time. */
export function* takingTableRows(table: Table, rows: ArrayLike<number>): Work<Table> {
  const flat = flatten(table);
  const kinds = new Map(nonDataRows(flat).map(({ row, kind }) => [row, kind]));
  const nonData = Array.from(kinds.size > 0 ? rows : []).flatMap((source, row) =>
    kinds.has(source) ? [{ row, kind: kinds.get(source)! }] : []
  );
  const copy = tableOf(yield* mapping(columnsOf(flat), rowTaker(flat, rows)), flat.schema.metadata);
  return withNonData(copy, nonData);
}

/** Reads the cells of a column as the user wrote them; an empty cell is null. */
export function cellTexts(table: Table, columnIndex: number): (row: number) => string | null {
  return columnTexts(columnAt(table, columnIndex));
}
