import { tf } from "../tfjs_core.js";
import { type Backward, type Rule, shaped } from "./rule.ts";

const { parseAxisParam, sizeFromShape } = tf.util;

/** The gradients of a list of inputs. */
function each(gradients: tf.Tensor[]): Backward {
  return Object.fromEntries(gradients.map((gradient, i) => [i, () => gradient]));
}

/** The gradients of a kernel's outputs, which come as a list only if there are several. */
function listed(dy: tf.Tensor | tf.Tensor[]): tf.Tensor[] {
  return Array.isArray(dy) ? dy : [dy];
}

/** Adds the gradient of each gathered slice back to the place that it was taken from. */
function scatter(
  dy: tf.Tensor,
  shape: number[],
  indices: tf.Tensor,
  attributes: tf.GatherV2Attrs,
): tf.Tensor {
  const { batchDims = 0 } = attributes;
  const [axis] = parseAxisParam(attributes.axis, shape);
  const batch = sizeFromShape(shape.slice(0, batchDims));
  const before = sizeFromShape(shape.slice(batchDims, axis));
  const after = sizeFromShape(shape.slice(axis + 1));
  const count = indices.size / batch, places = shape[axis];
  // Segments are summed along the first axis, so the batch and the gathered axis move there.
  const swap = (x: tf.Tensor, sizes: number[]): tf.Tensor =>
    before === 1 ? x : tf.transpose(tf.reshape(x, [batch, ...sizes, after]), [0, 2, 1, 3]);
  const slices = tf.reshape(swap(dy, [before, count]), [indices.size, before * after]);
  const firsts = Int32Array.from({ length: batch }, (_, i) => i * places);
  const ids = tf.add(tf.reshape(indices, [batch, count]), tf.tensor(firsts, [batch, 1]));
  const sums = tf.unsortedSegmentSum(slices, tf.reshape<tf.Rank.R1>(ids, [-1]), batch * places);
  return shaped(swap(sums, [places, before]), shape);
}

/** The gradients of kernels that rearrange elements, by kernel name. */
export const MOVEMENT: Readonly<Record<string, Rule>> = {
  Reshape: { inputs: ["x"], back: (dy, [x]) => ({ x: () => tf.reshape(dy, x.shape) }) },
  ExpandDims: { inputs: ["input"], back: (dy, [x]) => ({ input: () => tf.reshape(dy, x.shape) }) },
  Reverse: { back: (dy, _, { dims }: tf.ReverseAttrs) => ({ x: () => tf.reverse(dy, dims) }) },
  Pack: { back: (dy, _, { axis }: tf.PackAttrs) => each(tf.unstack(dy, axis)) },

  Unpack: {
    back: (dy, _, { axis }: tf.UnpackAttrs) => ({
      value: () => tf.stack(listed(dy), axis < 0 ? axis + listed(dy)[0].rank + 1 : axis),
    }),
  },

  Transpose: {
    back: (dy, _, { perm }: tf.TransposeAttrs) => ({
      x: () => tf.transpose(dy, perm.map((_, axis) => perm.indexOf(axis))),
    }),
  },

  SplitV: { back: (dy, _, { axis }: tf.SplitVAttrs) => ({ x: () => tf.concat(listed(dy), axis) }) },

  Concat: {
    allInputs: true,
    back(dy, parts, { axis }: tf.ConcatAttrs) {
      const [along] = parseAxisParam(axis, dy.shape);
      return each(tf.split(dy, parts.map(({ shape }) => shape[along]), along));
    },
  },

  Slice: {
    inputs: ["x"],
    back: (dy, [x], { begin, size }: tf.SliceAttrs) => ({
      x() {
        const [starts] = tf.slice_util.parseSliceParams(x, begin, size);
        return tf.pad(dy, starts.map((start, i) => [start, x.shape[i] - start - dy.shape[i]]));
      },
    }),
  },

  PadV2: {
    back: (dy, _, { paddings }: tf.PadV2Attrs) => ({
      x: () =>
        tf.slice(
          dy,
          paddings.map(([before]) => before),
          paddings.map(([before, after], i) => dy.shape[i] - before - after),
        ),
    }),
  },

  Tile: {
    inputs: ["x"],
    back: (dy, [x], { reps }: tf.TileAttrs) => ({
      // One axis at a time, since GPUs limit the rank of a tensor.
      x: () =>
        tf.reshape(
          reps.reduce((sum, copies, axis) => {
            if (copies === 1) return sum;
            const before = sizeFromShape(x.shape.slice(0, axis));
            return tf.sum(tf.reshape(sum, [before, copies, sum.size / before / copies]), 1);
          }, dy),
          x.shape,
        ),
    }),
  },

  GatherV2: {
    inputs: ["x", "indices"],
    back: (dy, [x, indices], attributes: tf.GatherV2Attrs) => ({
      x: () => scatter(dy, x.shape, indices, attributes),
    }),
  },
};
