import { type Data, DataType, type Field } from "apache-arrow";
import { presence } from "../../io/arrow/bits.ts";
import { type ArrowColumn, lengthOf } from "../../io/arrow/columns.ts";
import { FNV_PRIME, hashBytes } from "../../io/arrow/distinct.ts";
import { plainData } from "../../io/arrow/gather.ts";
import { textReader } from "../../io/arrow/texts.ts";
import { filter, forEach } from "../../stats/loops.ts";
import { hashText, mixHash } from "../../stats/random.ts";
import { range } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";

/** By byte, its small letter, or 0 for white space. */
const FOLDED = Uint8Array.from(
  range(256),
  (byte) => byte <= 32 ? 0 : byte >= 65 && byte <= 90 ? byte + 32 : byte,
);

/** Like `hashBytes`, without regard to spaces and to the case of ASCII letters. */
function hashFolded(bytes: Uint8Array, start: number, end: number, seed: number): number {
  let hash = seed;
  for (let at = start; at < end; at++) {
    const byte = FOLDED[bytes[at]];
    if (byte > 0) hash = Math.imul(hash ^ byte, FNV_PRIME);
  }
  return hash;
}

function pieceHasher(
  field: Field,
  piece: Data,
  seed: number,
  fold: boolean,
): (index: number) => number {
  const { type, values, valueOffsets } = piece;
  if (DataType.isUtf8(type)) {
    const hash = fold ? hashFolded : hashBytes;
    return (index) =>
      mixHash(seed, hash(values, valueOffsets[index], valueOffsets[index + 1], seed));
  }
  const width = values?.BYTES_PER_ELEMENT;
  if (
    width >= 4 && (DataType.isInt(type) || DataType.isFloat(type) || DataType.isTimestamp(type))
  ) {
    const words = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
    return width === 4
      ? (index) => mixHash(seed, words[index])
      : (index) => mixHash(mixHash(seed, words[2 * index]), words[2 * index + 1]);
  }
  const read = textReader(field, piece);
  return (index) => hashText(read(index)!, seed);
}

/**
 * By row, a hash of a cell as it is stored, without parsing it. An empty cell has 0. With `fold`, texts
 * that differ only in case and spaces have the same.
 */
export function* cellHashes(column: ArrowColumn, fold = false): Work<Uint32Array> {
  const hashes = new Uint32Array(lengthOf(column));
  const seed = hashText(column.field.name);
  let row = 0;
  for (const piece of column.pieces.map(plainData)) {
    const [hash, present] = [pieceHasher(column.field, piece, seed, fold), presence(piece)];
    const empty = DataType.isNull(piece.type);
    for (let i = 0; i < piece.length; i++, row++) if (!empty && present(i)) hashes[row] = hash(i);
    yield;
  }
  return hashes;
}

/** How many pairs of the `hashes` are equal. It sorts them. */
export function equalPairs(hashes: Uint32Array): number {
  let [pairs, run] = [0, 0];
  hashes.sort().forEach((hash, at) => pairs += run = hash === hashes[at - 1] ? run + 1 : 0);
  return pairs;
}

/** The rows whose hash another row has too, and how many of them are not the first with it. */
function* sharingRows(hashes: Uint32Array): Work<{ rows: Uint32Array; repeats: number }> {
  // An open-addressed table of first rows plus 1, at most half full.
  const slots = new Uint32Array(2 ** Math.ceil(Math.log2(2 * hashes.length + 1)));
  const shares = new Uint8Array(hashes.length);
  const mask = slots.length - 1;
  let repeats = hashes.length;
  yield* forEach(hashes.length, 1, (row) => {
    let slot = hashes[row] & mask;
    while (slots[slot] > 0 && hashes[slots[slot] - 1] !== hashes[row]) slot = (slot + 1) & mask;
    if (slots[slot] === 0) {
      slots[slot] = row + 1;
      repeats--;
    } else shares[row] = shares[slots[slot] - 1] = 1;
  });
  return { rows: yield* filter(range(hashes.length), 1, (row) => shares[row] === 1), repeats };
}

/** How many rows have an earlier one's hash, and how many different hashes they have. */
export function* countRepeats(hashes: Uint32Array): Work<{ repeats: number; originals: number }> {
  const { rows, repeats } = yield* sharingRows(hashes);
  return { repeats, originals: rows.length - repeats };
}

/** For each row that repeats an earlier one, the first such row. `textOf` confirms equal hashes. */
export function* repeatsOf(
  hashes: Uint32Array,
  textOf: (row: number) => string | undefined,
): Work<Map<number, number>> {
  const { rows } = yield* sharingRows(hashes);
  const [firsts, repeats] = [new Map<string, number>(), new Map<number, number>()];
  yield* forEach(rows.length, 1, (at) => {
    const [row, text] = [rows[at], textOf(rows[at])];
    if (text === undefined) return;
    if (firsts.has(text)) repeats.set(row, firsts.get(text)!);
    else firsts.set(text, row);
  });
  return repeats;
}
