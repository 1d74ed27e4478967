import { POWERS_OF_TEN } from "../arrow/plain_numbers.ts";
import { withDecimals } from "../arrow/texts.ts";

const [COMMA, LF, QUOTE, MINUS, POINT, ZERO] = [...',\n"-.0'].map((c) => c.charCodeAt(0));
/** Semicolons and tabs are quoted too, or a spreadsheet that splits at them would find formulas. */
const NEEDS_QUOTES = new Uint8Array(256).map((_, byte) =>
  +'",\r\n;\t'.includes(String.fromCharCode(byte))
);
/** The most decimals of a number that is written digit by digit. */
const MOST_DECIMALS = 4;
/** Room for the digits of a 32-bit integer, a sign, a point and a zero before it. */
const NUMBER_BYTES = 16;

const encoder = new TextEncoder();

/** Whole lines of a CSV file. */
export interface Lines {
  readonly bytes: Uint8Array;
  /** Where each one starts, and then where the last ends. */
  readonly starts: Uint32Array;
}

/** Gathers the lines of a CSV file as bytes, and quotes the cells that need it. */
export class LineBuffer {
  #bytes = new Uint8Array(2 ** 12);
  #starts = [0];
  /** The bytes so far. */
  length = 0;

  /** Adds the cell that lies between `start` and `end` in some UTF-8 text. */
  addBytes(source: Uint8Array, start: number, end: number): void {
    const bytes = this.#reserve(2 * (end - start) + 2);
    let at = this.length;
    let special = 0;
    for (let from = start; from < end; from++) special |= NEEDS_QUOTES[bytes[at++] = source[from]];
    if (special) {
      at = this.length;
      bytes[at++] = QUOTE;
      for (let from = start; from < end; from++) {
        if ((bytes[at++] = source[from]) === QUOTE) bytes[at++] = QUOTE;
      }
      bytes[at++] = QUOTE;
    }
    this.length = at;
  }

  /** Adds a cell of text. */
  addText(text: string): void {
    const bytes = this.#reserve(text.length);
    for (let i = 0; i < text.length; i++) {
      const code = bytes[this.length + i] = text.charCodeAt(i);
      if (code < 128 && !NEEDS_QUOTES[code]) continue;
      const encoded = encoder.encode(text);
      return this.addBytes(encoded, 0, encoded.length);
    }
    this.length += text.length;
  }

  /** Adds the shortest text of a number, padded with zeros to at least `decimals` decimals. */
  addNumber(value: number, decimals: number): void {
    const size = Math.abs(value);
    for (let places = decimals; places <= MOST_DECIMALS && !Object.is(value, -0); places++) {
      const digits = (size * POWERS_OF_TEN[places] + 0.5) | 0;
      if (digits / POWERS_OF_TEN[places] === size) {
        return this.#addDigits(value < 0, digits, places);
      }
    }
    this.addText(withDecimals(value, decimals));
  }

  /** Ends a cell that is not the last of its line. */
  nextCell(): void {
    this.#reserve(1)[this.length++] = COMMA;
  }

  /** Ends a line. An empty one would be no row, so it gets a pair of quotes. */
  endLine(): void {
    const bytes = this.#reserve(3);
    if (this.length === this.#starts.at(-1)) bytes.fill(QUOTE, this.length, this.length += 2);
    bytes[this.length++] = LF;
    this.#starts.push(this.length);
  }

  /** The lines so far. The buffer then starts again. */
  take(): Lines {
    const lines = {
      bytes: this.#bytes.slice(0, this.length),
      starts: new Uint32Array(this.#starts),
    };
    [this.length, this.#starts] = [0, [0]];
    return lines;
  }

  #addDigits(negative: boolean, digits: number, places: number): void {
    const bytes = this.#reserve(NUMBER_BYTES);
    if (negative) bytes[this.length++] = MINUS;
    let count = places + 1;
    while (digits >= POWERS_OF_TEN[count]) count++;
    let at = this.length += count + (places > 0 ? 1 : 0);
    for (let written = 0, left = digits; written < count; written++, left = (left / 10) | 0) {
      if (written === places && places > 0) bytes[--at] = POINT;
      bytes[--at] = ZERO + left % 10;
    }
  }

  #reserve(more: number): Uint8Array {
    if (this.length + more > this.#bytes.length) {
      const larger = new Uint8Array(2 * (this.length + more));
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    return this.#bytes;
  }
}
