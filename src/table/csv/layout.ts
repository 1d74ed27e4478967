import { OddrowError, UsageError } from "../../errors.ts";
import { counted } from "../../text/numbers.ts";
import { checkColumnCount } from "../limits.ts";
import { quoteSome, uniqueNames } from "../names.ts";
import type { ReadOptions } from "../options.ts";
import { parseDate } from "../parse/date.ts";
import { isNumber } from "../parse/number.ts";
import { missingTest } from "../parse/words.ts";
import {
  declaredDelimiter,
  firstRows,
  guessDialect,
  type Head,
  type Row,
  usualWidth,
} from "./dialect.ts";
import type { Dialect } from "./scanner.ts";

/** Where the table lies in a text file, and what its columns are called. */
export interface Layout extends Dialect {
  readonly header: number | false;
  /** The first line that may hold data. */
  readonly firstLine: number;
  readonly names: readonly string[];
  readonly notes: readonly string[];
}

const isMissing = missingTest("quantities");

/** Works out from the start of a text file whatever `options` leave open about its layout. */
export function guessLayout(text: Head, options: ReadOptions): Layout {
  const { header: stated } = options;
  if (typeof stated === "number" && !(Number.isInteger(stated) && stated >= 1)) {
    throw new UsageError(`The header must be a line number from 1, not ${stated}.`);
  }
  const declared = declaredDelimiter(text.head);
  const from = stated || (declared ? 2 : 1);
  const dialect = guessDialect(text, from, options.delimiter ?? declared);
  const all = firstRows(text, dialect, from);
  if (all.length === 0) throw noRows(text, stated);

  const title = all.slice(0, stated ? 0 : titleLength(all));
  const rows = all.slice(title.length);
  const hasHeader = stated === undefined ? startsWithHeader(rows) : stated !== false;
  const written = hasHeader ? headerCells(rows) : Array(tableWidth(rows)).fill("");
  checkColumnCount(written.length);
  const names = uniqueNames(written);
  const { line } = rows[0];

  const notes = [];
  if (title.length > 0) {
    const shown = quoteSome(title.map(({ cells }) => cells.filter(Boolean).join(" ")));
    const lines = counted(title.length, "line");
    notes.push(
      `Skipped ${lines} above the table: ${shown}. To start elsewhere, use --header LINE.`,
    );
  }
  const invented = names.filter((name, i) => name !== written[i]);
  if (hasHeader && invented.length > 0) {
    notes.push(`Columns with an empty or a repeated name are called ${quoteSome(invented)}.`);
  } else if (!hasHeader && stated === undefined) {
    notes.push(
      `Line ${line} looks like data, so the columns are called column_1, column_2 and so on. ` +
        `If it holds their names, use --header ${line}.`,
    );
  }
  return { ...dialect, header: hasHeader && line, firstLine: line + +hasHeader, names, notes };
}

function noRows({ complete }: Head, header?: number | false): OddrowError {
  if (header) return new OddrowError(`Found no header on line ${header}. Check --header.`);
  return new OddrowError(
    complete ? "The file is empty." : "Found no whole row at the start of the file. Is it a table?",
  );
}

function filled({ cells }: Row): number {
  return cells.filter(Boolean).length;
}

/** The cells up to the last that is filled. */
function reach({ cells }: Row): number {
  return cells.findLastIndex(Boolean) + 1;
}

/** The width that the rows share, less the separators that trail on every one of them. */
function tableWidth(rows: readonly Row[]): number {
  const width = usualWidth(rows);
  return Math.max(...rows.filter(({ cells }) => cells.length <= width).map(reach));
}

/** How many rows at the top are a title, a date of export or a comment, and no part of the table. */
function titleLength(rows: readonly Row[]): number {
  const width = tableWidth(rows);
  if (width < 2) return 0;
  const isSparse = (row: Row): boolean =>
    (filled(row) <= Math.max(1, width / 2) &&
      (reach(row) < width || filled(row) === 1 && width > 2)) ||
    (/^(#|\/\/)/.test(row.cells[0]) && reach(row) !== width);
  const length = rows.findIndex((row) => !isSparse(row));
  if (length <= 0) return 0;
  if (startsWithHeader(rows.slice(length), { sure: true })) return length;
  // With no clear header below them, only rows too short to be part of the table are a title.
  const isTitle = (row: Row): boolean =>
    row.cells.length < width - 1 || (reach(row) === 1 && !isQuantity(row.cells[0]));
  return rows.findIndex((row, i) => i === length || !isTitle(row));
}

function isQuantity(text: string): boolean {
  return isNumber(text) || !Number.isNaN(parseDate(text, "dmy")) ||
    !Number.isNaN(parseDate(text, "mdy"));
}

/** Whether the first row names the columns. Unless it must be `sure`, doubt counts as yes. */
function startsWithHeader([first, ...body]: readonly Row[], { sure = false } = {}): boolean {
  let asNames = 0;
  let asData = 0;
  first.cells.forEach((cell, column) => {
    if (isMissing(cell)) return;
    const below = body.slice(0, 50).map(({ cells }) => cells[column] ?? "")
      .filter((text) => !isMissing(text));
    if (below.filter(isQuantity).length > below.length / 2) {
      if (isQuantity(cell)) asData++;
      else asNames++;
    } else if (below.filter((text) => text === cell).length > 1) asData++;
  });
  if (asNames === 0 && asData === 0) return !sure;
  return asNames >= asData || isAxis(first, body);
}

/** Whether the numbers in `row` rise as years, wavelengths or column indices do, unlike the rest. */
function isAxis(row: Row, body: readonly Row[]): boolean {
  const numbersIn = ({ cells }: Row): number[] =>
    cells.filter(isQuantity).map((cell) => Number(cell) || parseDate(cell, "dmy") || 0);
  const rises = (values: number[]): boolean => values.every((v, i) => !i || v > values[i - 1]);
  const axis = numbersIn(row);
  const counts = axis.every((value, i) => value === axis[0] + i) &&
    (axis[0] === 0 || axis[0] > 1900);
  if (!(axis.length >= 5 && rises(axis)) && !(axis.length >= 2 && counts)) return false;
  return counts || body.filter((other) => rises(numbersIn(other))).length < body.length / 2;
}

/** A name for every column, empty where the header has none. */
function headerCells([header, ...body]: readonly Row[]): string[] {
  const { cells } = header;
  const width = body.length > 0 ? tableWidth(body) : 0;
  // R leaves the column of row names out of the header.
  const rowNames = width === cells.length + 1 && body.length > 2 &&
    body.every((row) => row.cells.length === width) &&
    new Set(body.map((row) => row.cells[0])).size === body.length;
  if (rowNames) return ["", ...cells];
  const length = Math.max(reach(header), body.length > 2 ? width : Math.min(width, cells.length));
  return Array.from({ length }, (_, i) => cells[i] ?? "");
}
