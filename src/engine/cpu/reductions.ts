import { tf } from "../tf.ts";
import { Fold } from "./codes.ts";
import type { Heap, Kernel, Output } from "./heap.ts";
import { span } from "./layout.ts";

type Axis = number | number[];

/** Folds the neighbouring axes from `start` up to `end` down to size 1. */
function foldRun(heap: Heap, op: Fold, x: tf.TensorInfo, start: number, end: number): Output {
  const { shape } = x;
  const y = heap.output(shape.slice().fill(1, start, end));
  const before = span(shape, 0, start), size = span(shape, start, end);
  // The two add in different orders. Choosing by the axes, never by their sizes, keeps a row's
  // result the same in a batch of one.
  if (end === shape.length) heap.assembly.foldRows(op, heap.at(x), y.at, before, size);
  else heap.assembly.foldColumns(op, heap.at(x), y.at, before, size, span(shape, end));
  return y;
}

function fold(
  heap: Heap,
  op: Fold,
  x: tf.Tensor,
  axis: Axis,
  keepDims: boolean,
): tf.TensorInfo | undefined {
  if (x.dtype !== "float32") return;
  const axes = tf.util.parseAxisParam(axis, x.shape);
  let y: tf.TensorInfo = x;
  for (let start = 0, end = 0; start < x.rank; start = ++end) {
    while (axes.includes(end)) end++;
    if (end === start) continue;
    const folded = foldRun(heap, op, y, start, end);
    if (y !== x) heap.free(y);
    y = folded;
  }
  if (y === x) return heap.share(x);
  return keepDims ? y : { ...y, shape: x.shape.filter((_, axis) => !axes.includes(axis)) };
}

/** Kernels that work along an axis, by kernel name. */
export const REDUCTIONS: Readonly<Record<string, Kernel>> = {
  Sum: (heap, { x }, { axis, keepDims }: tf.SumAttrs) => fold(heap, Fold.Sum, x, axis, keepDims),
  Mean: (heap, { x }, { axis, keepDims }: tf.MeanAttrs) => fold(heap, Fold.Mean, x, axis, keepDims),
  Min: (heap, { x }, { axis, keepDims }: tf.MinAttrs) => fold(heap, Fold.Min, x, axis, keepDims),
  Max: (heap, { x }, { reductionIndices, keepDims }: tf.MaxAttrs) =>
    fold(heap, Fold.Max, x, reductionIndices, keepDims),

  Softmax(heap, { logits }) {
    const { shape, rank } = logits;
    const y = heap.output(shape);
    heap.assembly.softmax(heap.at(logits), y.at, span(shape, 0, rank - 1), shape[rank - 1]);
    return y;
  },

  Cumsum(heap, { x }, { axis, exclusive, reverse }: tf.CumsumAttrs) {
    if (x.dtype !== "float32") return;
    const { shape } = x;
    const [along] = tf.util.parseAxisParam(axis, shape);
    const y = heap.output(shape);
    const before = span(shape, 0, along), after = span(shape, along + 1);
    heap.assembly.cumsum(heap.at(x), y.at, before, shape[along], after, +exclusive, +reverse);
    return y;
  },

  TopK(heap, { x }, { k }: tf.TopKAttrs) {
    if (x.dtype !== "float32" || k === 0) return;
    const shape = x.shape.with(-1, k), size = x.shape[x.rank - 1];
    const values = heap.output(shape), indices = heap.output(shape, "int32");
    const keys = heap.output([k, 2]);
    heap.assembly.topK(heap.at(x), values.at, indices.at, x.size / size, size, k, keys.at);
    heap.free(keys);
    return [values, indices];
  },

  UnsortedSegmentSum(heap, { x, segmentIds }, { numSegments }: tf.UnsortedSegmentSumAttrs) {
    if (x.dtype !== "float32") return;
    const y = heap.output(x.shape.with(0, numSegments));
    const [rows] = x.shape;
    heap.assembly.segmentSum(
      heap.at(x),
      heap.at(segmentIds),
      y.at,
      rows,
      span(x.shape, 1),
      numSegments,
    );
    return y;
  },
};
