import { finish } from "../work.ts";
import { radixSorting } from "./radix_sort.ts";

/** The integers from 0 to `count - 1`. */
export function range(count: number): Uint32Array {
  const indices = new Uint32Array(count);
  for (let i = 0; i < count; i++) indices[i] = i;
  return indices;
}

/** `rows` in consecutive views of up to `size`. No rows give one empty view. */
export function* chunksOf(rows: Uint32Array, size: number): Iterable<Uint32Array> {
  let start = 0;
  do yield rows.subarray(start, start += size); while (start < rows.length);
}

/** The total of `values`. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The inner product of two vectors of one length. */
export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** The arithmetic mean; 0 for no values. */
export function mean(values: ArrayLike<number>): number {
  return values.length === 0 ? 0 : sum(values) / values.length;
}

/** The population standard deviation; 0 for no values. */
export function deviation(values: ArrayLike<number>): number {
  const centre = mean(values);
  let squares = 0;
  for (let i = 0; i < values.length; i++) squares += (values[i] - centre) ** 2;
  return Math.sqrt(squares / Math.max(1, values.length));
}

/** Fewer values than this are sorted faster by comparing them. */
const LEAST_FOR_RADIX = 2048;

/** An ascending copy of `values`, without their NaNs. */
export function sorted(values: ArrayLike<number>): Float64Array {
  const copy = new Float64Array(values);
  let count = 0;
  for (let i = 0; i < copy.length; i++) if (!Number.isNaN(copy[i])) copy[count++] = copy[i];
  const present = copy.subarray(0, count);
  return count < LEAST_FOR_RADIX
    ? present.sort()
    : finish(radixSorting({ values: present })).values;
}

/** The interpolated quantile of ascending values, for `share` from 0 to 1; NaN for no values. */
export function quantile(ascending: ArrayLike<number>, share: number): number {
  const position = share * (ascending.length - 1);
  const low = ascending[Math.floor(position)];
  return low + (ascending[Math.ceil(position)] - low) * (position % 1);
}

/** How many of the ascending values are below `value`. */
export function countBelow(ascending: ArrayLike<number>, value: number): number {
  let low = 0;
  // A mask in place of a branch, which would be mispredicted every other time.
  for (let left = ascending.length; left > 0; left >>= 1) {
    const step = (left + 1) >> 1;
    low += step & (0 - +(ascending[low + step - 1] < value));
  }
  return low;
}

/** The indices of `values` from the largest value to the smallest; ties keep their order. */
export function descendingOrder(values: ArrayLike<number>): Uint32Array {
  return range(values.length).sort((a, b) => values[b] - values[a] || a - b);
}

/** The index of the first largest value. */
export function argmax(values: ArrayLike<number>): number {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

/** `value`, kept between `low` and `high`. */
export function clamp(value: number, low: number, high: number): number {
  return Math.min(high, Math.max(low, value));
}
