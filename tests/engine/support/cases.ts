import { dense, squaredError } from "../../../src/engine/layers.ts";
import { tf } from "../../../src/engine/tf.ts";
import type { Params, Weights } from "../../../src/engine/weights.ts";
import { normal } from "./compare.ts";

type Operation = (...inputs: tf.Tensor[]) => tf.Tensor;

const positive = (x: tf.Tensor) => tf.add(tf.square(x), 0.5);
const ints = (values: number[] | number[][]) => tf.tensor(values, undefined, "int32");
const CUBE = [2, 3, 4];

const one = (operation: Operation) => [operation, CUBE] as const;
const two = (operation: Operation) => [operation, [2, 1, 4], [3, 1]] as const;
const layer = (activation: Parameters<typeof dense>[3], ...rows: number[]) =>
  [(x: tf.Tensor, w: tf.Tensor, b: tf.Tensor) => dense(x, w, b, activation), [...rows, 3], [3, 5], [
    5,
  ]] as const;

/** An operation and the shapes of its inputs, for every gradient that the engine defines. */
const OPERATIONS: Record<string, readonly [Operation, ...(readonly number[])[]]> = {
  ...Object.fromEntries(
    ([
      "clone",
      "neg",
      "abs",
      "square",
      "exp",
      "expm1",
      "sin",
      "cos",
      "sinh",
      "cosh",
      "asinh",
      "erf",
      "tanh",
      "sigmoid",
      "softplus",
      "elu",
      "relu",
      "leakyRelu",
      "softmax",
      "logSoftmax",
      "logSigmoid",
    ] as const)
      .map((name) => [name, one(tf[name] as Operation)]),
  ),
  ...Object.fromEntries(
    (["sqrt", "rsqrt", "reciprocal", "log", "log1p"] as const).map((
      name,
    ) => [name, one((x) => tf[name](positive(x)))]),
  ),
  ...Object.fromEntries(
    (["add", "sub", "mul", "maximum", "minimum", "squaredDifference"] as const).map((
      name,
    ) => [name, two(tf[name])]),
  ),
  ...Object.fromEntries(
    (["sum", "mean", "max", "min", "logSumExp"] as const).flatMap((name) =>
      [0, 1, -1, [0, 2], undefined].map((
        axis,
      ) => [`${name} over ${axis ?? "all"}`, one((x) => tf[name](x, axis))])
    ),
  ),
  div: two((a, b) => tf.div(a, positive(b))),
  pow: two((a, b) => tf.pow(positive(a), b)),
  where: two((a, b) => tf.where(tf.less(a, b), a, tf.exp(b))),
  mask: one((x) =>
    tf.mul(x, tf.cast(tf.logicalAnd(tf.greater(x, -1), tf.lessEqual(x, 1)), "float32"))
  ),
  "shared input": one((x) => tf.addN([tf.add(x, x), x, tf.sub(x, tf.tanh(x))])),
  clip: one((x) => tf.clipByValue(x, -0.5, 0.5)),
  cumsum: one((x) => tf.add(tf.cumsum(x, 0), tf.cumsum(x, 2, true, true))),
  reshape: one((x) => tf.expandDims(tf.reshape(x, [6, 4]), 1)),
  transpose: one((x) => tf.transpose(x, [1, 2, 0])),
  reverse: one((x) => tf.reverse(x, 1)),
  slice: one((x) => tf.slice(x, [0, 1, 1], [-1, 1, 2])),
  split: one((x) => tf.split(x, [1, 3], -1)[1]),
  concat: [(a, b) => tf.concat([a, b, a], -1), [2, 3], [2, 1]],
  stack: one((x) => tf.stack(tf.unstack(x, -1).slice(1), 1)),
  pad: one((x) => tf.pad(x, [[0, 0], [1, 2], [0, 1]])),
  tile: one((x) => tf.tile(x, [2, 1, 3])),
  "gather rows": one((x) => tf.gather(x, ints([1, 1, 0]))),
  "gather columns": one((x) => tf.gather(x, ints([[2, 0], [2, 2]]), 1)),
  "gather by row": one((x) => tf.gather(x, ints([[3, 0], [1, 1]]), 2, 1)),
  "gather the largest": [(x) => tf.gather(x, tf.expandDims(tf.argMax(x, 1), 1), 1, 1), [3, 4]],
  "a · b": [(a, b) => tf.matMul(a, b), CUBE, [4, 5]],
  "aᵀ · b": [(a, b) => tf.matMul(a, b, true), [3, 4], [2, 3, 5]],
  "a · bᵀ": [(a, b) => tf.matMul(a, b, false, true), CUBE, [2, 5, 4]],
  "aᵀ · bᵀ": [(a, b) => tf.matMul(a, b, true, true), [3, 4], [5, 3]],
  "linear layer": layer("linear", 6),
  "relu layer": layer("relu", 6),
  "leaky layer": layer("leakyRelu", 2, 3),
  "tanh layer": layer("tanh", 2, 3),
  "squared error": [squaredError, CUBE, CUBE],
};

/** Each operation as a scalar loss, in which every output has its own random weight. */
export const CASES = Object.entries(OPERATIONS).map(([name, [operation, ...shapes]]) => ({
  name,
  weights: Object.fromEntries(shapes.map((shape, i) => [i, normal(shape, i)])) as Weights,
  loss(params: Params) {
    const y = operation(...Object.values(params));
    return tf.sum(tf.mul(y, tf.tensor(normal(y.shape, 9).values, y.shape)));
  },
}));
