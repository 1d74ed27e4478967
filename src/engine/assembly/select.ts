import { all } from "./vector";

/** A float's bits, changed so that they sort as the float does. Doing it twice undoes it. */
function ordered(bits: i32): i32 {
  return bits ^ ((bits >> 31) >>> 1);
}

/** An element as one integer: larger for a larger value and, among equals, for an earlier place. */
function keyOf(x: usize, index: usize): i64 {
  const bits = ordered(reinterpret<i32>(load<f32>(x + index * 4) + 0));
  return (bits as i64) << 32 | (~index as u32) as i64;
}

function valueOf(key: i64): f32 {
  return reinterpret<f32>(ordered((key >> 32) as i32));
}

/** Puts `key` at `place` of a heap of `size` keys, or below it. The least key is on top. */
function sink(heap: usize, size: usize, place: usize, key: i64): void {
  for (let child = place * 2 + 1; child < size; child = place * 2 + 1) {
    const other = min(child + 1, size - 1);
    const left = load<i64>(heap + child * 8), right = load<i64>(heap + other * 8);
    const least = min(left, right);
    if (key <= least) break;
    store<i64>(heap + place * 8, least);
    place = child + ((right < left) as usize);
  }
  store<i64>(heap + place * 8, key);
}

/**
 * The `k` largest of each of `rows` rows of `size` floats, largest first, and their places. `k` is
 * from 1 to `size`, and `heap` has room for `k` keys.
 */
// deno-fmt-ignore
export function topK(
  x: usize, values: usize, indices: usize, rows: usize, size: usize, k: usize, heap: usize,
): void {
  for (; rows > 0; rows--, x += size * 4, values += k * 4, indices += k * 4) {
    for (let i = k; i > 0; i--) sink(heap, k, i - 1, keyOf(x, i - 1));
    let bar = all(valueOf(load<i64>(heap)));
    for (let i = k; i < size; i += 4) {
      let candidates = i32x4.bitmask(f32x4.gt(v128.load(x + i * 4), bar));
      for (; candidates; candidates &= candidates - 1) {
        const index = i + ctz(candidates);
        if (index >= size) break;
        const key = keyOf(x, index);
        if (key > load<i64>(heap)) inline.always(sink(heap, k, 0, key));
        bar = all(valueOf(load<i64>(heap)));
      }
    }
    for (let left = k; left > 0;) {
      const key = load<i64>(heap);
      left--;
      store<f32>(values + left * 4, valueOf(key));
      store<i32>(indices + left * 4, ~(key as i32));
      inline.always(sink(heap, left, 0, load<i64>(heap + left * 8)));
    }
  }
}
