/**
 * Fingerprints, which tie a verdict to its row and its table. They are stored in verdict files, so
 * any other way to compute them needs another prefix.
 *
 * @module
 */
import { createHash, type Hash } from "node:crypto";
import { join } from "node:path";
import type { Table } from "apache-arrow";
import { cellTexts } from "./rows.ts";

/** How every fingerprint of this release starts. It also keeps spreadsheets from seeing a number. */
export const FINGERPRINT_PREFIX = "v1:";

function spell(hash: Hash): string {
  return FINGERPRINT_PREFIX + hash.digest("hex").slice(0, 16);
}

/** Gives a row's fingerprint: from the SHA-256 of its cells as written, as a JSON array of strings. */
export function rowFingerprints(table: Table): (row: number) => string {
  const readers = table.schema.fields.map((_, column) => cellTexts(table, column));
  return (row) =>
    spell(createHash("sha256").update(JSON.stringify(readers.map((read) => read(row) ?? ""))));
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
  return spell(hash);
}
