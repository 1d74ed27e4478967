import { createHash } from "node:crypto";
import { OddrowError } from "../errors.ts";
import { pack, unpack } from "../io/pack.ts";

/** The newest format that this release reads, and the one that it writes. */
export const FORMAT_VERSION = 3;
/** The largest model file. */
export const MAX_MODEL_BYTES = 2 ** 30;
/** A model file's first bytes. Its line end shows when a file has been treated as text. */
export const MAGIC: Uint8Array = new TextEncoder().encode("ODDROW\r\n");

/** The magic, then three 32-bit numbers: the version, and the lengths of the JSON and the arrays. */
const HEAD_BYTES = MAGIC.length + 12;
const CHECKSUM_BYTES = 32;

function checksum(bytes: Uint8Array): Uint8Array {
  return createHash("sha256").update(bytes).digest();
}

/** Whether `bytes` start as a model file does. */
export function hasMagic(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

/** The bytes of a model file that holds `data`. */
export function serialise(data: unknown): Uint8Array {
  const { json, pieces } = pack(data);
  const text = new TextEncoder().encode(json);
  const arrayBytes = pieces.reduce((total, piece) => total + piece.length, 0);
  const size = HEAD_BYTES + text.length + arrayBytes + CHECKSUM_BYTES;
  if (size > MAX_MODEL_BYTES) {
    throw new OddrowError(
      "The model is larger than 1 GB, which is the limit. Use fewer rows or trees.",
    );
  }
  const bytes = new Uint8Array(size);
  const head = new Uint8Array(Uint32Array.of(FORMAT_VERSION, text.length, arrayBytes).buffer);
  let at = 0;
  for (const piece of [MAGIC, head, text, ...pieces]) {
    bytes.set(piece, at);
    at += piece.length;
  }
  bytes.set(checksum(bytes.subarray(0, at)), at);
  return bytes;
}

/** The data in a model file, and its format version. An error's message says what is wrong with "it". */
export function deserialise(bytes: Uint8Array): { version: number; data: unknown } {
  const cutShort = new OddrowError("It is cut short. Copy it again, or fit the model again.");
  const damaged = new OddrowError(
    "It is damaged or has been altered. Copy it again, or fit the model again.",
  );
  if (!MAGIC.subarray(0, bytes.length).every((byte, i) => bytes[i] === byte)) {
    throw new OddrowError("It is not a model file. Make one with oddrow fit.");
  }
  if (bytes.length < HEAD_BYTES) throw cutShort;
  const [version, textBytes, arrayBytes] = new Uint32Array(
    bytes.slice(MAGIC.length, HEAD_BYTES).buffer,
  );
  if (version > FORMAT_VERSION) {
    throw new OddrowError(
      `It has format ${version}, from a newer oddrow; this one reads up to ${FORMAT_VERSION}. Upgrade oddrow.`,
    );
  }
  const end = HEAD_BYTES + textBytes + arrayBytes;
  if (bytes.length < end + CHECKSUM_BYTES) throw cutShort;
  const intact = checksum(bytes.subarray(0, end)).every((byte, i) => bytes[end + i] === byte);
  if (!intact || bytes.length > end + CHECKSUM_BYTES) throw damaged;
  try {
    const json = new TextDecoder().decode(bytes.subarray(HEAD_BYTES, HEAD_BYTES + textBytes));
    return { version, data: unpack(json, bytes.subarray(HEAD_BYTES + textBytes, end)) };
  } catch {
    throw damaged;
  }
}
