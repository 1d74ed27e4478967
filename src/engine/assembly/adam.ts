import { all, madd, storeUpTo } from "./vector";

/** Zero in place of a number on its way to being subnormal: those slow a CPU a hundredfold. */
function flushed(x: v128): v128 {
  return v128.andnot(x, f32x4.lt(f32x4.abs(x), all(1e-30)));
}

/**
 * One step of Adam over `size` weights, in place. `peak` is 0 without AMSGrad. The coefficients
 * are those of `AdamStep` in ../adam.ts, and `scale` multiplies the gradient.
 */
// deno-fmt-ignore
export function adam(
  weights: usize, gradient: usize, mean: usize, square: usize, peak: usize, size: usize,
  scale: f32, decay: f32, shrink: f32, gain1: f32, gain2: f32, rate: f32, epsilon: f32,
): void {
  for (let at: usize = 0, left = size * 4; at < size * 4; at += 16, left -= 16) {
    const w = v128.load(weights + at);
    const g = madd(w, all(decay), f32x4.mul(v128.load(gradient + at), all(scale)));
    const m0 = v128.load(mean + at), v0 = v128.load(square + at);
    const m = flushed(madd(f32x4.sub(g, m0), all(gain1), m0));
    let v = flushed(madd(f32x4.sub(f32x4.mul(g, g), v0), all(gain2), v0));
    inline.always(storeUpTo(mean + at, m, left));
    inline.always(storeUpTo(square + at, v, left));
    if (peak) {
      v = f32x4.pmax(v, v128.load(peak + at));
      inline.always(storeUpTo(peak + at, v, left));
    }
    const move = f32x4.div(f32x4.mul(m, all(rate)), f32x4.add(f32x4.sqrt(v), all(epsilon)));
    inline.always(storeUpTo(weights + at, flushed(f32x4.sub(f32x4.mul(w, all(shrink)), move)), left));
  }
}
