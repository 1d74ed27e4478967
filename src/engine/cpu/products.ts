import { type FusedActivation, SLOPES } from "../fused.ts";
import { tf } from "../tf.ts";
import { blasFor, type Product } from "./blas.ts";
import { Unary } from "./codes.ts";
import type { Heap, Kernel } from "./heap.ts";
import { forEachOffset, span, stridesOf } from "./layout.ts";

/** `c = leak(a · b + bias)` at the given addresses. A bias at 0 is none, as is a slope of 1. */
function multiply(
  heap: Heap,
  product: Product,
  a: number,
  b: number,
  c: number,
  bias = 0,
  slope = 1,
): void {
  const { m, n, k, transposeA, transposeB } = product;
  const blas = blasFor(product);
  if (blas) blas.multiply(product, heap.buffer, a, b, c);
  else if (k === 0) new Float32Array(heap.buffer, c, m * n).fill(0);
  else {
    // deno-fmt-ignore
    heap.assembly.gemm(
      m, n, k,
      a, transposeA ? 4 : 4 * k, transposeA ? 4 * m : 4,
      b, transposeB ? 4 : 4 * n, transposeB ? 4 * k : 4,
      c, bias, slope, heap.scratch,
    );
    return;
  }
  if (bias) heap.assembly.biasAndLeak(m, n, c, bias, slope);
}

function mismatch(a: tf.Tensor, b: tf.Tensor): Error {
  return new RangeError(`Cannot multiply matrices of shapes [${a.shape}] and [${b.shape}].`);
}

/** Kernels that multiply matrices, by kernel name. */
export const PRODUCTS: Readonly<Record<string, Kernel>> = {
  BatchMatMul(heap, { a, b }, { transposeA, transposeB }: tf.BatchMatMulAttrs) {
    if (a.dtype !== "float32") return;
    const m = a.shape[a.rank - (transposeA ? 1 : 2)], k = a.shape[a.rank - (transposeA ? 2 : 1)];
    const n = b.shape[b.rank - (transposeB ? 2 : 1)];
    if (!(m >= 0 && n >= 0) || k !== b.shape[b.rank - (transposeB ? 1 : 2)]) throw mismatch(a, b);
    const sizes = tf.broadcast_util.assertAndGetBroadcastShape(
      a.shape.slice(0, -2),
      b.shape.slice(0, -2),
    );
    const y = heap.output([...sizes, m, n]);
    const left = heap.at(a), right = heap.at(b);
    if (b.rank === 2 && (a.rank === 2 || !transposeA)) {
      // With one right factor, the batch is just more rows.
      multiply(heap, { m: span(sizes) * m, n, k, transposeA, transposeB }, left, right, y.at);
      return y;
    }
    const product = { m, n, k, transposeA, transposeB };
    const walk = {
      sizes,
      first: stridesOf(a.shape, y.shape.length),
      second: stridesOf(b.shape, y.shape.length),
    };
    forEachOffset(walk, sizes.length, (i, j, count) => {
      multiply(heap, product, left + i, right + j, y.at + 4 * count * m * n);
    });
    return y;
  },

  Dense(heap, { x, weight, bias }, { activation }: { activation: FusedActivation }) {
    const k = weight.shape[0], n = bias.size, m = span(x.shape, 0, x.rank - 1);
    if (x.shape[x.rank - 1] !== k || weight.shape[1] !== n) throw mismatch(x, weight);
    const y = heap.output(x.shape.with(-1, n));
    const product = { m, n, k, transposeA: false, transposeB: false };
    const slope = activation === "tanh" ? 1 : SLOPES[activation];
    multiply(heap, product, heap.at(x), heap.at(weight), y.at, heap.at(bias), slope);
    if (activation === "tanh") heap.assembly.unary(Unary.Tanh, y.at, y.at, m * n, 0, 0);
    return y;
  },
};
