/**
 * Thrift's compact protocol, in which a Parquet footer is written. Values keep their wire types, so
 * that a footer can be changed in one place and written back with every unknown field intact.
 *
 * @module
 */

/** The wire types that Parquet uses. A field's truth value is its type. */
export const WIRE = {
  true: 1,
  false: 2,
  byte: 3,
  i16: 4,
  i32: 5,
  i64: 6,
  double: 7,
  binary: 8,
  list: 9,
  struct: 12,
} as const;

/** A struct's values by the numbers of their fields. */
export type ThriftStruct = Map<number, ThriftValue>;

/** One value. Of the optional members it has those that its type calls for. */
export interface ThriftValue {
  readonly type: number;
  readonly integer?: bigint;
  readonly bytes?: Uint8Array;
  readonly fields?: ThriftStruct;
  readonly itemType?: number;
  readonly items?: ThriftValue[];
}

/** A length of a list, or a step between field numbers, up to this shares a byte with the type. */
const NIBBLE = 15;
/** Footers nest about 7 deep. The limit keeps a damaged one from overflowing the stack. */
const MAX_DEPTH = 32;

/** An integer of 32 bits. */
export function i32(value: number): ThriftValue {
  return { type: WIRE.i32, integer: BigInt(value) };
}

/** An integer of 64 bits. */
export function i64(value: number): ThriftValue {
  return { type: WIRE.i64, integer: BigInt(value) };
}

/** The integer in a struct's field, or 0 if it has none. */
export function integerAt(struct: ThriftStruct, id: number): number {
  return Number(struct.get(id)?.integer ?? 0);
}

/** Decodes the struct at the start of `bytes`. */
export function decodeStruct(bytes: Uint8Array): ThriftStruct {
  return decodeLeadingStruct(bytes)[0];
}

/** The struct at the start of `bytes`, and where it ends. */
export function decodeLeadingStruct(bytes: Uint8Array): [ThriftStruct, number] {
  let at = 0;
  const take = (count: number): Uint8Array => {
    if (at + count > bytes.length) throw new Error("its footer ends too early");
    return bytes.subarray(at, at += count);
  };
  const byte = (): number => at < bytes.length ? bytes[at++] : take(1)[0];
  const varint = (): bigint => {
    for (let value = 0n, shift = 0n; shift < 64n; shift += 7n) {
      const next = byte();
      value |= BigInt(next & 127) << shift;
      if (next < 128) return value;
    }
    throw new Error("its footer holds an overlong number");
  };
  const signed = (): bigint => {
    const zigzag = varint();
    return zigzag >> 1n ^ -(zigzag & 1n);
  };

  const struct = (depth: number): ThriftStruct => {
    const fields: ThriftStruct = new Map();
    for (let id = 0, head; (head = byte()) !== 0;) {
      const type = head & NIBBLE;
      id = head >> 4 ? id + (head >> 4) : Number(signed());
      fields.set(id, type <= WIRE.false ? { type } : value(type, depth + 1));
    }
    return fields;
  };
  const value = (type: number, depth: number): ThriftValue => {
    if (depth > MAX_DEPTH || type === 0) throw new Error("its footer is not valid");
    if (type <= WIRE.byte) return { type, bytes: take(1) };
    if (type <= WIRE.i64) return { type, integer: signed() };
    if (type === WIRE.double) return { type, bytes: take(8) };
    if (type === WIRE.binary) return { type, bytes: take(Number(varint())) };
    if (type === WIRE.struct) return { type, fields: struct(depth) };
    if (type !== WIRE.list) throw new Error("its footer is not valid");
    const head = byte();
    const length = head >> 4 === NIBBLE ? Number(varint()) : head >> 4;
    const items: ThriftValue[] = [];
    while (items.length < length) items.push(value(head & NIBBLE, depth + 1));
    return { type, itemType: head & NIBBLE, items };
  };
  return [struct(0), at];
}

/** The bytes of a struct. */
export function encodeStruct(root: ThriftStruct): Uint8Array {
  const out: number[] = [];
  const varint = (unsigned: bigint): void => {
    for (; unsigned > 127n; unsigned >>= 7n) out.push(Number(unsigned & 127n) | 128);
    out.push(Number(unsigned));
  };
  const signed = (integer: bigint): void => varint(integer << 1n ^ integer >> 63n);

  const struct = (fields: ThriftStruct): void => {
    let previous = 0;
    for (const [id, field] of [...fields].sort(([a], [b]) => a - b)) {
      const short = id > previous && id - previous <= NIBBLE;
      out.push((short ? id - previous << 4 : 0) | field.type);
      if (!short) signed(BigInt(id));
      value(field);
      previous = id;
    }
    out.push(0);
  };
  const value = ({ type, integer, bytes, fields, itemType = 0, items }: ThriftValue): void => {
    if (integer !== undefined) signed(integer);
    if (type === WIRE.binary) varint(BigInt(bytes!.length));
    bytes?.forEach((byte) => out.push(byte));
    if (fields) struct(fields);
    if (items === undefined) return;
    out.push(Math.min(items.length, NIBBLE) << 4 | itemType);
    if (items.length >= NIBBLE) varint(BigInt(items.length));
    items.forEach(value);
  };
  struct(root);
  return Uint8Array.from(out);
}
