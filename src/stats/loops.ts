/**
 * Loops over every row of a table, as work that can be paused.
 *
 * @module
 */
import type { Work } from "../work.ts";
import { radixSorting } from "./radix_sort.ts";
import { range } from "./summary.ts";

/** The cells, or comparisons, between two chances to pause. */
const STRIDE = 4096;

/** The first index below `count` that passes `test`, or -1. A test reads about `cost` cells. */
export function* findIndex(
  count: number,
  cost: number,
  test: (index: number) => boolean,
): Work<number> {
  const stride = Math.ceil(STRIDE / cost);
  for (let start = 0; start < count; start += stride) {
    const end = Math.min(count, start + stride);
    for (let index = start; index < end; index++) if (test(index)) return index;
    yield;
  }
  return -1;
}

/** Visits each index below `count`. A visit reads about `cost` cells. */
export function* forEach(count: number, cost: number, visit: (index: number) => void): Work<void> {
  yield* findIndex(count, cost, (index) => {
    visit(index);
    return false;
  });
}

/** The rows that pass `test`, in their order. A test reads about `cost` cells. */
export function* filter(
  rows: Uint32Array,
  cost: number,
  test: (row: number) => boolean,
): Work<Uint32Array> {
  const kept = new Uint32Array(rows.length);
  let count = 0;
  yield* forEach(rows.length, cost, (at) => {
    if (test(rows[at])) kept[count++] = rows[at];
  });
  return kept.subarray(0, count);
}

/** A sorted copy of `rows`, by a merge sort. Ties keep their order. */
export function* sort(
  rows: Uint32Array,
  compare: (a: number, b: number) => number,
): Work<Uint32Array> {
  const { length } = rows;
  let [from, to] = [rows.slice(), new Uint32Array(length)];
  for (let run = 1; run < length; run *= 2) {
    let [left, middle, right, end] = [0, 0, 0, 0];
    yield* forEach(length, 1, (at) => {
      if (at === end) {
        left = at;
        right = middle = Math.min(at + run, length);
        end = Math.min(middle + run, length);
      }
      const fromRight = left === middle || (right < end && compare(from[left], from[right]) > 0);
      to[at] = from[fromRight ? right++ : left++];
    });
    [from, to] = [to, from];
  }
  return from;
}

/** The indices of `values`, of which none is NaN, from the largest down; ties keep their order. */
export function* orderDescending(values: Float64Array): Work<Uint32Array> {
  // Unlike -value, this turns both zeros into 0, so that they tie.
  const negated = values.map((value) => 0 - value);
  return (yield* radixSorting({ values: negated, indices: range(values.length) })).indices!;
}
