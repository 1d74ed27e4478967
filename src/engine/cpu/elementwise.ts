import { tf } from "../tf.ts";
import { Binary, Unary } from "./codes.ts";
import type { Heap, Kernel, Output } from "./heap.ts";
import { forEachOffset, simplify, span, stridesOf } from "./layout.ts";

function map(heap: Heap, op: Unary, x: tf.Tensor, p = 0, q = 0): Output | undefined {
  if (x.dtype !== "float32") return;
  const y = heap.output(x.shape);
  heap.assembly.unary(op, heap.at(x), y.at, x.size, p, q);
  return y;
}

function zip(heap: Heap, op: Binary, a: tf.Tensor, b: tf.Tensor, slope = 0): Output | undefined {
  if (a.dtype !== "float32" || b.dtype !== "float32") return;
  const { binary } = heap.assembly;
  const left = heap.at(a), right = heap.at(b);
  if (tf.util.arraysEqual(a.shape, b.shape)) {
    const y = heap.output(a.shape);
    binary(op, slope, 1, 1, a.size, y.at, left, 0, 0, 4, right, 0, 0, 4);
    return y;
  }
  const shape = tf.broadcast_util.assertAndGetBroadcastShape(a.shape, b.shape);
  const y = heap.output(shape);
  const rank = shape.length;
  const walk = simplify({
    sizes: shape,
    first: stridesOf(a.shape, rank),
    second: stridesOf(b.shape, rank),
  }, 3);
  const { sizes, first, second } = walk;
  const n = sizes.length - 3;
  // deno-fmt-ignore
  forEachOffset(walk, n, (i, j, count) => binary(
    op, slope, sizes[n], sizes[n + 1], sizes[n + 2], y.at + 4 * count * span(sizes, n),
    left + i, first[n], first[n + 1], first[n + 2],
    right + j, second[n], second[n + 1], second[n + 2],
  ));
  return y;
}

const unary = (op: Unary): Kernel => (heap, { x }) => map(heap, op, x);
const binary = (op: Binary): Kernel => (heap, { a, b }) => zip(heap, op, a, b);

const comparison = (op: Binary): Kernel => (heap, { a, b }) => {
  const masks = zip(heap, op, a, b);
  if (!masks) return;
  const y = heap.output(masks.shape, "bool");
  heap.assembly.toBool(masks.at, y.at, span(y.shape));
  heap.free(masks);
  return y;
};

/** Kernels that compute each element from the elements at the same place, by kernel name. */
export const ELEMENTWISE: Readonly<Record<string, Kernel>> = {
  Neg: unary(Unary.Neg),
  Abs: unary(Unary.Abs),
  Square: unary(Unary.Square),
  Sqrt: unary(Unary.Sqrt),
  Rsqrt: unary(Unary.Rsqrt),
  Reciprocal: unary(Unary.Reciprocal),
  Sign: unary(Unary.Sign),
  Exp: unary(Unary.Exp),
  Log: unary(Unary.Log),
  Log1p: unary(Unary.Log1p),
  Tanh: unary(Unary.Tanh),
  Sigmoid: unary(Unary.Sigmoid),
  Softplus: unary(Unary.Softplus),
  Relu: (heap, { x }) => map(heap, Unary.Clip, x, 0, Infinity),
  LeakyRelu: (heap, { x }, { alpha }: tf.LeakyReluAttrs) =>
    alpha >= 0 && alpha <= 1 ? map(heap, Unary.LeakyRelu, x, alpha) : undefined,
  ClipByValue: (heap, { x }, { clipValueMin, clipValueMax }: tf.ClipByValueAttrs) =>
    map(heap, Unary.Clip, x, clipValueMin, clipValueMax),

  Add: binary(Binary.Add),
  Sub: binary(Binary.Sub),
  Multiply: binary(Binary.Mul),
  RealDiv: binary(Binary.Div),
  Maximum: binary(Binary.Max),
  Minimum: binary(Binary.Min),
  SquaredDifference: binary(Binary.SquaredDifference),
  Equal: comparison(Binary.Equal),
  NotEqual: comparison(Binary.NotEqual),
  Less: comparison(Binary.Less),
  LessEqual: comparison(Binary.LessEqual),
  Greater: comparison(Binary.Greater),
  GreaterEqual: comparison(Binary.GreaterEqual),

  LeakyReluBack: (heap, { dy, y }, { slope }: { slope: number }) =>
    zip(heap, Binary.LeakyReluBack, dy, y, slope),
  TanhBack: (heap, { dy, y }) => zip(heap, Binary.TanhBack, dy, y),
  SigmoidBack: (heap, { dy, y }) => zip(heap, Binary.SigmoidBack, dy, y),

  Select(heap, { condition, t, e }) {
    if (t.dtype !== "float32" || e.dtype !== "float32") return;
    const y = heap.output(t.shape);
    heap.assembly.where(heap.at(condition), heap.at(t), heap.at(e), y.at, t.size);
    return y;
  },

  Cast(heap, { x }, { dtype }: tf.CastAttrs) {
    if (dtype === x.dtype) return heap.share(x);
    if (x.dtype !== "bool" || dtype !== "float32") return;
    const y = heap.output(x.shape);
    heap.assembly.fromBool(heap.at(x), y.at, x.size);
    return y;
  },
};
