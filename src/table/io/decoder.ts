import { isAscii } from "node:buffer";
import { OddrowError, UsageError } from "../../errors.ts";
import { formatNumber } from "../../text/numbers.ts";
import { type Blocks, startsWith } from "./source.ts";

const FALLBACK = "windows-1252";

/** Turns text in any encoding into UTF-8 without a byte-order mark. */
export class Decoder {
  /** Unset while all is ASCII, which reads the same in UTF-8 and in the Windows code pages. */
  #decoder?: TextDecoder;
  #guessedFrom?: string;

  /** Goes by the `stated` encoding, or else by the start of the text. */
  constructor(head: Uint8Array, stated?: string) {
    const label = stated === undefined ? evidentEncoding(head) : standardLabel(stated, head);
    if (label === undefined) return;
    try {
      this.#decoder = new TextDecoder(label, { fatal: true });
    } catch {
      throw new UsageError(
        `Unknown encoding "${label}". Give one such as utf-8, utf-16le, windows-1250 or shift_jis.`,
      );
    }
  }

  /** The encoding, as far as the text so far shows it. */
  get encoding(): string {
    return this.#decoder?.encoding ?? "utf-8";
  }

  /** What the user should know about the guess. */
  get notes(): string[] {
    if (this.#guessedFrom === undefined) return [];
    return [
      `The file is not UTF-8, so it was read as ${FALLBACK}. ` +
      `If "${this.#guessedFrom}" looks wrong, name its code page with --encoding.`,
    ];
  }

  /** The text of `blocks` in UTF-8. A character never spans two of the blocks returned. */
  async *decode(blocks: Blocks): Blocks {
    const encoder = new TextEncoder();
    let line = 1;
    for await (const block of blocks) {
      if (this.#decoder === undefined && !isAscii(block)) this.#decoder = this.#guess(block);
      const text = this.#decoder ? encoder.encode(this.#decodeBlock(line, block)) : block;
      for (let at = -1; (at = text.indexOf(10, at + 1)) >= 0;) line++;
      yield text;
    }
    this.#decodeBlock(line);
  }

  /** Decodes the block that starts on `line`; without one, checks that no character is cut off. */
  #decodeBlock(line: number, block?: Uint8Array): string | undefined {
    try {
      return this.#decoder?.decode(block, { stream: block !== undefined });
    } catch {
      const [sound] = new TextDecoder(this.encoding).decode(block).replace(/^\ufffd+/, "")
        .split("\ufffd", 1);
      const where = formatNumber(line + sound.split("\n").length - 1);
      throw new OddrowError(
        `Line ${where} is not valid ${this.encoding}. ` +
          `Repair it, or name the file's encoding, as in --encoding ${FALLBACK}.`,
      );
    }
  }

  /** A code page almost never forms a UTF-8 sequence by chance, so a few of those settle it. */
  #guess(block: Uint8Array): TextDecoder {
    const text = new TextDecoder().decode(block, { stream: true });
    const invalid = text.match(/\ufffd/g)?.length ?? 0;
    const valid = text.match(/[\u0080-\ufffc]/g)?.length ?? 0;
    if (valid >= invalid || !hasInvalidUtf8(block)) {
      return new TextDecoder("utf-8", { fatal: true });
    }
    const decoder = new TextDecoder(FALLBACK);
    const first = block.findIndex((byte) => byte > 127);
    const around = decoder.decode(block.subarray(Math.max(0, first - 15), first + 15));
    this.#guessedFrom = around.match(/\w*[\u0080-\uffff][\w\u0080-\uffff]*/)![0];
    return decoder;
  }
}

function hasInvalidUtf8(block: Uint8Array): boolean {
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(block, { stream: true });
    return false;
  } catch {
    return true;
  }
}

/** Also accepts the names that Python gives to encodings, since users have those to hand. */
function standardLabel(stated: string, head: Uint8Array): string {
  const label = stated.toLowerCase();
  if (/^utf[-_]?16$/.test(label)) return evidentEncoding(head) ?? "utf-16le";
  return label.replace(/^utf[-_]?8-sig$/, "utf-8").replace(/^latin[-_]1$/, "latin1");
}

/** The encoding that a byte-order mark gives away, or the zero bytes of UTF-16 without one. */
function evidentEncoding(head: Uint8Array): string | undefined {
  if (startsWith(head, "\xff\xfe\0\0") || startsWith(head, "\0\0\xfe\xff")) {
    throw new OddrowError("The file is in UTF-32, which cannot be read. Save it as UTF-8.");
  }
  if (startsWith(head, "\xef\xbb\xbf")) return "utf-8";
  if (startsWith(head, "\xff\xfe")) return "utf-16le";
  if (startsWith(head, "\xfe\xff")) return "utf-16be";
  const start = head.subarray(0, 1024);
  const zeros = [0, 0];
  start.forEach((byte, i) => zeros[i % 2] += Number(byte === 0));
  if (Math.max(...zeros) <= start.length / 8 + 4 * Math.min(...zeros)) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}
