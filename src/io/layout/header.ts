import { parseDate } from "../../text/parse/date.ts";
import { compareFirstRow, isQuantity } from "./first_row.ts";
import { type Row, usualWidth } from "./row.ts";

function filled({ cells }: Row): number {
  return cells.filter(Boolean).length;
}

/** The cells up to the last that is filled. */
function reach({ cells }: Row): number {
  return cells.findLastIndex(Boolean) + 1;
}

/** Numbers that rise are taken for names from this many on; if they count up by one, from two. */
const MIN_AXIS_LENGTH = 5;
/** Names that count up by one start at 0, as indices do, or above this, as years do. */
const FIRST_YEAR = 1900;
/** Several words over numbers outweigh this many times as many cells that fit their columns. */
const WORD_WEIGHT = 4;

/** The width that the rows share, less the separators that trail on every one of them. */
export function tableWidth(rows: readonly Row[]): number {
  const width = usualWidth(rows);
  return Math.max(...rows.filter(({ cells }) => cells.length <= width).map(reach));
}

/** How many rows at the top are a title, a date of export or a comment, and no part of the table. */
export function titleLength(rows: readonly Row[]): number {
  const width = tableWidth(rows);
  if (width < 2) return 0;
  const isSparse = (row: Row): boolean => {
    if (row.cells.length < width) return true;
    if (/^(#|\/\/)/.test(row.cells[0]) && reach(row) !== width) return true;
    // A spreadsheet pads its title with separators. In ",x" the empty cell is pandas's index.
    return filled(row) <= width / 2 && (reach(row) < width || (filled(row) === 1 && width > 2));
  };
  const length = rows.findIndex((row) => !isSparse(row));
  if (length <= 0) return 0;
  if (startsWithHeader(rows.slice(length), { sure: true })) return length;
  // With no clear header below them, only rows too short to be part of the table are a title.
  const isTitle = (row: Row): boolean =>
    row.cells.length < width - 1 || (reach(row) === 1 && !isQuantity(row.cells[0]));
  return rows.findIndex((row, i) => i === length || !isTitle(row));
}

/** Whether the first row names the columns. Unless it must be `sure`, doubt counts as yes. */
export function startsWithHeader(rows: readonly Row[], { sure = false } = {}): boolean {
  const compared = compareFirstRow(rows.map(({ cells }) => cells));
  const [alike, unlike] = [compared.alike.length, compared.unlike.length];
  if (alike + unlike === 0) return !sure;
  return unlike >= alike || isAxis(rows[0], rows.slice(1)) ||
    (unlike > 1 && unlike >= alike / WORD_WEIGHT);
}

/** Whether the numbers in `row` rise as years, wavelengths or column indices do, unlike the rest. */
function isAxis(row: Row, body: readonly Row[]): boolean {
  const numbersIn = ({ cells }: Row): number[] =>
    cells.filter(isQuantity).map((cell) => Number(cell) || parseDate(cell, "dmy") || 0);
  const rises = (values: number[]): boolean => values.every((v, i) => !i || v > values[i - 1]);
  const axis = numbersIn(row);
  const counts = axis.every((value, i) => value === axis[0] + i) &&
    (axis[0] === 0 || axis[0] > FIRST_YEAR);
  if (!(axis.length >= MIN_AXIS_LENGTH && rises(axis)) && !(axis.length >= 2 && counts)) {
    return false;
  }
  return counts || body.filter((other) => rises(numbersIn(other))).length < body.length / 2;
}

/** A name for every column, empty where the header has none. */
export function headerCells([header, ...body]: readonly Row[]): string[] {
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
