/** `a * b + c`: one instruction where there is relaxed SIMD. */
export function madd(a: v128, b: v128, c: v128): v128 {
  if (ASC_FEATURE_RELAXED_SIMD) return f32x4.relaxed_madd(a, b, c);
  else return f32x4.add(f32x4.mul(a, b), c);
}

/** One number in all four lanes. */
export function all(value: f32): v128 {
  return f32x4.splat(value);
}

/** `x` above zero and `slope * x` below, for a slope from 0 to 1. NaN stays NaN. */
export function leak(x: v128, slope: v128): v128 {
  // Adding zero turns the -0 of a ReLU into 0.
  return f32x4.pmax(x, madd(x, slope, all(0)));
}

/** A mask of the first `count` lanes. */
export function firstLanes(count: usize): v128 {
  return i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count as i32));
}

/** Stores the first `bytes` of a vector, or all 16 if there are more. */
export function storeUpTo(at: usize, value: v128, bytes: usize): void {
  if (bytes >= 16) {
    v128.store(at, value);
    return;
  }
  v128.store32_lane(at, value, 0);
  if (bytes > 4) v128.store32_lane(at + 4, value, 1);
  if (bytes > 8) v128.store32_lane(at + 8, value, 2);
}
