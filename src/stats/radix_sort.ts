/**
 * A stable radix sort of doubles, least significant byte first. On long arrays it is several times
 * as fast as the built-in sort.
 *
 * @module
 */
import type { Work } from "../work.ts";

const DIGITS = 256;
const BYTES = Float64Array.BYTES_PER_ELEMENT;

/** Values to sort, and perhaps an index for each that moves with it. */
export interface Sortable {
  readonly values: Float64Array;
  readonly indices?: Uint32Array;
}

/** Moves `from` to `into` in the order of byte `place`, unless all values have the same one there. */
function sortByByte({ values, indices }: Sortable, into: Sortable, place: number): boolean {
  const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
  const next = new Int32Array(DIGITS + 1);
  for (let at = place; at < bytes.length; at += BYTES) next[bytes[at] + 1]++;
  if (next[bytes[place] + 1] === values.length) return false;
  for (let digit = 1; digit < DIGITS; digit++) next[digit] += next[digit - 1];
  const { values: movedValues, indices: movedIndices } = into;
  for (let i = 0; i < values.length; i++) {
    const to = next[bytes[i * BYTES + place]]++;
    movedValues[to] = values[i];
    if (movedIndices) movedIndices[to] = indices![i];
  }
  return true;
}

function hasSignBit(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

/** By their bits, negative values come last, and descend. This moves them to the front, ascending. */
function moveNegativesFirst({ values, indices }: Sortable, into: Sortable): void {
  let [end, filled] = [values.length, 0];
  while (end > 0 && hasSignBit(values[end - 1])) {
    // Equal values move as one run, and so keep their order.
    let start = end - 1;
    while (start > 0 && Object.is(values[start - 1], values[start])) start--;
    for (let at = start; at < end; at++, filled++) {
      into.values[filled] = values[at];
      if (indices) into.indices![filled] = indices[at];
    }
    end = start;
  }
  into.values.set(values.subarray(0, end), filled);
  if (indices) into.indices!.set(indices.subarray(0, end), filled);
}

/** Sorts values, of which none is NaN, in ascending order. The arrays given are overwritten. */
export function* radixSorting(unsorted: Sortable): Work<Sortable> {
  let from = unsorted;
  let into: Sortable = {
    values: new Float64Array(from.values.length),
    indices: from.indices && new Uint32Array(from.indices.length),
  };
  for (let place = 0; place < BYTES; place++) {
    if (sortByByte(from, into, place)) [from, into] = [into, from];
    yield;
  }
  moveNegativesFirst(from, into);
  return into;
}
