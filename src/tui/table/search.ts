import { Buffer } from "node:buffer";
import { type Data, DataType, type Table } from "apache-arrow";
import { columnsOf } from "../../io/arrow/columns.ts";
import { plainData } from "../../io/arrow/gather.ts";
import { textReader } from "../../io/arrow/texts.ts";
import { forEach } from "../../stats/loops.ts";
import type { Work } from "../../work.ts";

/** The most bytes of text that are searched as one string. */
const MOST_BYTES = 2 ** 26;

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

/** By row, 1 if one of its cells holds `search`, which is in lower case. */
export function* rowsHolding(table: Table, search: string): Work<Uint8Array> {
  const holds = new Uint8Array(table.numRows);
  for (const { field, pieces } of columnsOf(table)) {
    let start = 0;
    for (const piece of pieces.map(plainData)) {
      if (mayHold(piece, search)) {
        const read = textReader(field, piece);
        yield* forEach(piece.length, 1, (at) => {
          if (read(at)?.toLowerCase().includes(search)) holds[start + at] = 1;
        });
      }
      start += piece.length;
      yield;
    }
  }
  return holds;
}
