import { type Data, DataType } from "apache-arrow";
import { presence } from "./bits.ts";
import { type ArrowColumn, lengthOf } from "./columns.ts";
import { textReader } from "./texts.ts";

/** A column's cells, as codes of its different texts. */
export interface DistinctTexts {
  /** By row, an index into `texts`, or -1 for a null. */
  readonly codes: Int32Array;
  /** In the order in which they first appear. */
  readonly texts: readonly string[];
}

/** The multiplier of the 32-bit FNV hashes. */
export const FNV_PRIME = 16_777_619;

/** The FNV-1a hash of the bytes from `start` up to `end`. */
export function hashBytes(bytes: Uint8Array, start: number, end: number, seed: number): number {
  let hash = seed;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ bytes[at], FNV_PRIME);
  return hash;
}

/**
 * Numbers byte strings in the order in which they first come. Unlike a `Map`, it needs no string to
 * be made of a cell that it has seen before.
 */
class BytesIndex {
  /** An open-addressed table of codes plus 1, at most half full. */
  #slots = new Int32Array(16);
  readonly #hashes: number[] = [];
  /** By code, where its bytes first lay. */
  readonly #sources: Uint8Array[] = [];
  readonly #starts: number[] = [];
  readonly #lengths: number[] = [];

  /** The code of some bytes. New ones get the next code. */
  codeOf(bytes: Uint8Array, start: number, end: number): number {
    // Small integers are stored unboxed.
    const hash = hashBytes(bytes, start, end, FNV_PRIME) >>> 2;
    const mask = this.#slots.length - 1;
    let slot = hash & mask;
    for (; this.#slots[slot] > 0; slot = (slot + 1) & mask) {
      const code = this.#slots[slot] - 1;
      if (this.#hashes[code] === hash && this.#matches(code, bytes, start, end)) return code;
    }
    this.#sources.push(bytes);
    this.#starts.push(start);
    this.#lengths.push(end - start);
    const count = this.#slots[slot] = this.#hashes.push(hash);
    if (2 * count > mask) this.#grow();
    return count - 1;
  }

  #matches(code: number, bytes: Uint8Array, start: number, end: number): boolean {
    if (this.#lengths[code] !== end - start) return false;
    const source = this.#sources[code];
    for (let at = start, other = this.#starts[code]; at < end; at++, other++) {
      if (bytes[at] !== source[other]) return false;
    }
    return true;
  }

  #grow(): void {
    const slots = this.#slots = new Int32Array(4 * this.#slots.length);
    const mask = slots.length - 1;
    this.#hashes.forEach((hash, code) => {
      let slot = hash & mask;
      while (slots[slot] > 0) slot = (slot + 1) & mask;
      slots[slot] = code + 1;
    });
  }
}

/** Finds the different texts of a column. */
export function distinctTexts(column: ArrowColumn): DistinctTexts {
  const codes = new Int32Array(lengthOf(column));
  const texts: string[] = [];
  const [byBytes, byText] = [new BytesIndex(), new Map<string, number>()];
  const isText = column.pieces.every(({ type }) => DataType.isUtf8(type));

  const addBytes = (piece: Data, first: number): void => {
    const { values, valueOffsets, length } = piece;
    const present = presence(piece);
    let read: ((index: number) => string | null) | undefined;
    for (let i = 0; i < length; i++) {
      const code = present(i) ? byBytes.codeOf(values, valueOffsets[i], valueOffsets[i + 1]) : -1;
      if (code === texts.length) texts.push((read ??= textReader(column.field, piece))(i)!);
      codes[first + i] = code;
    }
  };
  const addTexts = (piece: Data, first: number): void => {
    const read = textReader(column.field, piece);
    for (let i = 0; i < piece.length; i++) {
      const text = read(i);
      if (text !== null && !byText.has(text)) byText.set(text, texts.push(text) - 1);
      codes[first + i] = text === null ? -1 : byText.get(text)!;
    }
  };
  let first = 0;
  for (const piece of column.pieces) {
    (isText ? addBytes : addTexts)(piece, first);
    first += piece.length;
  }
  return { codes, texts };
}
