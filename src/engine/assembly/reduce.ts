import { Fold } from "../cpu/codes";
import { exp } from "./math";
import { all, firstLanes, madd } from "./vector";

function neutral(op: Fold): v128 {
  return all(op === Fold.Max ? -Infinity : op === Fold.Min ? Infinity : 0);
}

function combine(op: Fold, a: v128, b: v128): v128 {
  return op <= Fold.Mean ? f32x4.add(a, b) : op === Fold.Max ? f32x4.max(a, b) : f32x4.min(a, b);
}

/** Folds the four lanes, and leaves the result in each. */
function acrossLanes(op: Fold, x: v128): v128 {
  const pairs = inline.always(combine(op, x, f32x4.shuffle(x, x, 2, 3, 0, 1)));
  return inline.always(combine(op, pairs, f32x4.shuffle(pairs, pairs, 1, 0, 3, 2)));
}

function foldRow(op: Fold, x: usize, size: usize): v128 {
  const nothing = neutral(op);
  const end = x + (size & ~3) * 4;
  let total = v128.bitselect(v128.load(end), nothing, firstLanes(size & 3));
  for (; x < end; x += 16) total = inline.always(combine(op, total, v128.load(x)));
  return inline.always(acrossLanes(op, total));
}

/** Folds each of `rows` rows of `size` floats into one. */
export function foldRows(op: Fold, x: usize, y: usize, rows: usize, size: usize): void {
  const divisor: f32 = op === Fold.Mean ? size as f32 : 1;
  for (let row: usize = 0; row < rows; row++, x += size * 4) {
    store<f32>(y + row * 4, f32x4.extract_lane(inline.always(foldRow(op, x, size)), 0) / divisor);
  }
}

/** Folds each of `blocks` matrices, of `rows` by `size`, into one row. */
export function foldColumns(
  op: Fold,
  x: usize,
  y: usize,
  blocks: usize,
  rows: usize,
  size: usize,
): void {
  const bytes = size * 4;
  const divisor = all(op === Fold.Mean ? rows as f32 : 1);
  for (let block: usize = 0; block < blocks; block++, x += rows * bytes, y += bytes) {
    let at: usize = 0;
    // A cache line at a time while there is one, so that the matrix is read only once.
    for (; at + 64 <= bytes; at += 64) {
      let a = neutral(op), b = a, c = a, d = a;
      for (let row: usize = 0, from = x + at; row < rows; row++, from += bytes) {
        a = inline.always(combine(op, a, v128.load(from)));
        b = inline.always(combine(op, b, v128.load(from, 16)));
        c = inline.always(combine(op, c, v128.load(from, 32)));
        d = inline.always(combine(op, d, v128.load(from, 48)));
      }
      v128.store(y + at, f32x4.div(a, divisor));
      v128.store(y + at, f32x4.div(b, divisor), 16);
      v128.store(y + at, f32x4.div(c, divisor), 32);
      v128.store(y + at, f32x4.div(d, divisor), 48);
    }
    for (; at < bytes; at += 16) {
      let total = neutral(op);
      for (let row: usize = 0, from = x + at; row < rows; row++, from += bytes) {
        total = inline.always(combine(op, total, v128.load(from)));
      }
      v128.store(y + at, f32x4.div(total, divisor));
    }
  }
}

/** The sum of the squares of `size` floats. */
export function squaredNorm(x: usize, size: usize): f32 {
  const end = x + (size & ~3) * 4;
  const last = v128.and(v128.load(end), firstLanes(size & 3));
  let total = f32x4.mul(last, last);
  for (; x < end; x += 16) total = madd(v128.load(x), v128.load(x), total);
  return f32x4.extract_lane(acrossLanes(Fold.Sum, total), 0);
}

/** The softmax of each of `rows` rows of `size` floats. */
export function softmax(x: usize, y: usize, rows: usize, size: usize): void {
  const bytes = size * 4;
  for (let row: usize = 0; row < rows; row++, x += bytes, y += bytes) {
    const peak = inline.always(foldRow(Fold.Max, x, size));
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(y + at, inline.always(exp(f32x4.sub(v128.load(x + at), peak))));
    }
    const total = inline.always(foldRow(Fold.Sum, y, size));
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(y + at, f32x4.div(v128.load(y + at), total));
    }
  }
}

/** Running sums down the `rows` of each of `blocks` matrices, which are `size` wide. */
// deno-fmt-ignore
export function cumsum(
  x: usize, y: usize, blocks: usize, rows: usize, size: usize, exclusive: bool, reverse: bool,
): void {
  const bytes = size * 4;
  const step: usize = reverse ? 0 - bytes : bytes;
  for (let block: usize = 0; block < blocks; block++) {
    const first = (block * rows + (reverse ? rows - 1 : 0)) * bytes;
    for (let column: usize = 0; column < bytes; column += 4) {
      let total: f32 = 0;
      for (let row: usize = 0, at = first + column; row < rows; row++, at += step) {
        const next = total + load<f32>(x + at);
        store<f32>(y + at, exclusive ? total : next);
        total = next;
      }
    }
  }
}
