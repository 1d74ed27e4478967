/**
 * Reads and writes the pages of a dictionary-encoded column, over which DuckDB gives no control.
 * The format is described in Encodings.md and parquet.thrift of apache/parquet-format.
 *
 * @module
 */
import { Buffer } from "node:buffer";
import type { FileHandle } from "node:fs/promises";
import { brotliDecompressSync, gunzipSync, gzipSync, zstdDecompressSync } from "node:zlib";
import { snappyUncompress } from "hysnappy";
import lz4 from "lz4js";
import { bitmapOf } from "../arrow/bits.ts";
import { MAGIC } from "./footer.ts";
import {
  decodeLeadingStruct,
  encodeStruct,
  i32,
  i64,
  integerAt,
  type ThriftStruct,
  type ThriftValue,
  WIRE,
} from "./thrift.ts";

/** The numbers of the fields in parquet.thrift, by struct. */
const CHUNK = {
  type: 1,
  encodings: 2,
  path: 3,
  codec: 4,
  values: 5,
  size: 6,
  storedSize: 7,
  dataPage: 9,
  dictionaryPage: 11,
  bloomFilter: 14,
  bloomFilterSize: 15,
};
const PAGE = { type: 1, size: 2, storedSize: 3 };

/** Each kind of page has its own header, in a `field` of the common one. */
const DATA_PAGE = { type: 0, field: 5 };
const DICTIONARY_PAGE = { type: 2, field: 7 };
const ENCODING = { plain: 0, rle: 3, rleDictionary: 8 };
const BYTE_ARRAY = 6;
const CODEC = { none: 0, snappy: 1, gzip: 2, brotli: 4, zstd: 6, lz4Raw: 7 };

const DECOMPRESSORS: Readonly<Record<number, (bytes: Uint8Array, size: number) => Uint8Array>> = {
  [CODEC.none]: (bytes) => bytes,
  [CODEC.snappy]: snappyUncompress,
  [CODEC.gzip]: (bytes) => gunzipSync(bytes),
  [CODEC.brotli]: (bytes) => brotliDecompressSync(bytes),
  [CODEC.zstd]: (bytes) => zstdDecompressSync(bytes),
  [CODEC.lz4Raw]: (bytes, size) => {
    const block = new Uint8Array(size);
    lz4.decompressBlock(bytes, block, 0, bytes.length, 0);
    return block;
  },
};

/** The pages of one column in one row group, and the `ColumnMetaData` that tells of them. */
export interface Chunk {
  readonly bytes: Uint8Array;
  readonly metadata: ThriftStruct;
}

function startOf(metadata: ThriftStruct): number {
  return integerAt(metadata, CHUNK.dictionaryPage) || integerAt(metadata, CHUNK.dataPage);
}

/** The chunk of `file` that has this `metadata`. */
export async function readChunk(file: FileHandle, metadata: ThriftStruct): Promise<Chunk> {
  const bytes = Buffer.alloc(integerAt(metadata, CHUNK.storedSize));
  await file.read(bytes, 0, bytes.length, startOf(metadata));
  return { bytes, metadata };
}

/** The metadata of a chunk that moves to `start`, without any that points outside it. */
export function movedTo({ metadata }: Chunk, start: number): ThriftStruct {
  const moved = new Map(metadata);
  for (const page of [CHUNK.dictionaryPage, CHUNK.dataPage]) {
    if (moved.has(page)) moved.set(page, i64(integerAt(moved, page) - startOf(metadata) + start));
  }
  moved.delete(CHUNK.bloomFilter);
  moved.delete(CHUNK.bloomFilterSize);
  return moved;
}

/** The texts or bytes in a chunk's dictionary, in their order. It is empty if there is none. */
export function dictionaryOf({ bytes, metadata }: Chunk): Buffer[] {
  if (integerAt(metadata, CHUNK.type) !== BYTE_ARRAY || bytes.length === 0) return [];
  const [header, start] = decodeLeadingStruct(bytes);
  if (integerAt(header, PAGE.type) !== DICTIONARY_PAGE.type) return [];
  const page = Buffer.from(DECOMPRESSORS[integerAt(metadata, CHUNK.codec)](
    bytes.subarray(start, start + integerAt(header, PAGE.storedSize)),
    integerAt(header, PAGE.size),
  ));
  const entries: Buffer[] = [];
  for (let at = 0; at < page.length;) {
    const end = at + 4 + page.readUInt32LE(at);
    entries.push(page.subarray(at + 4, at = end));
  }
  return entries;
}

/**
 * The chunk of an optional column that is not nested, with this `name` and physical `type`. Each of
 * `codes` is a place among the `entries`, or -1 for a null. It is placed first in its file.
 */
export function dictionaryChunk(
  { name, type }: { readonly name: string; readonly type: number },
  entries: readonly Uint8Array[],
  codes: Int32Array,
): Chunk {
  const { plain, rle, rleDictionary } = ENCODING;
  const dictionary = page(
    DICTIONARY_PAGE,
    [entries.length, plain],
    type === BYTE_ARRAY ? entries.flatMap(withLength) : entries,
  );
  const present = bitmapOf(codes.length, (i) => codes[i] >= 0);
  const Indices = entries.length <= 2 ** 16 ? Uint16Array : Uint32Array;
  const indices = Indices.from(codes.filter((code) => code >= 0));
  const width = 8 * Indices.BYTES_PER_ELEMENT;
  const data = page(DATA_PAGE, [codes.length, rleDictionary, rle, rle], [
    ...withLength(bitPacked(present, codes.length, 1)),
    Uint8Array.of(width),
    bitPacked(new Uint8Array(indices.buffer), indices.length, width),
  ]);
  const bytes = Buffer.concat([dictionary.bytes, data.bytes]);
  const list = (items: ThriftValue[]): ThriftValue => (
    { type: WIRE.list, itemType: items[0].type, items }
  );
  const metadata = new Map([
    [CHUNK.type, i32(type)],
    [CHUNK.encodings, list([plain, rle, rleDictionary].map(i32))],
    [CHUNK.path, list([{ type: WIRE.binary, bytes: Buffer.from(name) }])],
    [CHUNK.codec, i32(CODEC.gzip)],
    [CHUNK.values, i64(codes.length)],
    [CHUNK.size, i64(dictionary.size + data.size)],
    [CHUNK.storedSize, i64(bytes.length)],
    [CHUNK.dictionaryPage, i64(MAGIC.length)],
    [CHUNK.dataPage, i64(MAGIC.length + dictionary.bytes.length)],
  ]);
  return { bytes, metadata };
}

/** A page in gzip, and its size without. Its own header has the `numbers` as fields 1, 2 and on. */
function page(
  kind: typeof DATA_PAGE,
  numbers: readonly number[],
  parts: readonly Uint8Array[],
): { bytes: Uint8Array; size: number } {
  const body = Buffer.concat(parts);
  const stored = gzipSync(body, { level: 1 });
  const fields = new Map(numbers.map((number, i) => [i + 1, i32(number)]));
  const header = encodeStruct(
    new Map([
      [PAGE.type, i32(kind.type)],
      [PAGE.size, i32(body.length)],
      [PAGE.storedSize, i32(stored.length)],
      [kind.field, { type: WIRE.struct, fields }],
    ]),
  );
  return { bytes: Buffer.concat([header, stored]), size: header.length + body.length };
}

function withLength(bytes: Uint8Array): Uint8Array[] {
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return [length, bytes];
}

/** `count` values of `width` bits as bit-packed runs, of as many as a header of one byte allows. */
function bitPacked(values: Uint8Array, count: number, width: number): Uint8Array {
  const [groups, most] = [Math.ceil(count / 8), 63];
  const runs: Uint8Array[] = [];
  for (let first = 0; first < groups; first += most) {
    const length = Math.min(most, groups - first);
    const run = new Uint8Array(1 + length * width);
    run[0] = length << 1 | 1;
    run.set(values.subarray(first * width, (first + length) * width), 1);
    runs.push(run);
  }
  return Buffer.concat(runs);
}
