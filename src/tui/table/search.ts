import { Buffer } from "node:buffer";
import { type Data, DataType, type Field, type Table } from "apache-arrow";
import { columnsOf } from "../../io/arrow/columns.ts";
import { plainData } from "../../io/arrow/gather.ts";
import { textReader } from "../../io/arrow/texts.ts";
import { forEach } from "../../stats/loops.ts";
import type { Work } from "../../work.ts";

/** The most bytes of text that are searched as one string. */
const MOST_BYTES = 2 ** 26;
/** How many numbers of a column are remembered not to match. */
const REMEMBERED = 2 ** 15;

/** Whether `search` could be in any cell of a piece of a column. It spells out no cell. */
function mayHold({ type, values, valueOffsets, length }: Data, search: string): boolean {
  if (DataType.isUtf8(type)) {
    const bytes = values.subarray(valueOffsets[0], valueOffsets[length]);
    return bytes.length > MOST_BYTES ||
      Buffer.from(bytes).toString().toLowerCase().includes(search);
  }
  if (DataType.isInt(type)) return /^-?\d*$/.test(search);
  if (DataType.isFloat(type)) return /^[-+.\de]*$/.test(search) || "-infinity nan".includes(search);
  if (DataType.isBool(type)) return "true false".includes(search);
  return !(DataType.isTimestamp(type) || DataType.isDate(type)) || /^[-\d:. z]*$/.test(search);
}

/**
 * Tests the cells of a piece. Spelling out numbers is the slow part, and most of them come again,
 * so `misses` remembers those that did not match, each in a slot that its hundredths choose.
 */
function cellTest(
  field: Field,
  piece: Data,
  search: string,
  misses: Float64Array,
): (at: number) => boolean {
  const [read, { values, type }] = [textReader(field, piece), piece];
  const isPlain = DataType.isFloat(type) && values instanceof Float64Array ||
    DataType.isInt(type) && values instanceof Int32Array;
  if (!isPlain) return (at) => read(at)?.toLowerCase().includes(search) ?? false;
  return (at) => {
    const slot = (values[at] * 100) & (REMEMBERED - 1);
    if (values[at] === misses[slot]) return false;
    const text = read(at);
    if (text?.toLowerCase().includes(search)) return true;
    // 0 equals -0, but is written otherwise.
    if (text !== null && values[at] !== 0) misses[slot] = values[at];
    return false;
  };
}

/** By row, 1 if one of its cells holds `search`, which is in lower case. */
export function* rowsHolding(table: Table, search: string): Work<Uint8Array> {
  const [holds, misses] = [new Uint8Array(table.numRows), new Float64Array(REMEMBERED)];
  for (const { field, pieces } of columnsOf(table)) {
    misses.fill(NaN);
    let start = 0;
    for (const piece of pieces.map(plainData)) {
      if (mayHold(piece, search)) {
        const test = cellTest(field, piece, search, misses);
        yield* forEach(piece.length, 1, (at) => {
          if (test(at)) holds[start + at] = 1;
        });
      }
      start += piece.length;
      yield;
    }
  }
  return holds;
}
