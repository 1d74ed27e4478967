import { type DuckDBType, DuckDBTypeId, DuckDBVector, STRUCT } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import { type Binary, Data, DataType, type Decimal, type Utf8 } from "apache-arrow";
import { bitmapOf, getBit, newBitmap } from "../arrow/bits.ts";
import { BytesBuilder } from "../arrow/bytes_builder.ts";
import { gather } from "../arrow/gather.ts";
import { decimalBytes, STRING_CELL } from "./types.ts";

/** The first `length` cells of a DuckDB vector. */
interface Cells {
  readonly vector: duckdb.Vector;
  readonly length: number;
  readonly present: Uint8Array;
}

/** Copies a DuckDB vector of type `source` into Arrow, a buffer at a time where layouts agree. */
export function toArrow(
  vector: duckdb.Vector,
  length: number,
  source: DuckDBType,
  type: DataType,
): Data {
  const present = newBitmap(length).fill(255);
  if (length > 0) present.set(duckdb.vector_get_validity(vector, present.length) ?? []);
  const cells = { vector, length, present };
  const flat = (values: unknown, children?: Data[]): Data =>
    new Data(type, 0, length, -1, [undefined, values, present], children);

  switch (source.typeId) {
    case DuckDBTypeId.VARCHAR:
    case DuckDBTypeId.BLOB:
      return copyStrings(cells, type as Utf8 | Binary);
    case DuckDBTypeId.BOOLEAN: {
      const bytes = copyBytes(cells, 1);
      return flat(bitmapOf(length, (i) => bytes[i] !== 0));
    }
    case DuckDBTypeId.DECIMAL:
      return flat(widenDecimals(cells, type as Decimal));
    case DuckDBTypeId.STRUCT:
      return flat(
        undefined,
        source.entryTypes.map((member, i) =>
          toArrow(duckdb.struct_vector_get_child(vector, i), length, member, type.children[i].type)
        ),
      );
    case DuckDBTypeId.LIST:
      return copyLists(cells, source.valueType, type);
    case DuckDBTypeId.MAP:
      return copyLists(cells, STRUCT({ key: source.keyType, value: source.valueType }), type);
    default:
      if (DataType.isUtf8(type)) return asText(cells, source);
      return flat(new type.ArrayType(copyBytes(cells, type.ArrayType.BYTES_PER_ELEMENT).buffer));
  }
}

/** A copy, because DuckDB's own memory goes when its chunk does. */
function copyBytes({ vector, length }: Cells, width: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(length === 0 ? [] : duckdb.vector_get_data(vector, length * width));
}

function copyStrings(cells: Cells, type: Utf8 | Binary): Data {
  const bytes = copyBytes(cells, STRING_CELL.bytes);
  const words = new Uint32Array(bytes.buffer);
  const builder = new BytesBuilder(cells.length);
  for (let i = 0, at = 0; i < cells.length; i++, at += STRING_CELL.bytes) {
    const size = words[at >> 2];
    if (!getBit(cells.present, i)) builder.addNull();
    else if (size <= STRING_CELL.inlineBytes) {
      builder.add(bytes, at + STRING_CELL.inlineAt, at + STRING_CELL.inlineAt + size);
    } else {
      builder.add(duckdb.get_data_from_pointer(bytes.buffer, at + STRING_CELL.pointerAt, size));
    }
  }
  return builder.finish(type);
}

/** Extends each decimal, with its sign, to Arrow's 16 bytes. */
function widenDecimals(cells: Cells, { precision }: Decimal): Uint32Array {
  const width = decimalBytes(precision);
  const narrow = copyBytes(cells, width);
  const wide = new Uint8Array(cells.length * 16);
  for (let i = 0; i < cells.length; i++) {
    const sign = narrow[(i + 1) * width - 1] > 127 ? 255 : 0;
    for (let k = 0; k < 16; k++) wide[i * 16 + k] = k < width ? narrow[i * width + k] : sign;
  }
  return new Uint32Array(wide.buffer);
}

/** DuckDB gives each list a start and a length, in any order; Arrow wants them end to end. */
function copyLists(cells: Cells, item: DuckDBType, type: DataType): Data {
  const { vector, length, present } = cells;
  const spans = new BigUint64Array(copyBytes(cells, 16).buffer);
  const offsets = new Int32Array(length + 1);
  const wanted: number[] = [];
  for (let i = 0; i < length; i++) {
    const size = getBit(present, i) ? Number(spans[2 * i + 1]) : 0;
    for (let k = 0; k < size; k++) wanted.push(Number(spans[2 * i]) + k);
    offsets[i + 1] = wanted.length;
  }
  const itemType = type.children[0].type;
  const count = duckdb.list_vector_get_size(vector);
  const all = toArrow(duckdb.list_vector_get_child(vector), count, item, itemType);
  const picks = { piece: new Int32Array(wanted.length), index: Uint32Array.from(wanted) };
  const items = gather(itemType, [all], picks);
  return new Data(type, 0, length, -1, [offsets, undefined, present], [items]);
}

function asText({ vector, length, present }: Cells, source: DuckDBType): Data {
  const builder = new BytesBuilder(length);
  let values: DuckDBVector | undefined;
  for (let i = 0; i < length; i++) {
    if (!getBit(present, i)) builder.addNull();
    else {
      values ??= DuckDBVector.create(vector, length, source);
      builder.addText(String(values.getItem(i)));
    }
  }
  return builder.finish();
}
