/**
 * Fingerprints, which tie a verdict to its row and its table. They are stored in verdict files, so
 * any other way to compute them needs another prefix.
 *
 * @module
 */
import { createHash, type Hash } from "node:crypto";
import { join } from "node:path";
import { DataType, Field, Int64, type Table, Timestamp, TimeUnit } from "apache-arrow";
import { type ArrowColumn, columnsOf } from "./arrow/columns.ts";
import { plainData } from "./arrow/gather.ts";
import { plainType } from "./arrow/plain_type.ts";
import { mapLeaves, retype } from "./arrow/retype.ts";
import { columnTexts } from "./arrow/texts.ts";
import { isAssembled, readingOf } from "./reading.ts";

/** How every fingerprint of this release starts. It also keeps spreadsheets from seeing a number. */
export const FINGERPRINT_PREFIX = "v1:";

function format(hash: Hash): string {
  return FINGERPRINT_PREFIX + hash.digest("hex").slice(0, 16);
}

/** Gives a row's fingerprint: from the SHA-256 of its cells as written, as a JSON array of strings. */
export function rowFingerprints(table: Table): (row: number) => string {
  const fromParquet = readingOf(table).format === "parquet";
  const readers = columnsOf(table).map((column) => columnTexts(hashedForm(column, fromParquet)));
  return (row) =>
    format(createHash("sha256").update(JSON.stringify(readers.map((read) => read(row) ?? ""))));
}

/** Instants are hashed in UTC. From Parquet, they are cut to microseconds and durations are counts. */
function hashedForm({ field, pieces }: ArrowColumn, fromParquet: boolean): ArrowColumn {
  const type = mapLeaves(plainType(field.type), (leaf) => {
    if (DataType.isDuration(leaf) && fromParquet) return new Int64();
    if (!DataType.isTimestamp(leaf) || !leaf.timezone) return leaf;
    return new Timestamp(fromParquet ? TimeUnit.MICROSECOND : leaf.unit, "UTC");
  });
  return {
    field: new Field(field.name, type, true, field.metadata),
    pieces: pieces.map((piece) => retype(plainData(piece), type)),
  };
}

async function feed(hash: Hash, path: string): Promise<void> {
  if ((await Deno.stat(path)).isDirectory) {
    const names = await Array.fromAsync(Deno.readDir(path), ({ name }) => name);
    for (const name of names.sort()) await feed(hash, join(path, name));
    return;
  }
  using file = await Deno.open(path);
  const block = new Uint8Array(2 ** 20);
  for (let size; (size = await file.read(block)) !== null;) hash.update(block.subarray(0, size));
}

/** The fingerprint of a file's bytes, or of those of a folder's files in the order of their names. */
export async function fileFingerprint(path: string): Promise<string> {
  const hash = createHash("sha256");
  await feed(hash, path);
  return format(hash);
}

/**
 * The fingerprint of the input from which `table` was read. A database has no bytes that change just
 * when one of its tables does, and a pattern has none of its own, so there it is that of the cells.
 */
export async function sourceFingerprint(input: string, table: Table): Promise<string> {
  if (!isAssembled(readingOf(table))) return await fileFingerprint(input);
  const hash = createHash("sha256");
  const readers = columnsOf(table).map(columnTexts);
  for (let row = 0; row < table.numRows; row++) {
    hash.update(JSON.stringify(readers.map((read) => read(row))));
  }
  return format(hash);
}
