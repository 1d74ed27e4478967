import { Data, DataType, type Dictionary, Field, type FixedSizeList, Vector } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { presence } from "./bits.ts";
import { gather, plainData } from "./gather.ts";
import { plainType } from "./plain_type.ts";
import { textReader } from "./texts.ts";

/** A view is a length, and then the bytes or, if they are more, their first four and their place. */
const VIEW = { bytes: 16, inlineAt: 4, inlineBytes: 12, prefixBytes: 4, offsetAt: 12 } as const;

/**
 * The inverse of `plainType`: pieces from {@linkcode gather} in the `type` from which they came, with
 * its dictionaries, views, fixed sizes and wide offsets. `before` are pieces of that type.
 */
export function withType(type: DataType, plain: readonly Data[], before: readonly Data[]): Data[] {
  if (DataType.isDictionary(type)) return withDictionary(type, plain, before);
  const children = (type.children ?? []).map((child, i) =>
    withType(
      child.type,
      plain.map((piece) =>
        DataType.isFixedSizeList(type) ? paddedItems(type, piece) : piece.children[i]
      ),
      before.map(({ children }) => children[i]),
    )
  );
  return plain.map((piece, at) => withLayout(type, piece, children.map((child) => child[at])));
}

function withLayout(type: DataType, plain: Data, children: Data[]): Data {
  const { length, nullCount, valueOffsets, values, nullBitmap } = plain;
  const data = (offsets: unknown, content: unknown, variadic?: Uint8Array[]): Data =>
    new Data(
      type,
      0,
      length,
      nullCount,
      [offsets, content, nullBitmap],
      children,
      undefined,
      variadic,
    );
  if (DataType.isUtf8View(type) || DataType.isBinaryView(type)) {
    return data(undefined, viewsOf(plain), [values]);
  }
  if (DataType.isFixedSizeBinary(type)) return data(undefined, paddedBytes(plain, type.byteWidth));
  if (DataType.isFixedSizeList(type)) return data(undefined, undefined);
  const isLarge = DataType.isLargeUtf8(type) || DataType.isLargeBinary(type) ||
    DataType.isLargeList(type);
  return data(isLarge ? BigInt64Array.from(valueOffsets, BigInt) : valueOffsets, values);
}

function bytesAt({ values, valueOffsets }: Data, index: number): Uint8Array {
  return values.subarray(valueOffsets[index], valueOffsets[index + 1]);
}

/** Views that point into the plain piece's own bytes. */
function viewsOf(plain: Data): Uint8Array {
  const views = new Uint8Array(plain.length * VIEW.bytes);
  const fields = new DataView(views.buffer);
  for (let i = 0, at = 0; i < plain.length; i++, at += VIEW.bytes) {
    const bytes = bytesAt(plain, i);
    const isInline = bytes.length <= VIEW.inlineBytes;
    fields.setInt32(at, bytes.length, true);
    views.set(isInline ? bytes : bytes.subarray(0, VIEW.prefixBytes), at + VIEW.inlineAt);
    if (!isInline) fields.setInt32(at + VIEW.offsetAt, plain.valueOffsets[i], true);
  }
  return views;
}

/** In a type of fixed size, a null takes the room of a value. */
function paddedBytes(plain: Data, width: number): Uint8Array {
  const bytes = new Uint8Array(plain.length * width);
  for (let i = 0; i < plain.length; i++) bytes.set(bytesAt(plain, i), i * width);
  return bytes;
}

function paddedItems({ listSize }: FixedSizeList, lists: Data): Data {
  const { length, valueOffsets, children: [items] } = lists;
  const present = presence(lists);
  const listOf = (slot: number): number => Math.floor(slot / listSize);
  return gather(items.type, [items], {
    piece: new Int32Array(length * listSize).map((_, slot) => present(listOf(slot)) ? 0 : -1),
    index: new Uint32Array(length * listSize)
      .map((_, slot) => valueOffsets[listOf(slot)] + slot % listSize),
  });
}

/** The old entries keep their order, which ranks an ordered category. New ones follow. */
function withDictionary(type: Dictionary, plain: readonly Data[], before: readonly Data[]): Data[] {
  const old = [...new Set(before.flatMap(({ dictionary }) => dictionary?.data ?? []))];
  const sources = [...old.map(plainData), ...plain];
  const codes = new Map<string, number>();
  const [piece, index]: number[][] = [[], []];
  const coded = sources.map((source, at) => {
    const keyOf = keyReader(source);
    return Array.from({ length: source.length }, (_, i) => {
      const key = keyOf(i);
      if (key !== null && !codes.has(key)) {
        codes.set(key, piece.push(at) - 1);
        index.push(i);
      }
      return key === null ? 0 : codes.get(key)!;
    });
  }).slice(old.length);
  if (codes.size > capacityOf(type)) {
    throw new OddrowError("A column of categories has no room for more. Write Parquet or CSV.");
  }
  const picks = { piece: Int32Array.from(piece), index: Uint32Array.from(index) };
  const entries = gather(plainType(type), sources, picks);
  const dictionary = new Vector(withType(type.dictionary, [entries], old));
  const { ArrayType, bitWidth } = type.indices;
  return plain.map(({ length, nullBitmap }, i) => {
    const indices = new (ArrayType as DataType["ArrayType"])(
      bitWidth > 32 ? coded[i].map(BigInt) : coded[i],
    );
    return new Data(type, 0, length, -1, [undefined, indices, nullBitmap], [], dictionary);
  });
}

/** How many entries the indices of a dictionary can tell apart. */
export function capacityOf({ indices }: Dictionary): number {
  return 2 ** (indices.bitWidth - Number(indices.isSigned));
}

/** Gives a text that differs for different values. The usual text of bytes or durations may not. */
function keyReader(data: Data): (index: number) => string | null {
  const present = presence(data);
  if (DataType.isBinary(data.type)) return (i) => present(i) ? bytesAt(data, i).join() : null;
  if (DataType.isDuration(data.type)) return (i) => present(i) ? String(data.values[i]) : null;
  return textReader(new Field("", data.type), data);
}
