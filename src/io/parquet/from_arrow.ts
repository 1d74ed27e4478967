import { DuckDBTypeId } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import { type Data, DataType, type Decimal, Field, type Time } from "apache-arrow";
import { DAY } from "../../text/time.ts";
import { bitmapOf, presence } from "../arrow/bits.ts";
import { BytesBuilder } from "../arrow/bytes_builder.ts";
import { gather } from "../arrow/gather.ts";
import { numberReader, TICKS_PER_SECOND } from "../arrow/numbers.ts";
import { allOf } from "../arrow/picks.ts";
import { textReader } from "../arrow/texts.ts";
import { decimalBytes, duckType, STRING_CELL } from "./types.ts";

/** Copies plain Arrow data into a DuckDB vector of its {@linkcode duckType}. */
export function fromArrow(data: Data, vector: duckdb.Vector): void {
  const { type, length } = data;
  if (length === 0) return;
  if (data.nullCount > 0 || DataType.isNull(type)) {
    const present = bitmapOf(length, presence(data));
    duckdb.vector_ensure_validity_writable(vector);
    duckdb.copy_data_to_vector_validity(vector, 0, present.buffer, 0, present.length);
  }
  if (DataType.isStruct(type)) {
    // DuckDB needs the members of a null struct to be null, as gathering makes them.
    const { children } = data.nullCount > 0 ? gather(type, [data], allOf(data)) : data;
    children.forEach((child, i) => fromArrow(child, duckdb.struct_vector_get_child(vector, i)));
  } else if (type.children) copyLists(data, vector);
  else if (DataType.isUtf8(type) || DataType.isBinary(type)) copyStrings(data, vector);
  else if (duckType(type).typeId === DuckDBTypeId.VARCHAR) copyStrings(asText(data), vector);
  else copy(fixedValues(data), vector);
}

function copy({ buffer, byteOffset, byteLength }: ArrayBufferView, vector: duckdb.Vector): void {
  duckdb.copy_data_to_vector(vector, 0, buffer as ArrayBuffer, byteOffset, byteLength);
}

/** The values of a type of fixed width, in DuckDB's layout and unit. */
function fixedValues(data: Data): ArrayBufferView {
  const { type, length, stride } = data;
  const values = data.values.subarray(0, length * stride);
  const number = numberReader(data);
  const microseconds = (unit: number): BigInt64Array =>
    BigInt64Array.from(
      values as ArrayLike<number>,
      (ticks) => BigInt(ticks) * 1_000_000n / BigInt(TICKS_PER_SECOND[unit]),
    );
  switch (duckType(type).typeId) {
    case DuckDBTypeId.BOOLEAN:
      return new Uint8Array(length).map((_, i) => number(i));
    case DuckDBTypeId.DATE:
      return new Int32Array(length).map((_, i) => Math.floor(number(i) / DAY));
    case DuckDBTypeId.DOUBLE:
      return values instanceof Float64Array
        ? values
        : new Float64Array(length).map((_, i) => number(i));
    case DuckDBTypeId.TIME:
      return microseconds((type as Time).unit);
    case DuckDBTypeId.DECIMAL: {
      const width = decimalBytes((type as Decimal).precision);
      const wide = new Int8Array(values.buffer, values.byteOffset, values.byteLength);
      const size = stride * 4;
      return new Int8Array(length * width).map((_, at) => {
        const start = Math.floor(at / width) * size;
        return at % width < size ? wide[start + at % width] : wide[start + size - 1] >> 7;
      });
    }
    default:
      return values;
  }
}

/** Short cells are laid out here and copied at once; DuckDB must allocate each long one itself. */
function copyStrings(data: Data, vector: duckdb.Vector): void {
  const { values, valueOffsets: offsets, length } = data;
  const present = presence(data);
  const cells = new Uint8Array(length * STRING_CELL.bytes);
  const long: number[] = [];
  for (let i = 0, at = 0; i < length; i++, at += STRING_CELL.bytes) {
    const size = present(i) ? offsets[i + 1] - offsets[i] : 0;
    if (size > STRING_CELL.inlineBytes) long.push(i);
    else {
      cells[at] = size;
      for (let k = 0; k < size; k++) cells[at + STRING_CELL.inlineAt + k] = values[offsets[i] + k];
    }
  }
  copy(cells, vector);
  for (const i of long) {
    duckdb.vector_assign_string_element_len(vector, i, values.subarray(offsets[i], offsets[i + 1]));
  }
}

function copyLists({ valueOffsets: offsets, length, children }: Data, vector: duckdb.Vector): void {
  const spans = new BigUint64Array(2 * length);
  for (let i = 0; i < length; i++) {
    spans[2 * i] = BigInt(offsets[i] - offsets[0]);
    spans[2 * i + 1] = BigInt(offsets[i + 1] - offsets[i]);
  }
  copy(spans, vector);
  const count = offsets[length] - offsets[0];
  duckdb.list_vector_reserve(vector, count);
  duckdb.list_vector_set_size(vector, count);
  fromArrow(children[0].slice(offsets[0], count), duckdb.list_vector_get_child(vector));
}

function asText(data: Data): Data {
  const read = textReader(new Field("", data.type), data);
  const builder = new BytesBuilder(data.length);
  for (let i = 0; i < data.length; i++) builder.addText(read(i));
  return builder.finish();
}
