import { OddrowError } from "../../errors.ts";
import { encodeText, leadByteTest } from "../files/code_pages.ts";
import { startsWith } from "../files/source.ts";
import { quoted } from "./refusals.ts";

/** New text for a span of a {@linkcode TextFile}'s `units`. */
export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

/** Stands in for a unit that is part of a character beyond ASCII. */
const NOT_ASCII = 0x80;

const BYTE_ORDER_MARKS: Readonly<Record<string, string>> = {
  "utf-8": "\xef\xbb\xbf",
  "utf-16le": "\xff\xfe",
  "utf-16be": "\xfe\xff",
};

/** The bytes of a text file, in which spans are replaced without decoding what lies between them. */
export class TextFile {
  /** A byte for each code unit after any byte-order mark: itself if it is ASCII, else 128 or more. */
  readonly units: Uint8Array;
  readonly #bytes: Uint8Array;
  readonly #markBytes: number;
  readonly #unitBytes: number;
  readonly #decoder: TextDecoder;

  constructor(bytes: Uint8Array, readonly encoding: string) {
    const mark = BYTE_ORDER_MARKS[encoding] ?? "";
    this.#bytes = bytes;
    this.#markBytes = startsWith(bytes, mark) ? mark.length : 0;
    this.#unitBytes = encoding.startsWith("utf-16") ? 2 : 1;
    this.#decoder = new TextDecoder(encoding, { ignoreBOM: true });
    const body = bytes.subarray(this.#markBytes);
    this.units = this.#unitBytes === 2 ? narrowed(body, encoding) : masked(body, encoding);
  }

  /** The text of a span of `units`. */
  text(start: number, end: number): string {
    return this.#decoder.decode(this.#bytes.subarray(this.#offset(start), this.#offset(end)));
  }

  /** The file's bytes after `splices`, which are in order and do not overlap. */
  spliced(splices: readonly Splice[]): Uint8Array[] {
    const parts: Uint8Array[] = [];
    let copied = 0;
    for (const { start, end, text } of splices) {
      parts.push(this.#bytes.subarray(copied, this.#offset(start)), this.#encode(text));
      copied = this.#offset(end);
    }
    return [...parts, this.#bytes.subarray(copied)];
  }

  #offset(unit: number): number {
    return this.#markBytes + unit * this.#unitBytes;
  }

  #encode(text: string): Uint8Array {
    const bytes = encodeText(text, this.encoding);
    if (bytes !== undefined) return bytes;
    throw new OddrowError(
      `Cannot write ${quoted(text)} in ${this.encoding}, the encoding of the input. ` +
        "Change that correction, or save the input as UTF-8 first.",
    );
  }
}

function narrowed(utf16: Uint8Array, encoding: string): Uint8Array {
  const [low, high] = encoding === "utf-16le" ? [0, 1] : [1, 0];
  return new Uint8Array(Math.floor(utf16.length / 2))
    .map((_, unit) => utf16[2 * unit + high] === 0 ? utf16[2 * unit + low] : NOT_ASCII);
}

/** In East Asian code pages, the second byte of a character may be that of `|` or `\`. */
function masked(bytes: Uint8Array, encoding: string): Uint8Array {
  const isLead = leadByteTest(encoding);
  if (isLead === undefined) return bytes;
  const units = new Uint8Array(bytes);
  for (let at = 0; at < units.length; at++) {
    if (isLead(units[at]) && units[at + 1] >= "0".charCodeAt(0)) units[++at] = NOT_ASCII;
  }
  return units;
}
