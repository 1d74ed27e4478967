import { tf } from "../../engine/tf.ts";

/** How many ReLU units a child has for each class. */
export const UNITS = 4;

/** Near the least float32, so that a density which underflows still has a logarithm. */
const MIN_DENSITY = 1e-35;

/**
 * The weights of a batch of child networks, which have either part or both. Shapes are per child,
 * after the leading batch axis.
 */
export interface Children extends Partial<FixedPart>, Partial<GeneratedPart> {
  /** [classes, 1]. */
  readonly bias: tf.Tensor;
}

/** A radial unit at each support row, whose input is a weighted squared distance, and a direct path. */
export interface FixedPart<T = tf.Tensor> {
  /** [1, features]: each feature's weight in a distance. */
  readonly metric: T;
  /** [support rows, features] and [support rows, 1]: the rest of each squared distance. */
  readonly radialWeight: T;
  readonly radialBias: T;
  /** [classes, support rows]: averages the radial units of each class. */
  readonly radialPool: T;
  /** [classes, 1]: the weight of the logarithm of that average. */
  readonly radialOutput: T;
  /** [classes, features]: a linear discriminant. */
  readonly directWeight: T;
}

/** A hidden layer of ReLU units. */
export interface GeneratedPart<T = tf.Tensor> {
  /** [classes · units, features] and [classes · units, 1]. */
  readonly reluWeight: T;
  readonly reluBias: T;
  /** [classes · units, 1]. */
  readonly reluOutput: T;
}

/**
 * Runs the children, giving logits of shape [children, classes, rows]. `cells` is either
 * [rows, features], for all children alike, or [children, rows, features].
 */
export function childLogits(children: Children, cells: tf.Tensor): tf.Tensor3D {
  const terms = [
    children.metric && fixedLogits(children as FixedPart, cells),
    children.reluWeight && generatedLogits(children as GeneratedPart, cells),
  ];
  return terms.reduce<tf.Tensor>(
    (sum, term) => term ? tf.add(sum, term) : sum,
    children.bias,
  ) as tf.Tensor3D;
}

function fixedLogits(part: FixedPart, cells: tf.Tensor): tf.Tensor {
  const distances = tf.add(
    tf.add(project(part.radialWeight, cells), part.radialBias),
    project(part.metric, tf.square(cells)),
  );
  const density = tf.matMul(part.radialPool, radialKernel(distances));
  const radial = tf.mul(tf.log(tf.add(density, MIN_DENSITY)), part.radialOutput);
  return tf.add(radial, project(part.directWeight, cells));
}

function generatedLogits(part: GeneratedPart, cells: tf.Tensor): tf.Tensor {
  const [count, units] = part.reluBias.shape;
  const hidden = tf.relu(tf.add(project(part.reluWeight, cells), part.reluBias));
  const outputs = tf.reshape(part.reluOutput, [-1, 1, UNITS]);
  const logits = tf.matMul(outputs, tf.reshape(hidden, [outputs.shape[0], UNITS, -1]));
  return tf.reshape(logits, [count, units / UNITS, -1]);
}

/** The power -6. Unlike a Gaussian, it needs no bandwidth and still tells far rows apart. */
function radialKernel(distances: tf.Tensor): tf.Tensor {
  const squared = tf.square(tf.reciprocal(distances));
  return tf.mul(squared, tf.square(squared));
}

/** [children, units, features] times the rows, giving [children, units, rows]. */
function project(weights: tf.Tensor, cells: tf.Tensor): tf.Tensor {
  if (cells.rank === 3) return tf.matMul(weights, cells, false, true);
  const [count, units, features] = weights.shape;
  const product = tf.matMul(tf.reshape(weights, [count * units, features]), cells, false, true);
  return tf.reshape(product, [count, units, -1]);
}
