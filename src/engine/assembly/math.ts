/** Elementary functions of four floats, within a few units in the last place. */
import { all, madd } from "./vector";

/** ln 2 in two parts; the first has so few bits that its small multiples are exact. */
const LN2_HIGH: f32 = 0.693359375;
const LN2_LOW: f32 = (0.6931471805599453 - 0.693359375) as f32;
/** Adding this rounds a small float to an integer, which is left in the low bits of the sum. */
const ROUNDER: f32 = 12582912;
const SQRT_HALF_BITS = 0x3f3504f3;

/** The `n` nearest to `x / ln 2`, plus {@link ROUNDER}. */
function doublings(x: v128): v128 {
  return madd(x, all(1.4426950408889634), all(ROUNDER));
}

/** `exp(x - n ln 2) - 1`, by Taylor's series: the argument is within ±0.35. */
function remainderExpm1(x: v128, rounded: v128): v128 {
  const n = f32x4.sub(rounded, all(ROUNDER));
  const r = madd(n, all(-LN2_LOW), madd(n, all(-LN2_HIGH), x));
  const square = f32x4.mul(r, r);
  const low = madd(r, all(1.0 / 6), all(1.0 / 2));
  const middle = madd(r, all(1.0 / 120), all(1.0 / 24));
  const high = madd(r, all(1.0 / 5040), all(1.0 / 720));
  return madd(square, madd(square, madd(square, high, middle), low), r);
}

/** `e^x`. Results too small to be normal floats are 0, since those are slow to compute with. */
export function exp(x: v128): v128 {
  const rounded = doublings(x);
  const mantissa = f32x4.add(inline.always(remainderExpm1(x, rounded)), all(1));
  const y = v128.and(i32x4.add(mantissa, i32x4.shl(rounded, 23)), f32x4.gt(x, all(-87.33)));
  return v128.bitselect(y, f32x4.add(x, all(Infinity)), f32x4.le(x, all(88.7228)));
}

/** The natural logarithm: with `x = 2^n m`, it is `n ln 2 + 2 artanh((m - 1) / (m + 1))`. */
export function log(x: v128): v128 {
  const ordinary = v128.and(f32x4.ge(x, all(f32.MIN_NORMAL_VALUE)), f32x4.lt(x, all(Infinity)));
  const y = inline.always(ordinaryLog(x));
  return i32x4.all_true(ordinary) ? y : v128.bitselect(y, rareLog(x), ordinary);
}

function ordinaryLog(x: v128): v128 {
  const shifted = i32x4.sub(x, i32x4.splat(SQRT_HALF_BITS));
  const n = f32x4.convert_i32x4_s(i32x4.shr_s(shifted, 23));
  const m = i32x4.add(v128.and(shifted, i32x4.splat(0x7fffff)), i32x4.splat(SQRT_HALF_BITS));
  const s = f32x4.div(f32x4.sub(m, all(1)), f32x4.add(m, all(1)));
  const square = f32x4.mul(s, s);
  const tail = madd(square, madd(square, all(2.0 / 7), all(2.0 / 5)), all(2.0 / 3));
  return madd(n, all(0.6931471805599453), f32x4.mul(s, madd(square, tail, all(2))));
}

/** The logarithm of a float that is subnormal, zero, negative, infinite or NaN. */
function rareLog(x: v128): v128 {
  const subnormal = f32x4.sub(
    ordinaryLog(f32x4.mul(x, all(16777216))),
    all(24 * LN2_HIGH + 24 * LN2_LOW),
  );
  const special = v128.bitselect(all(-Infinity), f32x4.sqrt(x), f32x4.eq(x, all(0)));
  return v128.bitselect(subnormal, special, v128.and(f32x4.gt(x, all(0)), f32x4.lt(x, all(1))));
}

/** `log(1 + x)`, corrected for what rounding `1 + x` lost. */
export function log1p(x: v128): v128 {
  const sum = f32x4.add(x, all(1));
  const lost = f32x4.div(f32x4.sub(x, f32x4.sub(sum, all(1))), sum);
  return f32x4.add(inline.always(log(sum)), v128.and(lost, f32x4.eq(lost, lost)));
}

/** `tanh x`, as `u / (u + 2)` with `u = exp(2x) - 1`, which keeps its precision near zero. */
export function tanh(x: v128): v128 {
  const twice = f32x4.pmax(f32x4.pmin(f32x4.add(x, x), all(20)), all(-20));
  const rounded = doublings(twice);
  const power = i32x4.add(all(1), i32x4.shl(rounded, 23));
  const u = madd(power, inline.always(remainderExpm1(twice, rounded)), f32x4.sub(power, all(1)));
  return f32x4.div(u, f32x4.add(u, all(2)));
}

/** `1 / (1 + exp(-x))`. */
export function sigmoid(x: v128): v128 {
  return f32x4.div(all(1), f32x4.add(all(1), inline.always(exp(f32x4.neg(x)))));
}

/** `log(1 + exp(x))`, in a form that cannot overflow. */
export function softplus(x: v128): v128 {
  const small = inline.always(exp(f32x4.neg(f32x4.abs(x))));
  return f32x4.add(f32x4.pmax(x, all(0)), inline.always(log1p(small)));
}
