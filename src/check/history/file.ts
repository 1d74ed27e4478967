/**
 * The file of one batch: a header line of JSON, a line of JSON with its summary, and then its row
 * hashes, its key hashes and its model. The header has the length and the checksum of each part.
 *
 * @module
 */
import { createHash } from "node:crypto";
import { OddrowError } from "../../errors.ts";
import { writeAtomically } from "../../io/files/atomic.ts";
import { fileFailure } from "../../io/files/failures.ts";
import { joinBytes } from "../../io/files/source.ts";
import type { Contents, Summary } from "./summary.ts";

/** The newest format that this release reads, and the one that it writes. */
const VERSION = 1;
const FORMAT = "oddrow batch";
const MOST_HEADER_BYTES = 1024;
const PARTS = ["summary", "rowHashes", "keyHashes", "model"] as const;

type Part = typeof PARTS[number];

interface Header {
  readonly format: string;
  readonly version: number;
  readonly parts: readonly { readonly bytes: number; readonly sha256: string }[];
}

function checksum(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

function line(value: unknown): Uint8Array {
  return new TextEncoder().encode(`${JSON.stringify(value)}\n`);
}

/** Writes a batch's file, whole or not at all. */
export async function writeBatch(
  path: string,
  summary: Summary,
  contents: Contents,
): Promise<void> {
  const parts = PARTS.map((part) => {
    const { buffer, byteOffset, byteLength } = part === "summary" ? line(summary) : contents[part];
    return new Uint8Array(buffer, byteOffset, byteLength);
  });
  const header: Header = {
    format: FORMAT,
    version: VERSION,
    parts: parts.map((part) => ({ bytes: part.length, sha256: checksum(part) })),
  };
  await writeAtomically(path, joinBytes([line(header), ...parts]));
}

/** The summary in a batch's file. */
export async function readSummary(path: string): Promise<Summary> {
  return JSON.parse(new TextDecoder().decode(await readPart(path, "summary")));
}

/** The hashes of a batch's rows or keys. */
export async function readHashes(
  path: string,
  part: "rowHashes" | "keyHashes",
): Promise<Float64Array> {
  return new Float64Array((await readPart(path, part)).buffer);
}

/** The bytes of a batch's model; none if it has no model. */
export function readModel(path: string): Promise<Uint8Array> {
  return readPart(path, "model");
}

async function readPart(path: string, part: Part): Promise<Uint8Array> {
  try {
    using file = await Deno.open(path);
    const head = await readBytes(file, 0, MOST_HEADER_BYTES);
    const start = head.indexOf("\n".charCodeAt(0)) + 1;
    const { parts } = parseHeader(head.subarray(0, start));
    const startOf = (index: number): number =>
      parts.slice(0, index).reduce((at, { bytes }) => at + bytes, start);
    if (startOf(parts.length) !== (await file.stat()).size) throw damaged();
    const index = PARTS.indexOf(part);
    const bytes = await readBytes(file, startOf(index), parts[index].bytes);
    if (checksum(bytes) !== parts[index].sha256) throw damaged();
    return bytes;
  } catch (error) {
    throw fileFailure("read", path, error);
  }
}

function damaged(): OddrowError {
  return new OddrowError("It is damaged or cut short. Remove it: the other batches stay valid.");
}

function parseHeader(bytes: Uint8Array): Header {
  let header: Header | null;
  try {
    header = JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    throw damaged();
  }
  if (header?.format !== FORMAT) throw damaged();
  if (header.version > VERSION) {
    throw new OddrowError(
      `It has format ${header.version}, from a newer oddrow; this one reads up to ${VERSION}. Upgrade oddrow.`,
    );
  }
  if (header.parts?.length !== PARTS.length) throw damaged();
  return header;
}

/** Up to `count` bytes from `start` on. */
async function readBytes(file: Deno.FsFile, start: number, count: number): Promise<Uint8Array> {
  await file.seek(start, Deno.SeekMode.Start);
  const bytes = new Uint8Array(count);
  let size = 0;
  for (let read; size < count && (read = await file.read(bytes.subarray(size))) !== null;) {
    size += read;
  }
  return bytes.subarray(0, size);
}
