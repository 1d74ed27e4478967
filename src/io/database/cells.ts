import { Data, DataType, type Utf8 } from "apache-arrow";
import { bitmapOf } from "../arrow/bits.ts";
import { BytesBuilder } from "../arrow/bytes_builder.ts";

/** A value as its Arrow type stores it: a date is a count of days, a decimal its scaled digits. */
export type Cell = null | boolean | number | bigint | string | Uint8Array | readonly Cell[];

/** The rows that a driver is asked for at a time: fewer in a wide table. */
export function batchRows(columns: number): number {
  return Math.min(4096, Math.ceil(2 ** 18 / columns));
}

/** Puts cells into a piece of an Arrow column. */
export function dataOf(type: DataType, cells: readonly Cell[]): Data {
  const { length } = cells;
  if (DataType.isUtf8(type) || DataType.isBinary(type)) {
    const builder = new BytesBuilder(length);
    for (const cell of cells) {
      if (cell instanceof Uint8Array) builder.add(cell);
      else builder.addText(cell as string | null);
    }
    return builder.finish(type as Utf8);
  }
  const present = bitmapOf(length, (i) => cells[i] !== null);
  if (DataType.isList(type)) {
    const lists = cells.map((cell) => (cell ?? []) as readonly Cell[]);
    const offsets = new Int32Array(length + 1);
    lists.forEach((list, i) => offsets[i + 1] = offsets[i] + list.length);
    const items = dataOf(type.valueType, lists.flatMap((list) => list));
    return new Data(type, 0, length, -1, [offsets, undefined, present], [items]);
  }
  return new Data(type, 0, length, -1, [undefined, valuesOf(type, cells), present]);
}

function valuesOf(type: DataType, cells: readonly Cell[]): ArrayBufferView {
  if (DataType.isBool(type)) return bitmapOf(cells.length, (i) => cells[i] === true);
  if (DataType.isDecimal(type)) {
    const halves = new BigInt64Array(2 * cells.length);
    cells.forEach((cell, i) => {
      if (typeof cell === "bigint") [halves[2 * i], halves[2 * i + 1]] = [cell, cell >> 64n];
    });
    return new Uint32Array(halves.buffer);
  }
  const values = new type.ArrayType(cells.length);
  for (let i = 0; i < cells.length; i++) if (cells[i] !== null) values[i] = cells[i];
  return values;
}
