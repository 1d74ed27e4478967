import { type Data, DataType, type Field } from "apache-arrow";
import { presence } from "../../io/arrow/bits.ts";
import { type ArrowColumn, lengthOf } from "../../io/arrow/columns.ts";
import { hashBytes } from "../../io/arrow/distinct.ts";
import { plainData } from "../../io/arrow/gather.ts";
import { textReader } from "../../io/arrow/texts.ts";
import { hashText, mixHash } from "../../stats/random.ts";

function pieceHasher(field: Field, piece: Data, seed: number): (index: number) => number {
  const { type, values, valueOffsets } = piece;
  const isText = DataType.isUtf8(type);
  if (!isText && !DataType.isInt(type) && !DataType.isFloat(type) && !DataType.isTimestamp(type)) {
    const read = textReader(field, piece);
    return (index) => hashText(read(index)!, seed);
  }
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const width = values.BYTES_PER_ELEMENT;
  return (index) => {
    const end = isText ? valueOffsets[index + 1] : (index + 1) * width;
    return mixHash(seed, hashBytes(bytes, isText ? valueOffsets[index] : end - width, end, seed));
  };
}

/** By row, a hash of a cell as it is stored, without parsing it. An empty cell has 0. */
export function cellHashes(column: ArrowColumn): Uint32Array {
  const hashes = new Uint32Array(lengthOf(column));
  const seed = hashText(column.field.name);
  let row = 0;
  for (const piece of column.pieces.map(plainData)) {
    const [hash, present] = [pieceHasher(column.field, piece, seed), presence(piece)];
    const empty = DataType.isNull(piece.type);
    for (let i = 0; i < piece.length; i++, row++) if (!empty && present(i)) hashes[row] = hash(i);
  }
  return hashes;
}

/** How many pairs of the `hashes` are equal. It sorts them. */
export function equalPairs(hashes: Uint32Array): number {
  let [pairs, run] = [0, 0];
  hashes.sort().forEach((hash, at) => pairs += run = hash === hashes[at - 1] ? run + 1 : 0);
  return pairs;
}

/** For each row that repeats an earlier one, the first such row. `textOf` confirms equal hashes. */
export function repeatsOf(
  hashes: Uint32Array,
  textOf: (row: number) => string | undefined,
): Map<number, number> {
  const shared = new Set(hashes.slice().sort().filter((hash, at, all) => hash === all[at - 1]));
  const [firsts, repeats] = [new Map<string, number>(), new Map<number, number>()];
  for (let row = 0; row < hashes.length && shared.size > 0; row++) {
    const text = shared.has(hashes[row]) ? textOf(row) : undefined;
    if (text === undefined) continue;
    if (firsts.has(text)) repeats.set(row, firsts.get(text)!);
    else firsts.set(text, row);
  }
  return repeats;
}
