import { zstdDecompressSync } from "node:zlib";
import {
  compressionRegistry,
  CompressionType,
  type RecordBatch,
  RecordBatchReader,
  Table,
} from "apache-arrow";
import { columnsOf, tableOf } from "../arrow/columns.ts";
import type { Blocks } from "../files/source.ts";
import { chunkRows } from "../limits.ts";
import { readingMetadata } from "../reading.ts";
import { decompressLz4 } from "./lz4.ts";

/** Reads Arrow IPC in chunks: a stream from its `blocks`, or the file format from its path. */
export async function* readIpc(input: Blocks | string): AsyncIterable<Table> {
  registerCodecs();
  await using file = typeof input === "string"
    ? await (await import("node:fs/promises")).open(input)
    : undefined;
  const reader =
    await (file ? RecordBatchReader.from(file) : RecordBatchReader.from(input as Blocks));
  const { schema } = await reader.open();
  if (!schema) throw new Error("it ends before its schema");
  const capacity = chunkRows(schema.fields.length);
  const chunk = (batches: RecordBatch[], partial?: true): Table =>
    tableOf(
      columnsOf(new Table(schema, batches)),
      readingMetadata({ format: "arrow", partial, notes: [] }),
    );

  let pending: RecordBatch[] = [];
  let rows = 0;
  for await (const batch of reader) {
    for (let start = 0; start < batch.numRows; start += capacity) {
      const slice = batch.slice(start, Math.min(batch.numRows, start + capacity));
      if (rows + slice.numRows > capacity) {
        yield chunk(pending, true);
        [pending, rows] = [[], 0];
      }
      pending.push(slice);
      rows += slice.numRows;
    }
  }
  yield chunk(pending);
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
