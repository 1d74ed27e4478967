import { OddrowError } from "../errors.ts";
import { formatNumber } from "../text/numbers.ts";

/** The most columns that a table may have. */
export const MAX_COLUMNS = 10_000;

/** The most bytes in one row of a text file, and so in one of its cells. */
export const MAX_ROW_BYTES = 32 * 2 ** 20;

/** The bytes of text after which a chunk is cut short. */
export const CHUNK_BYTES = 32 * 2 ** 20;

/** The most rows in a chunk, and about the most cells. */
const CHUNK = { rows: 2 ** 16, cells: 2 ** 22 };

/** The rows in a chunk: fewer in a wide table, so that every chunk takes about the same memory. */
export function chunkRows(columns: number): number {
  return Math.min(CHUNK.rows, Math.ceil(CHUNK.cells / columns));
}

/** Refuses a table of more than {@linkcode MAX_COLUMNS} columns. */
export function checkColumnCount(count: number): void {
  if (count <= MAX_COLUMNS) return;
  throw new OddrowError(
    `The table has more than ${formatNumber(MAX_COLUMNS)} columns, which is the limit. ` +
      "Export fewer columns, or transpose it if its rows are the columns.",
  );
}

/** The error for a row of more than {@linkcode MAX_ROW_BYTES}. */
export function rowTooLong(line: number): OddrowError {
  return new OddrowError(
    `The row on line ${formatNumber(line)} is longer than ${MAX_ROW_BYTES / 2 ** 20} MB, which ` +
      "is the limit. Shorten it, or close the quote that it leaves open.",
  );
}

/** The most bytes of a workbook, and of the parts of it that one sheet needs, once unpacked. */
export const MAX_WORKBOOK_BYTES = 300 * 2 ** 20;

/** Refuses more than {@linkcode MAX_WORKBOOK_BYTES}. */
export function checkWorkbookBytes(bytes: number): void {
  if (bytes <= MAX_WORKBOOK_BYTES) return;
  throw new OddrowError(
    `Unpacked, it takes more than ${MAX_WORKBOOK_BYTES / 2 ** 20} MB, which is the limit for a ` +
      "workbook. Export the sheet as CSV, which may have any size.",
  );
}

/** The most objects and lists that may lie one inside another in a row. */
export const MAX_NESTING = 100;

/** The error for a row that passes {@linkcode MAX_NESTING}. `where` is its line or its number. */
export function tooDeep(where: string): OddrowError {
  return new OddrowError(
    `${where} is nested more than ${MAX_NESTING} levels deep, which is the limit. ` +
      "Flatten it, or write the deep part as text.",
  );
}
