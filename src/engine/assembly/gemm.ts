/**
 * The matrix product, blocked as in Goto and van de Geijn (2008): both factors are packed into
 * panels that are read in order, and a tile of 4 by 8 sums stays in registers. Every sum runs
 * through its terms in order, so a row's result does not depend on the rows around it.
 */
import { GEMM_SCRATCH } from "../cpu/codes";
import { all, leak, madd, storeUpTo } from "./vector";

/** The terms of a sum in one pass: a panel of each factor then fits the first-level cache. */
const DEPTH: usize = 256;
/** The columns in one pass: their panels together fit the second-level cache. */
const WIDTH: usize = 256;

// The layout of the working space.
const ZEROS: usize = 0;
const SPARE_TILE: usize = 64;
const A_PANEL: usize = 256;
const B_PANELS: usize = (GEMM_SCRATCH as usize) - DEPTH * WIDTH * 4;

/**
 * Packs up to four lines (rows of A, or columns of B), each of `depth` terms, so that the four
 * values of a term stand together, `stride` from the next. Lines that are lacking become zeros.
 */
// deno-fmt-ignore
function pack(
  to: usize, stride: usize, from: usize, lines: isize, lineStep: usize, depth: usize, step: usize,
): void {
  const end = to + depth * stride;
  if (lines >= 4 && lineStep === 4) {
    for (; to < end; to += stride, from += step) v128.store(to, v128.load(from));
  } else if (lines >= 4) {
    for (; to + 3 * stride < end; to += 4 * stride, from += 16) {
      const a = v128.load(from), b = v128.load(from + lineStep);
      const c = v128.load(from + 2 * lineStep), d = v128.load(from + 3 * lineStep);
      const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5), abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
      const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5), cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
      v128.store(to, i64x2.shuffle(abLow, cdLow, 0, 2));
      v128.store(to + stride, i64x2.shuffle(abLow, cdLow, 1, 3));
      v128.store(to + 2 * stride, i64x2.shuffle(abHigh, cdHigh, 0, 2));
      v128.store(to + 3 * stride, i64x2.shuffle(abHigh, cdHigh, 1, 3));
    }
  }
  for (; to < end; to += stride, from += step) {
    let term = all(0);
    if (lines > 0) term = v128.load32_lane(from, term, 0);
    if (lines > 1) term = v128.load32_lane(from + lineStep, term, 1);
    if (lines > 2) term = v128.load32_lane(from + 2 * lineStep, term, 2);
    if (lines > 3) term = v128.load32_lane(from + 3 * lineStep, term, 3);
    v128.store(to, term);
  }
}

/** One tile: `c = leak(start + a · b)`, from packed panels. */
// deno-fmt-ignore
function tile(
  a: usize, b: usize, depth: usize, start: usize, startRow: usize, c: usize, cRow: usize, slope: f32,
): void {
  let l0 = v128.load(start), r0 = v128.load(start, 16);
  let l1 = v128.load(start += startRow), r1 = v128.load(start, 16);
  let l2 = v128.load(start += startRow), r2 = v128.load(start, 16);
  let l3 = v128.load(start += startRow), r3 = v128.load(start, 16);
  const end = a + depth * 16;
  do {
    // Deno checks the bounds of every load, so one load and four shuffles beat four broadcasts.
    const v = v128.load(a), l = v128.load(b), r = v128.load(b, 16);
    let x: v128;
    x = f32x4.shuffle(v, v, 0, 0, 0, 0); l0 = madd(x, l, l0); r0 = madd(x, r, r0);
    x = f32x4.shuffle(v, v, 1, 1, 1, 1); l1 = madd(x, l, l1); r1 = madd(x, r, r1);
    x = f32x4.shuffle(v, v, 2, 2, 2, 2); l2 = madd(x, l, l2); r2 = madd(x, r, r2);
    x = f32x4.shuffle(v, v, 3, 3, 3, 3); l3 = madd(x, l, l3); r3 = madd(x, r, r3);
    a += 16; b += 32;
  } while (a < end);
  if (slope !== 1) {
    const s = all(slope);
    l0 = leak(l0, s); r0 = leak(r0, s); l1 = leak(l1, s); r1 = leak(r1, s);
    l2 = leak(l2, s); r2 = leak(r2, s); l3 = leak(l3, s); r3 = leak(r3, s);
  }
  v128.store(c, l0);         v128.store(c, r0, 16);
  v128.store(c += cRow, l1); v128.store(c, r1, 16);
  v128.store(c += cRow, l2); v128.store(c, r2, 16);
  v128.store(c += cRow, l3); v128.store(c, r3, 16);
}

/** Copies the part of a tile that lies within the result. */
function copyTile(
  from: usize,
  fromRow: usize,
  to: usize,
  toRow: usize,
  rows: usize,
  bytes: usize,
): void {
  for (; rows > 0; rows--, from += fromRow, to += toRow) {
    inline.always(storeUpTo(to, v128.load(from), bytes));
    if (bytes > 16) inline.always(storeUpTo(to + 16, v128.load(from, 16), bytes - 16));
  }
}

/**
 * `c = leak(a · b + bias)`, where `a` is `m` by `k` and `b` is `k` by `n`, with `k` at least 1.
 * Each factor has a stride between its rows and one between its columns, and one of the two is 4.
 * `bias` is 0 for none, and a slope of 1 is no activation.
 */
// deno-fmt-ignore
export function gemm(
  m: usize, n: usize, k: usize,
  a: usize, aRow: usize, aColumn: usize,
  b: usize, bRow: usize, bColumn: usize,
  c: usize, bias: usize, slope: f32, scratch: usize,
): void {
  const aPanel = scratch + A_PANEL, spare = scratch + SPARE_TILE, cRow = n * 4;
  v128.store(scratch + ZEROS, all(0));
  v128.store(scratch + ZEROS, all(0), 16);
  for (let left: usize = 0; left < n; left += WIDTH) {
    const right = min(left + WIDTH, n);
    for (let done: usize = 0; done < k; done += DEPTH) {
      const depth = min(DEPTH, k - done), panelBytes = depth * 32;
      const passSlope: f32 = done + depth === k ? slope : 1;
      for (let j = left, panel = scratch + B_PANELS; j < right; j += 8, panel += panelBytes) {
        const from = b + done * bRow + j * bColumn, lines = (n - j) as isize;
        pack(panel, 32, from, lines, bColumn, depth, bRow);
        pack(panel + 16, 32, from + 4 * bColumn, lines - 4, bColumn, depth, bRow);
      }
      for (let i: usize = 0; i < m; i += 4) {
        const rows = min<usize>(4, m - i);
        pack(aPanel, 16, a + i * aRow + done * aColumn, rows, aRow, depth, aColumn);
        for (let j = left, panel = scratch + B_PANELS; j < right; j += 8, panel += panelBytes) {
          const target = c + i * cRow + j * 4, bytes = min<usize>(8, n - j) * 4;
          const whole = rows === 4 && bytes === 32;
          const out = whole ? target : spare, outRow = whole ? cRow : 32;
          if (done && !whole) copyTile(target, cRow, spare, 32, rows, bytes);
          const start = done ? out : bias ? bias + j * 4 : scratch + ZEROS;
          tile(aPanel, panel, depth, start, done ? outRow : 0, out, outRow, passSlope);
          if (!whole) copyTile(spare, 32, target, cRow, rows, bytes);
        }
      }
    }
  }
}

/** `c = leak(c + bias)` over `m` rows of `n`, in place: the rest of a layer, after BLAS. */
export function biasAndLeak(m: usize, n: usize, c: usize, bias: usize, slope: f32): void {
  const bytes = n * 4, slopes = all(slope);
  for (; m > 0; m--, c += bytes) {
    for (let at: usize = 0; at < bytes; at += 16) {
      const sum = f32x4.add(v128.load(c + at), v128.load(bias + at));
      inline.always(storeUpTo(c + at, leak(sum, slopes), bytes - at));
    }
  }
}
