/**
 * Hashes of rows and keys. Histories store them, so they must never change: that is why they share
 * no code with the hashes that a run uses and forgets.
 *
 * @module
 */
import { createHash } from "node:crypto";
import type { Column } from "../../schema/frame.ts";
import { sorted } from "../../stats/summary.ts";

/** MurmurHash3's finaliser, on a hash and one more word. */
function mix(hash: number, word: number): number {
  let mixed = Math.imul(hash ^ (hash >>> 15), 0x2c1b3c6d) ^ word;
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

function mixText(hash: number, text: string): number {
  for (let i = 0; i < text.length; i++) hash = mix(hash, text.charCodeAt(i));
  return hash;
}

/** Adds each cell's hash to its row's. A sum is the same in any order of the columns. */
function addCells(sums: Uint32Array, column: Column, lane: number): void {
  const seed = mixText(lane, column.name);
  if (column.role === "category") {
    const byLevel = Int32Array.from(column.levels, (level) => mixText(seed, level));
    column.codes.forEach((code, row) => sums[row] += code < 0 ? 0 : byLevel[code]);
    return;
  }
  const { values, invalid } = column;
  const words = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  for (let row = 0; row < values.length; row++) {
    if (!Number.isNaN(values[row])) sums[row] += mix(mix(seed, words[2 * row]), words[2 * row + 1]);
  }
  for (const [row, text] of invalid) sums[row] += mixText(seed, text);
}

/**
 * The hashes of the parsed rows, ascending. Each has 53 bits, which a double holds exactly. A row
 * with no value at all has the hash 0.
 */
export function sortedHashes(columns: readonly Column[], rows: number): Float64Array {
  const [high, low] = [1, 2].map((lane) => {
    const sums = new Uint32Array(rows);
    for (const column of columns) addCells(sums, column, lane);
    return sums;
  });
  return sorted(
    new Float64Array(rows).map((_, row) => (high[row] >>> 11) * 2 ** 32 + low[row]),
  );
}

/** Each of the ascending `hashes` once. */
export function distinct(hashes: Float64Array): Float64Array {
  return hashes.filter((hash, at) => hash !== hashes[at - 1]);
}

/** One name for a set of rows, from their ascending hashes. */
export function contentOf({ buffer, byteOffset, byteLength }: Float64Array): string {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength);
  return createHash("sha256").update(bytes).digest("hex").slice(0, 16);
}

/** Marks each of `hashes` that is among `others`. Both are ascending. Gives how many are newly marked. */
export function markShared(hashes: Float64Array, others: Float64Array, marks: Uint8Array): number {
  let marked = 0;
  for (let i = 0, j = 0; i < hashes.length && j < others.length;) {
    if (hashes[i] > others[j]) j++;
    else {
      if (hashes[i] === others[j] && marks[i] === 0) marked += marks[i] = 1;
      i++;
    }
  }
  return marked;
}
