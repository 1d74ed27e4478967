import type { TableCells } from "../edit/cells.ts";
import type { Edits } from "../edit/edits.ts";
import { rowsNotFound } from "../edit/refusals.ts";
import type { Splice, TextFile } from "../edit/text_file.ts";
import type { Layout } from "./layout.ts";
import { isBlank } from "./read.ts";
import { Scanner } from "./scanner.ts";

const [LF, CR, QUOTE] = [...'\n\r"'].map((character) => character.charCodeAt(0));

/** The splices that make `edits` to delimited text. Nothing else in it is written anew. */
export function csvSplices(
  file: TextFile,
  layout: Layout,
  cells: TableCells,
  edits: Edits,
): Splice[] {
  const record = new Scanner(layout);
  record.feed(file.units);
  record.end();
  const width = layout.names.length;
  // By column, whether its last value stood in quotes. A gap that is filled follows it.
  const quoting = new Array<boolean>(width).fill(false);
  const splices: Splice[] = [];
  let row = 0;
  for (let start = 0, end = 0; record.next(); start = end) {
    end = endOfRecord(record);
    if (record.line < layout.firstLine || isBlank(record, width)) continue;
    for (let cell = 0; cell < Math.min(width, record.width); cell++) {
      if (record.ends[cell] > record.starts[cell]) quoting[cell] = isQuoted(record, cell);
    }
    const texts = edits.cells.get(row);
    if (edits.dropped.has(row)) splices.push({ start, end, text: "" });
    else if (texts !== undefined) {
      checkRecord(record, cells, row, texts.keys());
      splices.push(...cellSplices(record, layout, texts, quoting));
    }
    row++;
  }
  if (row !== cells.table.numRows) throw rowsNotFound();
  return splices;
}

function isQuoted({ bytes, ends }: Scanner, cell: number): boolean {
  return bytes[ends[cell]] === QUOTE;
}

/** Where the line end of a record starts. */
function endOfLine({ bytes, ends, width }: Scanner): number {
  let at = ends[width - 1];
  while (at < bytes.length && bytes[at] !== LF && bytes[at] !== CR) at++;
  return at;
}

function endOfRecord(record: Scanner): number {
  const [{ bytes }, at] = [record, endOfLine(record)];
  return Math.min(bytes.length, at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1));
}

/** Makes sure that a record is the table's row. Only its ASCII is compared: it is not decoded. */
function checkRecord(
  record: Scanner,
  cells: TableCells,
  row: number,
  columns: Iterable<number>,
): void {
  const ascii = (text: string): string => text.replace(/[^!-~]/g, "");
  for (const column of columns) {
    const found = column < record.width ? record.text(column) : "";
    if (!ascii(cells.text(row, column)).startsWith(ascii(found))) throw rowsNotFound();
  }
}

function cellSplices(
  record: Scanner,
  layout: Layout,
  texts: ReadonlyMap<number, string>,
  quoting: readonly boolean[],
): Splice[] {
  const width = layout.names.length;
  const splices: Splice[] = [];
  let written = record.width;
  for (const [column, value] of [...texts].sort(([a], [b]) => a - b)) {
    // A row of one empty cell would be a blank line, which is no row.
    const text = spell(value, layout, value === "" ? width === 1 : quoting[column]);
    if (column >= record.width) {
      const [end, separators] = [endOfLine(record), column + 1 - written];
      splices.push({ start: end, end, text: layout.delimiter.repeat(separators) + text });
      written = column + 1;
      continue;
    }
    // The last column holds the extra cells of a row that has too many.
    const last = column === width - 1 ? Math.max(column, record.filledWidth - 1) : column;
    const start = record.starts[column] - Number(isQuoted(record, column));
    splices.push({ start, end: record.ends[last] + Number(isQuoted(record, last)), text });
  }
  return splices;
}

function spell(text: string, { delimiter, backslashes }: Layout, inQuotes: boolean): string {
  if (!inQuotes && !text.includes(delimiter) && !/["\r\n]/.test(text)) return text;
  return `"${backslashes ? text.replace(/["\\]/g, "\\$&") : text.replaceAll('"', '""')}"`;
}
