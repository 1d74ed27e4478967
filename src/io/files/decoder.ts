import { isAscii, isUtf8 } from "node:buffer";
import { OddrowError } from "../../errors.ts";
import { formatNumber } from "../../text/numbers.ts";
import { chooseEncoding } from "./encodings.ts";
import { LineWarning } from "./warnings.ts";
import { PAUSE } from "./pauses.ts";
import { type Blocks, joinBytes, startsWith } from "./source.ts";
import { surveyUtf8, wholeLength } from "./utf8.ts";

const FALLBACK = "windows-1252";
/** Text with any character in UTF-8 may have this many more invalid bytes, and still be UTF-8. */
const FEW_BYTES = 8;
const encoder = new TextEncoder();

/** Turns text in any encoding into UTF-8 without a byte-order mark. */
export class Decoder {
  /** Unset while all is ASCII, which reads the same in UTF-8 and in the Windows code pages. */
  #decoder?: TextDecoder;
  #guessedFrom?: string;
  /** The line on which the next block starts. */
  #line = 1;
  readonly #mixed = new LineWarning(
    "with bytes that are not UTF-8",
    `those are read as ${FALLBACK}. If the whole file is in a code page, name it with --encoding`,
  );

  /** Goes by the `stated` encoding, or else by the start of the text. */
  constructor(head: Uint8Array, readonly stated?: string) {
    this.#decoder = chooseEncoding(head, stated);
  }

  /** The encoding, as far as the text so far shows it. */
  get encoding(): string {
    return this.#decoder?.encoding ?? "utf-8";
  }

  /** What the user should know about the guess. */
  get notes(): string[] {
    if (this.#guessedFrom === undefined) return this.#mixed.notes;
    return [
      `The file is not UTF-8, so it was read as ${FALLBACK}. ` +
      `If "${this.#guessedFrom}" looks wrong, name its code page with --encoding.`,
    ];
  }

  /** The text of `blocks` in UTF-8. A character never spans two of the blocks returned. */
  async *decode(blocks: Blocks): Blocks {
    let rest: Uint8Array | undefined;
    for await (const next of blocks) {
      if (next === PAUSE) {
        yield PAUSE;
        continue;
      }
      const marked = !rest && this.encoding === "utf-8" && startsWith(next, "\xef\xbb\xbf");
      const block = rest?.length ? joinBytes([rest, next]) : next.subarray(marked ? 3 : 0);
      const length = wholeLength(block);
      rest = block.subarray(length);
      yield this.#convert(block.subarray(0, length), false);
    }
    if (rest) yield this.#convert(rest, true);
  }

  #convert(block: Uint8Array, last: boolean): Uint8Array {
    if (this.#decoder === undefined && !isAscii(block)) this.#decoder = this.#guess(block);
    let text = block;
    if (this.encoding !== "utf-8") text = this.#transcode(block, last);
    else if (!isUtf8(block)) text = this.stated ? this.#refuse(block) : this.#repair(block);
    this.#line += lineBreaks(text);
    return text;
  }

  #transcode(block: Uint8Array, last: boolean): Uint8Array {
    try {
      return encoder.encode(this.#decoder!.decode(block, { stream: !last }));
    } catch {
      this.#refuse(block);
    }
  }

  #refuse(block: Uint8Array): never {
    const [sound] = new TextDecoder(this.encoding).decode(block).replace(/^\ufffd+/, "")
      .split("\ufffd", 1);
    const where = formatNumber(this.#line + sound.split("\n").length - 1);
    throw new OddrowError(
      `Line ${where} is not valid ${this.encoding}. Repair it, or name another --encoding.`,
    );
  }

  /** Exports that were joined or edited on two systems hold a few bytes of a code page. */
  #repair(block: Uint8Array): Uint8Array {
    const fallback = new TextDecoder(FALLBACK);
    const parts: Uint8Array[] = [];
    let [start, line] = [0, this.#line];
    for (const at of surveyUtf8(block).invalid) {
      const sound = block.subarray(start, at);
      this.#mixed.add(line += lineBreaks(sound));
      parts.push(sound, encoder.encode(fallback.decode(block.subarray(at, start = at + 1))));
    }
    return joinBytes([...parts, block.subarray(start)]);
  }

  /** A code page almost never forms a UTF-8 sequence by chance, so a few of those settle it. */
  #guess(block: Uint8Array): TextDecoder {
    const { valid, invalid } = isUtf8(block) ? { valid: 0, invalid: [] } : surveyUtf8(block);
    if (invalid.length <= valid + (valid > 0 ? FEW_BYTES : 0)) return new TextDecoder();
    const decoder = new TextDecoder(FALLBACK);
    const around = decoder.decode(block.subarray(Math.max(0, invalid[0] - 15), invalid[0] + 15));
    this.#guessedFrom = around.match(/\w*[\u0080-\uffff][\w\u0080-\uffff]*/)![0];
    return decoder;
  }
}

function lineBreaks(text: Uint8Array): number {
  let count = 0;
  for (let at = -1; (at = text.indexOf(10, at + 1)) >= 0;) count++;
  return count;
}
