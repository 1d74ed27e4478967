const MR: usize = 4;
const NR: usize = 8;
const KC: usize = 256;
const NC: usize = 256;

function pack(
  to: usize,
  from: usize,
  lanes: usize,
  width: usize,
  depth: usize,
  ls: usize,
  ds: usize,
): void {
  for (let p: usize = 0; p < depth; p++) {
    for (let l: usize = 0; l < width; l++, to += 4) {
      store<f32>(to, l < lanes ? load<f32>(from + l * ls + p * ds) : 0);
    }
  }
}
export function gemm(
  a: usize,
  ar: usize,
  ac: usize,
  b: usize,
  br: usize,
  bc: usize,
  c: usize,
  m: usize,
  n: usize,
  k: usize,
  scratch: usize,
): void {
  const pa = scratch, tile = pa + MR * KC * 4, pb = tile + 256;
  memory.fill(c, 0, m * n * 4);
  for (let j0: usize = 0; j0 < n; j0 += NC) {
    for (let p0: usize = 0; p0 < k; p0 += KC) {
      const nc = min(NC, n - j0), kc = min(KC, k - p0);
      for (let j: usize = 0; j < nc; j += NR) {
        pack(pb + j * kc * 4, b + p0 * br + (j0 + j) * bc, nc - j, NR, kc, bc, br);
      }
      for (let i: usize = 0; i < m; i += MR) {
        pack(pa, a + i * ar + p0 * ac, m - i, MR, kc, ar, ac);
        for (let j: usize = 0; j < nc; j += NR) {
          let c0 = f32x4.splat(0), c1 = c0, c2 = c0, c3 = c0, c4 = c0, c5 = c0, c6 = c0, c7 = c0;
          for (let x = pa, y = pb + j * kc * 4, end = pa + kc * 16; x < end; x += 16, y += 32) {
            const l = v128.load(y), r = v128.load(y, 16);
            let s = v128.load32_splat(x);
            c0 = f32x4.relaxed_madd(s, l, c0);
            c1 = f32x4.relaxed_madd(s, r, c1);
            s = v128.load32_splat(x, 4);
            c2 = f32x4.relaxed_madd(s, l, c2);
            c3 = f32x4.relaxed_madd(s, r, c3);
            s = v128.load32_splat(x, 8);
            c4 = f32x4.relaxed_madd(s, l, c4);
            c5 = f32x4.relaxed_madd(s, r, c5);
            s = v128.load32_splat(x, 12);
            c6 = f32x4.relaxed_madd(s, l, c6);
            c7 = f32x4.relaxed_madd(s, r, c7);
          }
          v128.store(tile, c0);
          v128.store(tile, c1, 16);
          v128.store(tile, c2, 32);
          v128.store(tile, c3, 48);
          v128.store(tile, c4, 64);
          v128.store(tile, c5, 80);
          v128.store(tile, c6, 96);
          v128.store(tile, c7, 112);
          for (let r: usize = 0; r < min(MR, m - i); r++) {
            for (let q: usize = 0; q < min(NR, nc - j); q++) {
              const at = c + ((i + r) * n + j0 + j + q) * 4;
              store<f32>(at, load<f32>(at) + load<f32>(tile + r * 32 + q * 4));
            }
          }
        }
      }
    }
  }
}
