/**
 * Writes text in the encodings that the platform can only read.
 *
 * @module
 */
import { Buffer } from "node:buffer";

/** For each encoding with characters of two bytes, a test for the first of them. */
const LEAD_BYTES: Readonly<Record<string, (byte: number) => boolean>> = {
  shift_jis: (byte) => (byte >= 0x81 && byte <= 0x9f) || (byte >= 0xe0 && byte <= 0xfc),
  ...Object.fromEntries(
    ["gbk", "gb18030", "big5", "euc-kr", "euc-jp"].map((name) => [name, (byte) => byte > 0x80]),
  ),
};

const tables = new Map<string, ReadonlyMap<string, readonly number[]>>();

/** A test for the bytes that start a character of two, if `encoding` is a code page with such. */
export function leadByteTest(encoding: string): ((byte: number) => boolean) | undefined {
  return LEAD_BYTES[encoding];
}

/** `text` in an encoding that `TextDecoder` names so, or undefined if it lacks a character. */
export function encodeText(text: string, encoding: string): Uint8Array | undefined {
  if (encoding === "utf-8") return Buffer.from(text);
  if (encoding === "utf-16le") return Buffer.from(text, "utf16le");
  if (encoding === "utf-16be") return Buffer.from(text, "utf16le").swap16();
  if (!tables.has(encoding)) tables.set(encoding, invertDecoder(encoding));
  const characters = [...text].map((character) => tables.get(encoding)!.get(character));
  return characters.every((bytes) => bytes !== undefined)
    ? Uint8Array.from(characters.flat())
    : undefined;
}

/** The bytes of each character of a code page, found by decoding every byte and pair of bytes. */
function invertDecoder(encoding: string): Map<string, number[]> {
  const [decoder, isLead] = [new TextDecoder(encoding), leadByteTest(encoding)];
  const bytes = Array.from({ length: 256 }, (_, byte) => byte);
  const pairs = bytes.filter((lead) => isLead?.(lead))
    .flatMap((lead) => bytes.map((trail) => [lead, trail]));
  const table = new Map<string, number[]>();
  for (const sequence of [...bytes.map((byte) => [byte]), ...pairs]) {
    const character = decoder.decode(Uint8Array.from(sequence));
    if (!character.includes("\ufffd") && !table.has(character)) table.set(character, sequence);
  }
  return table;
}
