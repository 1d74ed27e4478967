import { tf } from "../../engine/tf.ts";

/** How many ReLU units a child has for each class. */
export const UNITS = 4;

/** Near the least float32, so that a density which underflows still has a logarithm. */
const MIN_DENSITY = 1e-35;

/**
 * The weights of a batch of child networks. A child has one hidden layer with two kinds of unit:
 * ReLU units, and a radial unit at each support row, whose input is a weighted squared distance.
 * Its inputs also reach the output directly. Shapes are per child, after the leading batch axis.
 */
export interface Children<T = tf.Tensor> {
  /** [1, features]: each feature's weight in a distance. */
  readonly metric: T;
  /** [support rows, features] and [support rows, 1]: the rest of each squared distance. */
  readonly radialWeight: T;
  readonly radialBias: T;
  /** [classes, support rows]: averages the radial units of each class. */
  readonly radialPool: T;
  /** [classes, 1]: the weight of the logarithm of that average. */
  readonly radialOutput: T;
  /** [classes · units, features] and [classes · units, 1]. */
  readonly reluWeight: T;
  readonly reluBias: T;
  /** [classes · units, 1]. */
  readonly reluOutput: T;
  /** [classes, features] and [classes, 1]. */
  readonly directWeight: T;
  readonly bias: T;
}

/**
 * Runs the children, giving logits of shape [children, classes, rows]. `cells` is either
 * [rows, features], for all children alike, or [children, rows, features].
 */
export function childLogits(children: Children, cells: tf.Tensor): tf.Tensor3D {
  const [count, classes] = children.bias.shape;
  const distances = tf.add(
    tf.add(project(children.radialWeight, cells), children.radialBias),
    project(children.metric, tf.square(cells)),
  );
  const density = tf.matMul(children.radialPool, radialKernel(distances));
  const radial = tf.mul(tf.log(tf.add(density, MIN_DENSITY)), children.radialOutput);

  const hidden = tf.relu(tf.add(project(children.reluWeight, cells), children.reluBias));
  const outputs = tf.reshape(children.reluOutput, [count * classes, 1, UNITS]);
  const relu = tf.matMul(outputs, tf.reshape(hidden, [count * classes, UNITS, -1]));

  const direct = tf.add(project(children.directWeight, cells), children.bias);
  return tf.add(tf.add(radial, direct), tf.reshape(relu, direct.shape));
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
