import { joinBytes } from "../files/source.ts";
import { checkColumnCount, MAX_ROW_BYTES, rowTooLong } from "../limits.ts";

/** How cells are set apart. */
export interface Dialect {
  readonly delimiter: string;
  /** Whether a quote inside quotes may be written `\"`, besides `""`. */
  readonly backslashes?: boolean;
}

const [LF, CR, SPACE, QUOTE, BACKSLASH] = [...'\n\r "\\'].map((c) => c.charCodeAt(0));

/** More bytes must come before the end of the record is known. */
const INCOMPLETE = -1;
/** The cell opens a quote, but does not end where that quote closes. */
const MISQUOTED = -2;

/** A spreadsheet may write a separator for each of its columns, even those that are empty. */
const MAX_WIDTH = 16_384;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/**
 * Splits UTF-8 text into records and cells (RFC 4180, with any line end), without copying it.
 * A cell whose quotes do not add up is taken literally, so it never swallows the rows after it.
 */
export class Scanner {
  /** The text in which the current record lies. */
  bytes: Uint8Array = new Uint8Array(0);
  /** Where each cell of the current record starts and ends, inside its quotes if it has any. */
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  /** Whether each cell holds escaped quotes, which only {@linkcode Scanner.text} undoes. */
  readonly escaped: boolean[] = [];
  /** The cells in the current record. */
  width = 0;
  /** The line on which the current record starts. */
  line = 0;
  /** Whether the current record has a cell that was taken literally. */
  misquoted = false;
  /** Whether the text ends before the current record has a line end. */
  unterminated = false;

  readonly #delimiter: number;
  readonly #escape: number;
  #position = 0;
  #nextLine = 1;
  #quotedLines = 0;
  #ended = false;

  constructor({ delimiter, backslashes }: Dialect) {
    this.#delimiter = delimiter.charCodeAt(0);
    this.#escape = backslashes ? BACKSLASH : QUOTE;
  }

  /** Adds text. Call {@linkcode Scanner.next} until it returns false before adding more. */
  feed(block: Uint8Array): void {
    const rest = this.bytes.subarray(this.#position);
    if (rest.length > MAX_ROW_BYTES) throw rowTooLong(this.#nextLine);
    this.bytes = joinBytes([rest, block]);
    this.#position = 0;
  }

  /** Declares that no more text will come. */
  end(): void {
    this.#ended = true;
  }

  /** Moves to the next record, if the text so far holds all of it. */
  next(): boolean {
    const { bytes } = this;
    let at = this.#position;
    if (at >= bytes.length) return false;
    this.width = this.#quotedLines = 0;
    this.misquoted = false;
    for (;; at++) {
      at = this.#scanCell(at);
      if (at === INCOMPLETE) return false;
      this.width++;
      if (bytes[at] !== this.#delimiter) break;
      if (this.width > MAX_WIDTH) checkColumnCount(this.width);
    }
    const mayGoOn = at >= bytes.length || (bytes[at] === CR && at + 1 === bytes.length);
    if (mayGoOn && !this.#ended) return false;
    this.unterminated = at >= bytes.length;
    this.#position = at + (bytes[at] === CR && bytes[at + 1] === LF ? 2 : 1);
    this.line = this.#nextLine;
    this.#nextLine += 1 + this.#quotedLines;
    return true;
  }

  /** The text of a cell of the current record. */
  text(cell: number): string {
    const raw = decoder.decode(this.bytes.subarray(this.starts[cell], this.ends[cell]));
    if (!this.escaped[cell]) return raw;
    return this.#escape === QUOTE
      ? raw.replaceAll('""', '"')
      : raw.replace(/\\(["\\])|"(")/g, "$1$2");
  }

  /** The lines that the current record spans. */
  get lines(): number {
    return 1 + this.#quotedLines;
  }

  /** The cells of the current record up to the last that holds more than white space. */
  get filledWidth(): number {
    for (let cell = this.width - 1; cell >= 0; cell--) {
      for (let at = this.starts[cell]; at < this.ends[cell]; at++) {
        if (this.bytes[at] > SPACE) return cell + 1;
      }
    }
    return 0;
  }

  /** Notes the cell that starts at `start`, and returns where its delimiter or line end lies. */
  #scanCell(start: number): number {
    const { bytes } = this;
    const delimiter = this.#delimiter;
    let at = this.#skipSpaces(start);
    if (bytes[at] === QUOTE) {
      const end = this.#scanQuoted(at + 1);
      if (end !== MISQUOTED) return end;
      this.misquoted = true;
    }
    for (; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === delimiter || byte === LF || byte === CR) break;
    }
    this.#note(start, at, false);
    return at;
  }

  #scanQuoted(start: number): number {
    const { bytes } = this;
    let escaped = false;
    let lines = 0;
    for (let at = start; at < bytes.length; at++) {
      const byte = bytes[at];
      if (byte === LF || (byte === CR && bytes[at + 1] !== LF)) lines++;
      if (byte !== QUOTE && byte !== this.#escape) continue;
      if (byte === BACKSLASH || bytes[at + 1] === QUOTE) {
        escaped = true;
        at++;
        continue;
      }
      const end = this.#skipSpaces(at + 1);
      const next = end < bytes.length ? bytes[end] : LF;
      if (next !== this.#delimiter && next !== LF && next !== CR) return MISQUOTED;
      this.#quotedLines += lines;
      this.#note(start, at, escaped);
      return end;
    }
    return this.#ended ? MISQUOTED : INCOMPLETE;
  }

  #skipSpaces(start: number): number {
    let at = start;
    while (this.bytes[at] === SPACE && this.#delimiter !== SPACE) at++;
    return at;
  }

  #note(start: number, end: number, escaped: boolean): void {
    this.starts[this.width] = start;
    this.ends[this.width] = end;
    this.escaped[this.width] = escaped;
  }
}
