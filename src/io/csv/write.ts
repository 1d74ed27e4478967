import { isUtf8 } from "node:buffer";
import { type Data, DataType, type Field, type Table } from "apache-arrow";
import { printable } from "../../text/terminal.ts";
import { presence } from "../arrow/bits.ts";
import { traitsOf } from "../arrow/columns.ts";
import { quantityOf } from "../arrow/numbers.ts";
import { locate } from "../arrow/picks.ts";
import { chunksOf } from "../../stats/summary.ts";
import { joinBytes } from "../files/source.ts";
import { type TextReader, textReader } from "../arrow/texts.ts";
import { isNumber } from "../../text/parse/number.ts";
import { LineBuffer, type Lines } from "./line_buffer.ts";

/** How the text in cells is made harmless. */
export interface CsvSafety {
  /** Leave cells that a spreadsheet would run as they are. */
  readonly keepFormulas?: boolean;
  /** Write control characters as escapes. */
  readonly terminal?: boolean;
}

const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r])/;
/** By byte, whether text that starts with it is surely no formula. */
const HARMLESS_START = Array.from(
  { length: 256 },
  (_, byte) => byte < 128 && !FORMULA.test(`${String.fromCharCode(byte)}=`),
);
/** The bytes that are handed on at a time, and the lines when they are picked one by one. */
const BLOCK_BYTES = 2 ** 20;
const PICKED_LINES = 4096;

/** Puts an apostrophe before text that a spreadsheet would run. Numbers and dashes are harmless. */
export function neutralise(text: string): string {
  if (!FORMULA.test(text)) return text;
  const trimmed = text.trim();
  return /^[-+]*$/.test(trimmed) || isNumber(trimmed) ? text : `'${text}`;
}

/** Takes off the apostrophe that made `text` harmless, if it has one. */
export function withoutFormulaGuard(text: string): string {
  return text.startsWith("'") && FORMULA.test(text.slice(1)) ? text.slice(1) : text;
}

/** Adds the cell at an index to a line. */
type CellWriter = (index: number) => void;

function harmless(text: string, { keepFormulas, terminal }: CsvSafety): string {
  const inert = keepFormulas ? text : neutralise(text);
  return terminal ? printable(inert) : inert;
}

/** Writes the cells of one piece. Most go from bytes or numbers to bytes, with no string in between. */
function cellWriter(field: Field, data: Data, lines: LineBuffer, safety: CsvSafety): CellWriter {
  const { type, values, valueOffsets } = data;
  const present = presence(data);
  const isQuantity = quantityOf(type) !== undefined;
  let read: TextReader | undefined;
  const byText: CellWriter = (i) => {
    const text = (read ??= textReader(field, data))(i);
    if (text !== null) lines.addText(isQuantity ? text : harmless(text, safety));
  };
  if (
    DataType.isUtf8(type) && !safety.terminal &&
    isUtf8(values.subarray(valueOffsets[0], valueOffsets[data.length]))
  ) {
    return (i) => {
      const start = valueOffsets[i], end = valueOffsets[i + 1];
      if (start === end || !present(i)) return;
      if (HARMLESS_START[values[start]]) lines.addBytes(values, start, end);
      else byText(i);
    };
  }
  const isInteger = DataType.isInt(type) && values instanceof Int32Array;
  if (isInteger || (DataType.isFloat(type) && values instanceof Float64Array)) {
    const { decimals = 0 } = isInteger ? {} : traitsOf(field);
    return (i) => present(i) && lines.addNumber(values[i], decimals);
  }
  return byText;
}

function addLine(lines: LineBuffer, writers: readonly CellWriter[], index: number): void {
  for (let column = 0; column < writers.length; column++) {
    if (column > 0) lines.nextCell();
    writers[column](index);
  }
  lines.endLine();
}

/** The first line of a CSV file. */
export function csvHeader({ schema }: Table, safety: CsvSafety): Uint8Array {
  const lines = new LineBuffer();
  addLine(lines, schema.fields.map(({ name }) => () => lines.addText(harmless(name, safety))), 0);
  return lines.take().bytes;
}

/** A line for each row of a table, a block at a time. */
export function* csvLines(table: Table, safety: CsvSafety): Iterable<Lines> {
  const lines = new LineBuffer();
  for (const { data, numRows } of table.batches) {
    // An empty batch may have no buffers.
    if (numRows === 0) continue;
    const writers = table.schema.fields.map((field, i) =>
      cellWriter(field, data.children[i], lines, safety)
    );
    for (let row = 0; row < numRows; row++) {
      addLine(lines, writers, row);
      if (lines.length >= BLOCK_BYTES) yield lines.take();
    }
  }
  yield lines.take();
}

/** The bytes of some of the lines in `blocks`, in the given order. */
export function* pickLines(blocks: readonly Lines[], order: Uint32Array): Iterable<Uint8Array> {
  const counts = blocks.map(({ starts }) => ({ length: starts.length - 1 }));
  for (const rows of chunksOf(order, PICKED_LINES)) {
    const { piece, index } = locate(counts, rows);
    yield joinBytes(Array.from(piece, (block, at) => {
      const { bytes, starts } = blocks[block];
      return bytes.subarray(starts[index[at]], starts[index[at] + 1]);
    }));
  }
}
