import { Binary, Unary } from "../cpu/codes";
import { exp, log, log1p, sigmoid, softplus, tanh } from "./math";
import { all, leak } from "./vector";

/** 1 where a mask is set, and 0 elsewhere. */
function indicator(mask: v128): v128 {
  return v128.and(mask, all(1));
}

function map(op: Unary, x: v128, p: v128, q: v128): v128 {
  switch (op) {
    case Unary.Neg:
      return f32x4.neg(x);
    case Unary.Abs:
      return f32x4.abs(x);
    case Unary.Square:
      return f32x4.mul(x, x);
    case Unary.Sqrt:
      return f32x4.sqrt(x);
    case Unary.Rsqrt:
      return f32x4.div(all(1), f32x4.sqrt(x));
    case Unary.Reciprocal:
      return f32x4.div(all(1), x);
    case Unary.Sign:
      return f32x4.sub(indicator(f32x4.gt(x, all(0))), indicator(f32x4.lt(x, all(0))));
    case Unary.Clip:
      return f32x4.pmin(f32x4.pmax(x, p), q);
    case Unary.LeakyRelu:
      return leak(x, p);
    case Unary.Exp:
      return inline.always(exp(x));
    case Unary.Log:
      return inline.always(log(x));
    case Unary.Log1p:
      return inline.always(log1p(x));
    case Unary.Tanh:
      return inline.always(tanh(x));
    case Unary.Sigmoid:
      return inline.always(sigmoid(x));
    default:
      return inline.always(softplus(x));
  }
}

function zip(op: Binary, a: v128, b: v128, slope: v128): v128 {
  switch (op) {
    case Binary.Add:
      return f32x4.add(a, b);
    case Binary.Sub:
      return f32x4.sub(a, b);
    case Binary.Mul:
      return f32x4.mul(a, b);
    case Binary.Div:
      return f32x4.div(a, b);
    case Binary.Max:
      return f32x4.max(a, b);
    case Binary.Min:
      return f32x4.min(a, b);
    case Binary.SquaredDifference:
      return f32x4.mul(f32x4.sub(a, b), f32x4.sub(a, b));
    case Binary.Equal:
      return f32x4.eq(a, b);
    case Binary.NotEqual:
      return f32x4.ne(a, b);
    case Binary.Less:
      return f32x4.lt(a, b);
    case Binary.LessEqual:
      return f32x4.le(a, b);
    case Binary.Greater:
      return f32x4.gt(a, b);
    case Binary.GreaterEqual:
      return f32x4.ge(a, b);
    case Binary.LeakyReluBack:
      return v128.bitselect(a, f32x4.mul(a, slope), f32x4.gt(b, all(0)));
    case Binary.TanhBack:
      return f32x4.mul(a, f32x4.sub(all(1), f32x4.mul(b, b)));
    default:
      return f32x4.mul(a, f32x4.mul(b, f32x4.sub(all(1), b)));
  }
}

/** `y = op(x)` over `size` floats, with the parameters `p` and `q`. */
export function unary(op: Unary, x: usize, y: usize, size: usize, p: f32, q: f32): void {
  const ps = all(p), qs = all(q);
  for (let at: usize = 0; at < size * 4; at += 16) {
    v128.store(y + at, inline.always(map(op, v128.load(x + at), ps, qs)));
  }
}

/**
 * `y = op(a, b)` over `blocks` of `rows` of `size` floats. Each operand has a stride for each of
 * the three, which is 0 where it is broadcast. A comparison gives masks, for {@link toBool}.
 */
// deno-fmt-ignore
export function binary(
  op: Binary, slope: f32, blocks: usize, rows: usize, size: usize, y: usize,
  a: usize, aBlock: usize, aRow: usize, aStep: usize,
  b: usize, bBlock: usize, bRow: usize, bStep: usize,
): void {
  const s = all(slope), bytes = size * 4;
  for (let block: usize = 0; block < blocks; block++, a += aBlock, b += bBlock) {
    for (let row: usize = 0; row < rows; row++, y += bytes) {
      const u = a + row * aRow, v = b + row * bRow;
      // The commonest operations get a loop each, with no choice left in it.
      if (op === Binary.Add) inline.always(zipRow(Binary.Add, s, bytes, y, u, aStep, v, bStep));
      else if (op === Binary.Sub) inline.always(zipRow(Binary.Sub, s, bytes, y, u, aStep, v, bStep));
      else if (op === Binary.Mul) inline.always(zipRow(Binary.Mul, s, bytes, y, u, aStep, v, bStep));
      else if (op === Binary.LeakyReluBack) {
        inline.always(zipRow(Binary.LeakyReluBack, s, bytes, y, u, aStep, v, bStep));
      } else inline.always(zipRow(op, s, bytes, y, u, aStep, v, bStep));
    }
  }
}

// deno-fmt-ignore
function zipRow(
  op: Binary, slopes: v128, bytes: usize, y: usize, a: usize, aStep: usize, b: usize, bStep: usize,
): void {
  for (let at: usize = 0; at < bytes; at += 16) {
    const u = aStep ? v128.load(a + at) : v128.load32_splat(a);
    const v = bStep ? v128.load(b + at) : v128.load32_splat(b);
    v128.store(y + at, inline.always(zip(op, u, v, slopes)));
  }
}

/** Narrows 32-bit masks to bytes of 0 or 1. */
export function toBool(x: usize, y: usize, size: usize): void {
  for (let i: usize = 0; i < size; i += 4) {
    const bits = i32x4.shr_u(v128.load(x + i * 4), 31);
    const halves = i16x8.narrow_i32x4_s(bits, bits);
    v128.store32_lane(y + i, i8x16.narrow_i16x8_s(halves, halves), 0);
  }
}

function loadBools(at: usize): v128 {
  return i32x4.extend_low_i16x8_u(i16x8.extend_low_i8x16_u(v128.load32_zero(at)));
}

/** Widens bytes to floats. */
export function fromBool(x: usize, y: usize, size: usize): void {
  for (let i: usize = 0; i < size; i += 4) {
    v128.store(y + i * 4, f32x4.convert_i32x4_s(loadBools(x + i)));
  }
}

/** `y = condition ? a : b`, where the condition is in bytes. */
export function where(condition: usize, a: usize, b: usize, y: usize, size: usize): void {
  for (let i: usize = 0; i < size; i += 4) {
    const unset = i32x4.eq(loadBools(condition + i), i32x4.splat(0));
    v128.store(y + i * 4, v128.bitselect(v128.load(b + i * 4), v128.load(a + i * 4), unset));
  }
}
