/**
 * Plain data with typed arrays, as JSON and one block of bytes. Nothing in it is ever run.
 *
 * @module
 */

const ARRAYS = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  f32: Float32Array,
  f64: Float64Array,
} as const;

/** What stands for an array in the JSON: its type, and where its bytes start and end. */
type Reference = { readonly $array: [type: keyof typeof ARRAYS, start: number, end: number] };

/** Data, packed. */
export interface Packed {
  readonly json: string;
  /** The arrays' bytes, little-endian, in the order in which the JSON names them. */
  readonly pieces: readonly Uint8Array[];
}

/** Packs `data`. Numbers that JSON lacks become `{"$number": "Infinity"}`. */
export function pack(data: unknown): Packed {
  const pieces: Uint8Array[] = [];
  let end = 0;
  const json = JSON.stringify(data, (_, value: unknown) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return value;
    const [type] = Object.entries(ARRAYS).find(([, kind]) => value instanceof kind) ?? [];
    if (type === undefined) throw new TypeError(`Cannot store a ${value.constructor.name}`);
    pieces.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    return { $array: [type, end, end += value.byteLength] };
  });
  return { json, pieces };
}

/** The inverse of {@link pack}, given its pieces end to end. Throws if the two do not match. */
export function unpack(json: string, block: Uint8Array): unknown {
  let next = 0;
  return JSON.parse(json, (_, value: unknown) => {
    if (typeof value !== "object" || value === null) return value;
    if ("$number" in value) return Number(value.$number);
    if (!("$array" in value)) return value;
    const [type, start, end] = (value as Reference).$array;
    if (!Object.hasOwn(ARRAYS, type) || start !== next || !(end >= start && end <= block.length)) {
      throw new RangeError("An array lies outside its place");
    }
    next = end;
    return new ARRAYS[type](block.slice(start, end).buffer);
  });
}
