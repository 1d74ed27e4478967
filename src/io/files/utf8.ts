import { Buffer } from "node:buffer";

/** Each well-formed sequence beyond ASCII, in text that was decoded a byte to a character. */
const SEQUENCES = [
  /[\xc2-\xdf][\x80-\xbf]/,
  /(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]/,
  /(?:\xf0[\x90-\xbf]|\xf4[\x80-\x8f]|[\xf1-\xf3][\x80-\xbf])[\x80-\xbf]{2}/,
];
const BEYOND_ASCII = new RegExp(`${SEQUENCES.map((s) => s.source).join("|")}|[\\x80-\\xff]`, "g");

/** How many characters beyond ASCII `bytes` holds in UTF-8, and where the other high bytes lie. */
export function surveyUtf8(bytes: Uint8Array): { valid: number; invalid: number[] } {
  const invalid: number[] = [];
  let valid = 0;
  for (const match of Buffer.from(bytes).toString("latin1").matchAll(BEYOND_ASCII)) {
    if (match[0].length > 1) valid++;
    else invalid.push(match.index);
  }
  return { valid, invalid };
}

/** The length of `bytes` without a character that the next block may have to finish. */
export function wholeLength(bytes: Uint8Array): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[bytes.length - back];
    if (byte >= 0xc0) return bytes.length - back;
    if (!(byte >= 0x80)) break;
  }
  return bytes.length;
}
