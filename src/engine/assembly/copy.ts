/** Kernels that move 32-bit elements. They write nothing past their target. */
import { storeUpTo } from "./vector";

function copyRun(from: usize, to: usize, bytes: usize): void {
  let at: usize = 0;
  for (; at + 16 <= bytes; at += 16) v128.store(to + at, v128.load(from + at));
  for (; at < bytes; at += 4) store<u32>(to + at, load<u32>(from + at));
}

/** Copies `blocks` of `rows` of `size` elements. Each side has a stride for each of the three. */
// deno-fmt-ignore
export function copy(
  blocks: usize, rows: usize, size: usize,
  x: usize, xBlock: usize, xRow: usize, xStep: usize,
  y: usize, yBlock: usize, yRow: usize, yStep: usize,
): void {
  const contiguous = xStep === 4 && yStep === 4;
  for (let block: usize = 0; block < blocks; block++, x += xBlock, y += yBlock) {
    for (let row: usize = 0; row < rows; row++) {
      let from = x + row * xRow, to = y + row * yRow;
      if (contiguous) inline.always(copyRun(from, to, size * 4));
      else for (let i = size; i > 0; i--, from += xStep, to += yStep) store<u32>(to, load<u32>(from));
    }
  }
}

/**
 * Takes `count` rows, by index, from each of `blocks` matrices of `rows` by `size`. Each list of
 * indices serves `sharing` matrices in turn. False if an index is out of range.
 */
// deno-fmt-ignore
export function gather(
  x: usize, indices: usize, y: usize,
  blocks: usize, sharing: usize, rows: usize, size: usize, count: usize,
): bool {
  const bytes = size * 4;
  for (let block: usize = 0; block < blocks; block++, x += rows * bytes) {
    const list = indices + block / sharing * count * 4;
    for (let i: usize = 0; i < count; i++, y += bytes) {
      const row = load<u32>(list + i * 4) as usize;
      if (row >= rows) return false;
      inline.always(copyRun(x + row * bytes, y, bytes));
    }
  }
  return true;
}

/** Adds each of `rows` rows of `size` floats to the row of `y` that its id names, if any. */
export function segmentSum(
  x: usize,
  ids: usize,
  y: usize,
  rows: usize,
  size: usize,
  segments: usize,
): void {
  const bytes = size * 4;
  memory.fill(y, 0, segments * bytes);
  for (let row: usize = 0; row < rows; row++, x += bytes) {
    const id = load<u32>(ids + row * 4) as usize;
    if (id >= segments) continue;
    for (let at: usize = 0, to = y + id * bytes; at < bytes; at += 16, to += 16) {
      inline.always(storeUpTo(to, f32x4.add(v128.load(to), v128.load(x + at)), bytes - at));
    }
  }
}
