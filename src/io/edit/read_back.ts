/**
 * Reads an edited copy back, to check that it differs from its original in the edits alone.
 *
 * @module
 */
import { DataType, type Field, type Table } from "apache-arrow";
import { messageOf } from "../../errors.ts";
import { range } from "../../stats/summary.ts";
import { counted } from "../../text/numbers.ts";
import { columnAt, concatenate, isAllNull, traitsOf } from "../arrow/columns.ts";
import { flatten } from "../arrow/flatten.ts";
import { columnTexts, type TextReader } from "../arrow/texts.ts";
import { withoutFormulaGuard } from "../csv/write.ts";
import { openInput } from "../formats.ts";
import { keyPathOf } from "../json/records.ts";
import { columnNames } from "../names.ts";
import type { ReadOptions } from "../options.ts";
import { type Reading, readingOf } from "../reading.ts";
import type { TableCells } from "./cells.ts";
import type { Edits } from "./edits.ts";
import { cellName, damagedCopy, quoted } from "./refusals.ts";
import { isCode, isSameValue, isStoredAs } from "./same_value.ts";

/** What a copy should hold. */
export interface Expected {
  readonly cells: TableCells;
  readonly edits: Edits;
  /** How the original was read. */
  readonly options: ReadOptions;
  /** The copy's format. */
  readonly format: Reading["format"];
  /** Whether it was written anew from the table's values, and so may spell them otherwise. */
  readonly converted: boolean;
  /** The column in which it stores the keys of a range index, which the original only described. */
  readonly index?: string;
}

/**
 * Checks the file at `path` against the original table: its rows, every cell and, in Parquet and
 * Arrow, the type of each column.
 *
 * @throws {OddrowError} If it differs in anything but the edits. The message says where.
 */
export async function checkCopy(path: string, expected: Expected): Promise<void> {
  const rows = expectedRows(expected);
  let difference: string | undefined;
  for (const options of waysToRead(expected)) {
    const found = await readCopy(path, options).then(
      (copy) => firstDifference(copy, rows, expected),
      (error) => {
        options.signal?.throwIfAborted();
        // Without a row, JSON Lines and text without a header are empty files, which we do not read.
        const isEmpty = rows.length === 0 && !isTyped(expected.format);
        return isEmpty ? undefined : `it cannot be read (${messageOf(error)})`;
      },
    );
    if (found === undefined) return;
    difference ??= found;
  }
  throw damagedCopy(difference!);
}

function isTyped(format: Reading["format"]): boolean {
  return format === "parquet" || format === "arrow";
}

/** The original's rows that a reader finds in the copy. In CSV and in a sheet, a blank one is none. */
function expectedRows({ cells, edits, format }: Expected): Uint32Array {
  const skipsBlanks = format === "workbook" || (format === "csv" && cells.names.length > 1);
  const isBlank = (row: number): boolean =>
    cells.names.every((_, column) =>
      !/[^\0- ]/.test(edits.cells.get(row)?.get(column) ?? cells.text(row, column))
    );
  return range(cells.table.numRows)
    .filter((row) => !edits.dropped.has(row) && !(skipsBlanks && isBlank(row)));
}

/** Edits can sway the guess of a header or an encoding, so the original's are tried too. */
function waysToRead({ cells, options, format, converted }: Expected): ReadOptions[] {
  const { signal } = options;
  if (converted) {
    return [{ signal, header: 1, ...format === "csv" && { delimiter: ",", encoding: "utf-8" } }];
  }
  const { delimiter, encoding, sheet, header } = readingOf(cells.table);
  const guessed = { signal, delimiter, sheet, header: options.header, encoding: options.encoding };
  return [guessed, { ...guessed, header }, { ...guessed, header, encoding }];
}

async function readCopy(path: string, options: ReadOptions): Promise<Table> {
  using input = await openInput(path, options);
  return concatenate(
    await Array.fromAsync(input.chunks, (chunk) => {
      options.signal?.throwIfAborted();
      return flatten(chunk);
    }),
  );
}

function firstDifference(copy: Table, rows: Uint32Array, expected: Expected): string | undefined {
  if (copy.numRows !== rows.length) {
    return `it has ${counted(copy.numRows, "row")} in place of ${rows.length}`;
  }
  const { cells } = expected;
  const places = columnPlaces(copy, rows, expected);
  const extra = columnNames(copy).find((name, place) =>
    !places.includes(place) && name !== expected.index && !isAllNull(columnAt(copy, place))
  );
  if (extra !== undefined) return `it has a new column ${quoted(extra)}`;
  for (const column of cells.names.keys()) {
    const difference = columnDifference(copy, places[column], column, rows, expected);
    if (difference !== undefined) return difference;
  }
}

/**
 * Where each column of the original is in the copy, or -1. JSON has a column only if a row has its
 * key, and a sheet without a header only if a cell is filled.
 */
function columnPlaces(copy: Table, rows: Uint32Array, expected: Expected): number[] {
  const { cells, edits, format } = expected;
  if (format === "json") {
    const places = new Map(copy.schema.fields.map((field, place) => [keysOf(field), place]));
    const named = new Map(columnNames(copy).map((name, place) => [name, place]));
    return cells.table.schema.fields.map((field) =>
      (expected.converted ? named.get(field.name) : places.get(keysOf(field))) ?? -1
    );
  }
  const isGone = (column: number): boolean =>
    format === "workbook" && copy.numCols < cells.names.length &&
    rows.every((row) => (edits.cells.get(row)?.get(column) ?? cells.text(row, column)) === "");
  let place = 0;
  return cells.names.map((name, column) => {
    const isThere = copy.schema.fields[place]?.name === name || !isGone(column);
    return isThere && place < copy.numCols ? place++ : -1;
  });
}

function keysOf(field: Field): string {
  return JSON.stringify(keyPathOf(field));
}

function columnDifference(
  copy: Table,
  place: number,
  column: number,
  rows: Uint32Array,
  { cells, edits, format, converted, index }: Expected,
): string | undefined {
  const [name, original] = [cells.names[column], columnAt(cells.table, column)];
  const written = place < 0 ? undefined : columnAt(copy, place);
  // Other names follow from the keys of JSON, or from the places of columns that have none.
  const isNamed = format !== "json" && readingOf(copy).header !== false &&
    written?.field.name !== index;
  if (
    written && isNamed &&
    withoutFormulaGuard(written.field.name).trim() !== withoutFormulaGuard(name).trim()
  ) {
    return `the column ${quoted(name)} has become ${quoted(written.field.name)}`;
  }
  const keepsTypes = isTyped(format) && !converted;
  if (keepsTypes) {
    const [was, is] = [original.field, written?.field].map((field) =>
      field ? describeField(field) : "nothing"
    );
    if (was !== is) return `the column ${quoted(name)} of ${was} has become ${is}`;
  }
  const before = columnTexts(original);
  const after: TextReader = written ? columnTexts(written) : () => null;
  for (let at = 0; at < rows.length; at++) {
    const edit = edits.cells.get(rows[at])?.get(column);
    const [wanted, found] = [edit === undefined ? before(rows[at]) : edit || null, after(at)];
    if (wanted === found || (!keepsTypes && !wanted && !found)) continue;
    const mayRespell = edit === undefined
      ? (converted || format === "json") && !isCode(wanted ?? "")
      : converted || format !== "csv";
    if (mayRespell && isSameValue(wanted ?? "", found ?? "")) continue;
    const typed = converted ? [original, written] : [written];
    if (edit && typed.some((of) => of && isStoredAs(of.field, edit, found ?? ""))) continue;
    return `${cellName(rows[at], name)} reads ${quoted(found ?? "")} in place of ${
      quoted(wanted ?? "")
    }`;
  }
}

function describeField(field: Field): string {
  const { type } = field;
  if (!type.children) return traitsOf(field).standsFor ?? String(type);
  const kind = DataType.isStruct(type) ? "Struct" : DataType.isMap(type) ? "Map" : "List";
  return `${kind}<${type.children.map(describeField).join(", ")}>`;
}
