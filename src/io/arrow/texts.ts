import { Buffer, isAscii, isUtf8 } from "node:buffer";
import { type Data, DataType, type Field, type Timestamp, Vector } from "apache-arrow";
import { CALENDAR_CYCLE } from "../../text/parse/date.ts";
import { MINUTE } from "../../text/time.ts";
import { zoneOffsets } from "../../text/zones.ts";
import { presence } from "./bits.ts";
import { type ArrowColumn, traitsOf } from "./columns.ts";
import { plainData } from "./gather.ts";
import { numberReader, quantityOf, TICKS_PER_SECOND, unscaled } from "./numbers.ts";
import { pieceAt } from "./picks.ts";

/** Gives a cell as text, or null. */
export type TextReader = (index: number) => string | null;

/** Reads any row of a column as text. A piece is decoded when a row first falls in it. */
export function columnTexts({ field, pieces }: ArrowColumn): TextReader {
  const starts = [0];
  for (const { length } of pieces) starts.push(starts[starts.length - 1] + length);
  const readers: TextReader[] = [];
  return (row) => {
    const at = pieceAt(starts, row);
    readers[at] ??= textReader(field, plainData(pieces[at]));
    return readers[at](row - starts[at]);
  };
}

/** Reads the cells of one piece as they were written or, if typed, in their usual notation. */
export function textReader(field: Field, data: Data): TextReader {
  const read = valueReader(field, data);
  if (data.nullCount === 0 && !DataType.isNull(data.type)) return read;
  const present = presence(data);
  return (index) => present(index) ? read(index) : null;
}

/** Whether a byte is a visible ASCII character, and so no part of any white space. */
function isVisible(byte: number): boolean {
  return byte > 32 && byte < 127;
}

/** The rows whose text starts or ends with white space. Few cells need be decoded to tell. */
export function paddedRows(column: ArrowColumn): number[] {
  const [rows, read] = [[] as number[], columnTexts(column)];
  let row = 0;
  for (const { type, length, values, valueOffsets: offsets } of column.pieces) {
    const isText = DataType.isUtf8(type);
    for (let i = 0; i < length; i++, row++) {
      if (isText && isVisible(values[offsets[i]]) && isVisible(values[offsets[i + 1] - 1])) {
        continue;
      }
      const text = read(row) ?? "";
      if (text.trim().length < text.length) rows.push(row);
    }
  }
  return rows;
}

/** Reads the cells of one piece as JSON. Integers that a double cannot hold become strings. */
export function jsonReader(field: Field, data: Data): (index: number) => string {
  const text = textReader(field, data);
  const quantity = quantityOf(data.type);
  if (quantity === "number") return (index) => jsonNumber(text(index));
  if (quantity === "boolean" || isNested(field)) return (index) => text(index) ?? "null";
  return (index) => JSON.stringify(text(index));
}

/** Whether the cells of a column are lists, maps or other JSON values. */
export function isNested(field: Field): boolean {
  return Boolean(field.type.children) || traitsOf(field).standsFor === "JSON";
}

function jsonNumber(text: string | null): string {
  if (text === null || text === "NaN") return "null";
  const unsafe = text.endsWith("Infinity") ||
    (text.length > 15 && /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text)));
  return unsafe ? `"${text}"` : text;
}

function valueReader(field: Field, data: Data): (index: number) => string {
  const { type, values, valueOffsets } = data;
  if (DataType.isUtf8(type)) return utf8Reader(data);
  if (DataType.isBinary(type)) {
    return (i) => binaryText(values.subarray(valueOffsets[i], valueOffsets[i + 1]));
  }
  if (type.children) return nestedReader(data);
  if (DataType.isInt(type)) return (i) => String(values[i]);
  if (DataType.isDecimal(type)) return (i) => decimalText(unscaled(data, i), type.scale);
  if (DataType.isTimestamp(type)) {
    return type.timezone ? zonedReader(data, type) : (i) => timestampText(values[i], type.unit);
  }
  if (DataType.isTime(type)) return (i) => timestampText(BigInt(values[i]), type.unit).slice(11);
  if (quantityOf(type) === undefined) {
    const vector = new Vector([data]);
    return (i) => String(vector.get(i));
  }
  const number = numberReader(data);
  if (DataType.isBool(type)) return (i) => number(i) ? "true" : "false";
  if (DataType.isDate(type)) return (i) => isoText(number(i)).slice(0, -9);
  const { decimals = 0 } = traitsOf(field);
  return (i) => withDecimals(number(i), decimals);
}

/** The share of a piece's cells that are decoded one by one, in case no more are wanted. */
const READS_APART = 0.01;

/** Decodes a piece in one go, a byte to a character; only cells beyond ASCII are decoded again. */
function utf8Reader({ values, valueOffsets: offsets, length }: Data): (index: number) => string {
  if (length === 0) return () => "";
  const first = offsets[0];
  const bytes = Buffer.from(values.buffer, values.byteOffset + first, offsets[length] - first);
  const decode = (i: number): string =>
    bytes.toString("utf8", offsets[i] - first, offsets[i + 1] - first);
  if (bytes.length > 2 ** 28) return decode;
  let [whole, ascii, reads] = ["", false, 0];
  return (i) => {
    if (whole === "") {
      if (++reads < READS_APART * length) return decode(i);
      [whole, ascii] = [bytes.toString("latin1"), isAscii(bytes)];
    }
    for (let at = offsets[i]; !ascii && at < offsets[i + 1]; at++) {
      if (values[at] > 127) return decode(i);
    }
    return whole.slice(offsets[i] - first, offsets[i + 1] - first);
  };
}

/** Older writers store text as binary; other bytes are written in hexadecimal. */
function binaryText(bytes: Uint8Array): string {
  const buffer = Buffer.from(bytes);
  return isUtf8(buffer) && !buffer.includes(0) ? buffer.toString() : `0x${buffer.toString("hex")}`;
}

function nestedReader({ type, children, valueOffsets }: Data): (index: number) => string {
  const readers = type.children.map((field, i) => jsonReader(field, children[i]));
  if (DataType.isStruct(type)) {
    const keys = type.children.map(({ name }) => JSON.stringify(name));
    return (i) => `{${readers.map((read, member) => `${keys[member]}:${read(i)}`).join(",")}}`;
  }
  return (i) => {
    const length = valueOffsets[i + 1] - valueOffsets[i];
    return `[${Array.from({ length }, (_, item) => readers[0](valueOffsets[i] + item)).join(",")}]`;
  };
}

/** The shortest text of `value`, padded with zeros to at least `decimals` decimals. */
export function withDecimals(value: number, decimals: number): string {
  const text = Object.is(value, -0) ? "-0" : String(value);
  if (decimals === 0 || !Number.isFinite(value) || text.includes("e")) return text;
  const point = text.indexOf(".");
  return point < 0 ? `${text}.${"0".repeat(decimals)}` : text.padEnd(point + 1 + decimals, "0");
}

function decimalText(digits: bigint, scale: number): string {
  if (scale <= 0) return String(digits * 10n ** BigInt(-scale));
  const text = String(digits < 0n ? -digits : digits).padStart(scale + 1, "0");
  return `${digits < 0n ? "-" : ""}${text.slice(0, -scale)}.${text.slice(-scale)}`;
}

/** Writes instants by the clock of their zone, with its offset. */
function zonedReader(data: Data, { unit, timezone }: Timestamp): (index: number) => string {
  const [instant, offsetAt] = [numberReader(data), zoneOffsets(timezone)];
  const ticksPerMinute = BigInt(60 * TICKS_PER_SECOND[unit]);
  return (i) => {
    const minutes = Math.round(offsetAt(instant(i)) / MINUTE);
    const local = timestampText(data.values[i] + BigInt(minutes) * ticksPerMinute, unit);
    if (minutes === 0) return `${local}Z`;
    return local + (minutes < 0 ? "-" : "+") + isoText(Math.abs(minutes) * MINUTE).slice(11, 16);
  };
}

/** Such as `2024-01-31 09:30:00.125`, from a count of Arrow's `unit` since 1970. */
export function timestampText(ticks: bigint, unit: number): string {
  const perSecond = BigInt(TICKS_PER_SECOND[unit]);
  const fraction = (ticks % perSecond + perSecond) % perSecond;
  const whole = isoText(Number((ticks - fraction) / perSecond) * 1000);
  if (fraction === 0n) return whole;
  return `${whole}.${String(fraction).padStart(3 * unit, "0").replace(/(000)+$/, "")}`;
}

/** `2024-01-31 09:30:00`. The calendar repeats every 400 years, which reaches past `Date`'s end. */
function isoText(milliseconds: number): string {
  const cycles = Math.floor(milliseconds / CALENDAR_CYCLE);
  const iso = new Date(milliseconds - cycles * CALENDAR_CYCLE).toISOString();
  const year = Number(iso.slice(0, 4)) + 400 * cycles;
  const digits = String(Math.abs(year)).padStart(4, "0");
  return `${year < 0 ? "-" : ""}${digits}${iso.slice(4, 10)} ${iso.slice(11, 19)}`;
}
