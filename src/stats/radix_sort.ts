/** A radix sort of doubles, which on long arrays is several times as fast as the built-in sort. */

const DIGITS = 256;
const BYTES = Float64Array.BYTES_PER_ELEMENT;

/** Moves `from` to `into` in the order of byte `place`, unless all values have the same one there. */
function sortByByte(from: Float64Array, into: Float64Array, place: number): boolean {
  const bytes = new Uint8Array(from.buffer, from.byteOffset, from.byteLength);
  const next = new Int32Array(DIGITS + 1);
  for (let at = place; at < bytes.length; at += BYTES) next[bytes[at] + 1]++;
  if (next[bytes[place] + 1] === from.length) return false;
  for (let digit = 1; digit < DIGITS; digit++) next[digit] += next[digit - 1];
  for (let i = 0; i < from.length; i++) into[next[bytes[i * BYTES + place]]++] = from[i];
  return true;
}

function hasSignBit(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

/** `values`, of which none is NaN, in ascending order. The array that was given is overwritten. */
export function radixSorted(values: Float64Array): Float64Array {
  let [from, into]: Float64Array[] = [values, new Float64Array(values.length)];
  for (let place = 0; place < BYTES; place++) {
    if (sortByByte(from, into, place)) [from, into] = [into, from];
  }
  // By their bits, the negative values come last, and in descending order.
  let positives = from.length;
  while (positives > 0 && hasSignBit(from[positives - 1])) positives--;
  into.set(from.subarray(positives).reverse());
  into.set(from.subarray(0, positives), from.length - positives);
  return into;
}
