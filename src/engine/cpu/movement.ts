import { tf } from "../tf.ts";
import type { Heap, Kernel, Output } from "./heap.ts";
import { forEachOffset, simplify, span, stridesOf, type Walk } from "./layout.ts";

/** Our kernels move 32-bit elements. */
const wide = ({ dtype }: tf.TensorInfo): boolean => dtype === "float32" || dtype === "int32";

/** Copies along a walk whose first array is the source, and whose second is the target. */
function copy(heap: Heap, from: number, to: number, along: Walk): void {
  const walk = simplify(along, 3);
  const { sizes, first, second } = walk;
  const n = sizes.length - 3;
  // deno-fmt-ignore
  forEachOffset(walk, n, (i, j) => heap.assembly.copy(
    sizes[n], sizes[n + 1], sizes[n + 2],
    from + i, first[n], first[n + 1], first[n + 2],
    to + j, second[n], second[n + 1], second[n + 2],
  ));
}

/** A dense copy of what `strides` reach from `offset` bytes into `x`. */
function view(
  heap: Heap,
  x: tf.Tensor,
  offset: number,
  shape: number[],
  strides: number[],
): Output {
  const y = heap.output(shape, x.dtype);
  copy(heap, heap.at(x) + offset, y.at, { sizes: shape, first: strides, second: stridesOf(shape) });
  return y;
}

function offsetOf(place: readonly number[], strides: readonly number[]): number {
  return place.reduce((offset, index, axis) => offset + index * strides[axis], 0);
}

/** Copies all of `x` into `y`, from `offset` bytes on. */
function insert(heap: Heap, x: tf.Tensor, y: Output, offset: number): void {
  const walk = { sizes: x.shape, first: stridesOf(x.shape), second: stridesOf(y.shape) };
  copy(heap, heap.at(x), y.at + offset, walk);
}

/** Kernels that rearrange elements, by kernel name. */
export const MOVEMENT: Readonly<Record<string, Kernel>> = {
  // The stock kernel copies, and runs for every tensor that a gradient keeps.
  Identity: (heap, { x }) => heap.share(x),

  Slice(heap, { x }, attributes: tf.SliceAttrs) {
    if (!wide(x)) return;
    const [begin, size] = tf.slice_util.parseSliceParams(x, attributes.begin, attributes.size);
    tf.slice_util.assertParamsValid(x, begin, size);
    const strides = stridesOf(x.shape);
    return view(heap, x, offsetOf(begin, strides), size, strides);
  },

  SplitV(heap, { x }, { numOrSizeSplits, axis }: tf.SplitVAttrs) {
    if (!wide(x)) return;
    const [along] = tf.util.parseAxisParam(axis, x.shape);
    const strides = stridesOf(x.shape);
    let end = 0;
    return tf.backend_util.prepareSplitSize(x, numOrSizeSplits, along).map((size) => {
      end += size;
      return view(heap, x, (end - size) * strides[along], x.shape.with(along, size), strides);
    });
  },

  Transpose(heap, { x }, { perm }: tf.TransposeAttrs) {
    if (!wide(x)) return;
    const strides = stridesOf(x.shape);
    return view(heap, x, 0, perm.map((axis) => x.shape[axis]), perm.map((axis) => strides[axis]));
  },

  Tile(heap, { x }, { reps }: tf.TileAttrs) {
    if (!wide(x)) return;
    const sizes = x.shape.flatMap((size, axis) => [reps[axis], size]);
    const first = stridesOf(x.shape).flatMap((stride) => [0, stride]);
    const y = heap.output(x.shape.map((size, axis) => size * reps[axis]), x.dtype);
    copy(heap, heap.at(x), y.at, { sizes, first, second: stridesOf(sizes) });
    return y;
  },

  Concat(heap, inputs, { axis }: tf.ConcatAttrs) {
    const parts = Object.values(inputs);
    if (!parts.every((part) => wide(part) && part.dtype === parts[0].dtype)) return;
    const shapes = parts.map(({ shape }) => shape);
    const [along] = tf.util.parseAxisParam(axis, shapes[0]);
    tf.backend_util.assertParamsConsistent(shapes, along);
    const y = heap.output(tf.backend_util.computeOutShape(shapes, along), parts[0].dtype);
    let offset = 0;
    for (const part of parts) {
      insert(heap, part, y, offset);
      offset += 4 * span(part.shape, along);
    }
    return y;
  },

  PadV2(heap, { x }, { paddings, constantValue }: tf.PadV2Attrs) {
    if (!wide(x)) return;
    const shape = paddings.map(([before, after], axis) => before + x.shape[axis] + after);
    const y = heap.filled(shape, constantValue, x.dtype);
    insert(heap, x, y, offsetOf(paddings.map(([before]) => before), stridesOf(shape)));
    return y;
  },

  GatherV2(heap, { x, indices }, { axis, batchDims }: tf.GatherV2Attrs) {
    if (!wide(x)) return;
    const [along] = tf.util.parseAxisParam(axis, x.shape);
    const { batchSize, outerSize, dimSize, sliceSize, outputShape } = tf.backend_util.segment_util
      .collectGatherOpShapeInfo(x, indices, along, batchDims);
    const y = heap.output(outputShape, x.dtype);
    // deno-fmt-ignore
    const inRange = heap.assembly.gather(
      heap.at(x), heap.at(indices), y.at,
      batchSize * outerSize, outerSize, dimSize, sliceSize, indices.size / batchSize,
    );
    if (inRange) return y;
    heap.free(y);
    throw new RangeError(`Cannot gather: an index is outside 0 to ${dimSize - 1}.`);
  },
};
