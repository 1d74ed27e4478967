import { zstdDecompressSync } from "node:zlib";
import {
  compressionRegistry,
  CompressionType,
  type RecordBatch,
  RecordBatchReader,
  type Schema,
  type Table,
} from "apache-arrow";
import { messageOf, OddrowError } from "../../errors.ts";
import { tableOf } from "../arrow/columns.ts";
import { type Blocks, joinBytes, startsWith } from "../files/source.ts";
import { chunkRows } from "../limits.ts";
import { readingMetadata } from "../reading.ts";
import { decompressLz4 } from "./lz4.ts";

/** A stream that was closed ends in these bytes. */
const END_OF_STREAM = "\xff\xff\xff\xff\0\0\0\0";
const NO_END = "The Arrow stream has no end marker. If its writer failed, rows are missing.";

/** Valid types that Arrow's JavaScript library cannot decode, by what it says of them. */
const UNREADABLE_TYPES: readonly (readonly [RegExp, string])[] = [
  [/Unrecognized Int type/, "128-bit integers. Cast it to 64-bit integers or to decimals"],
  [/Unrecognized type: "(Large)?ListView"/, "list views. Cast it to plain lists"],
  [/Unrecognized type: "RunEndEncoded"/, "run-end encoding. Decode it, as with run_end_decode"],
];

/** Reads Arrow IPC in chunks: a stream from its `blocks`, or the file format from its path. */
export async function* readIpc(input: Blocks | string): AsyncIterable<Table> {
  registerCodecs();
  const notes: string[] = [];
  try {
    yield* chunksOf(
      typeof input === "string" ? fileReader(input) : streamReaders(input, notes),
      notes,
    );
  } catch (error) {
    const [, type] = UNREADABLE_TYPES.find(([pattern]) => pattern.test(messageOf(error))) ?? [];
    if (type === undefined) throw error;
    throw new OddrowError(`It is valid Arrow, but a column cannot be read, since it has ${type}.`);
  }
}

async function* fileReader(path: string): AsyncIterable<RecordBatchReader> {
  await using file = await (await import("node:fs/promises")).open(path);
  yield await RecordBatchReader.from(file);
}

/** Several streams may follow each other, as from `cat`. One reader would stop after the first. */
async function* streamReaders(blocks: Blocks, notes: string[]): AsyncIterable<RecordBatchReader> {
  let tail: Uint8Array = new Uint8Array();
  async function* watched(): Blocks {
    for await (const block of blocks) {
      tail = joinBytes([tail, block.subarray(-END_OF_STREAM.length)]).subarray(
        -END_OF_STREAM.length,
      );
      yield block;
    }
  }
  yield* RecordBatchReader.readAll(watched()) as AsyncIterable<RecordBatchReader>;
  if (!startsWith(tail, END_OF_STREAM)) notes.push(NO_END);
}

async function* chunksOf(
  readers: AsyncIterable<RecordBatchReader>,
  notes: readonly string[],
): AsyncIterable<Table> {
  let schema: Schema | undefined;
  let pending: RecordBatch[] = [];
  let rows = 0;
  const chunk = (partial?: true): Table => {
    const columns = schema!.fields.map((field, i) => ({
      // Arrow's own writer leaves an empty name out.
      field: field.name ? field : field.clone({ name: "" }),
      pieces: pending.map(({ data }) => data.children[i]),
    }));
    const reading = readingMetadata({ format: "arrow", partial, notes });
    return tableOf(columns, new Map([...schema!.metadata, ...reading]));
  };
  for await (const reader of readers) {
    const next = (await reader.open()).schema;
    if (!next) throw new Error("it ends before its schema");
    if (`${schema ??= next}` !== `${next}`) {
      throw new OddrowError(
        "It holds several Arrow streams with different columns. Read each alone.",
      );
    }
    const capacity = chunkRows(schema.fields.length);
    for await (const batch of reader) {
      for (let start = 0; start < batch.numRows; start += capacity) {
        const slice = batch.slice(start, Math.min(batch.numRows, start + capacity));
        if (rows + slice.numRows > capacity) {
          yield chunk(true);
          [pending, rows] = [[], 0];
        }
        pending.push(slice);
        rows += slice.numRows;
      }
    }
  }
  if (schema === undefined) throw new Error("it ends before its schema");
  yield chunk();
}

/** Arrow leaves compression to its user. Codecs that the application registered itself stay. */
function registerCodecs(): void {
  const decoders: [CompressionType, (bytes: Uint8Array) => Uint8Array][] = [
    [CompressionType.LZ4_FRAME, decompressLz4],
    [CompressionType.ZSTD, zstdDecompressSync],
  ];
  for (const [type, decode] of decoders) {
    if (compressionRegistry.get(type)?.decode) continue;
    // The copy starts at the start of its buffer, as 64-bit views of it need.
    compressionRegistry.set(type, { decode: (bytes) => new Uint8Array(decode(bytes)) });
  }
}
