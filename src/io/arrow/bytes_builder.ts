import { type Binary, Data, Utf8 } from "apache-arrow";
import { newBitmap, setBit } from "./bits.ts";

const encoder = new TextEncoder();

/** Builds a piece of a text or binary column straight from bytes, with no string in between. */
export class BytesBuilder {
  readonly #offsets: Int32Array;
  readonly #present: Uint8Array;
  #bytes: Uint8Array;
  #length = 0;

  /** Makes room for up to `rows` cells. */
  constructor(rows: number) {
    this.#offsets = new Int32Array(rows + 1);
    this.#present = newBitmap(rows);
    this.#bytes = new Uint8Array(rows * 8);
  }

  /** Adds the cell that lies between `start` and `end` in `source`. */
  add(source: Uint8Array, start = 0, end = source.length): void {
    let at = this.#offsets[this.#length];
    const bytes = this.#reserve(at + end - start);
    if (end - start > 64) {
      bytes.set(source.subarray(start, end), at);
      at += end - start;
    } else {
      for (let from = start; from < end; from++) bytes[at++] = source[from];
    }
    this.#close(at);
  }

  /** Adds a cell of text, or a null. */
  addText(text: string | null): void {
    if (text === null) return this.addNull();
    let at = this.#offsets[this.#length];
    const bytes = this.#reserve(at + text.length);
    for (let i = 0; i < text.length; i++) {
      const code = text.charCodeAt(i);
      if (code > 127) return this.add(encoder.encode(text));
      bytes[at++] = code;
    }
    this.#close(at);
  }

  /** Adds a null. */
  addNull(): void {
    this.#offsets[this.#length + 1] = this.#offsets[this.#length];
    this.#length++;
  }

  /** The cells so far, in buffers of their own. The builder then starts again. */
  finish(type: Utf8 | Binary = new Utf8()): Data {
    const length = this.#length;
    const offsets = this.#offsets.slice(0, length + 1);
    const bytes = this.#bytes.slice(0, offsets[length]);
    const present = this.#present.slice();
    this.#present.fill(0);
    this.#length = 0;
    return new Data(type, 0, length, -1, [offsets, bytes, present]);
  }

  #close(end: number): void {
    setBit(this.#present, this.#length);
    this.#offsets[++this.#length] = end;
  }

  #reserve(size: number): Uint8Array {
    if (size > this.#bytes.length) {
      const larger = new Uint8Array(size * 2);
      larger.set(this.#bytes);
      this.#bytes = larger;
    }
    return this.#bytes;
  }
}
