import { tf } from "../../engine/tf.ts";
import type { Params } from "../../engine/weights.ts";

/** How many units of each kind a generated part has for each class. */
export const UNITS = 6;

/** Near the least float32, so that a density which underflows still has a logarithm. */
const MIN_DENSITY = 1e-35;

/** Units whose input is a weighted squared distance. Shapes follow the leading batch axis. */
export interface RadialUnits {
  /** [units or 1, features]: each feature's weight in a distance. */
  readonly metric: tf.Tensor;
  /** [units, features] and [units, 1]: the rest of each squared distance. */
  readonly radialWeight: tf.Tensor;
  readonly radialBias: tf.Tensor;
}

/** ReLU units, equally many for each class. */
export interface ReluUnits {
  /** [classes · units, features] and [classes · units, 1]. */
  readonly reluWeight: tf.Tensor;
  readonly reluBias: tf.Tensor;
  /** [classes · units, 1]. */
  readonly reluOutput: tf.Tensor;
}

/**
 * One part of each of a batch of child networks: a hidden layer of radial units and perhaps ReLU
 * units, beside a direct path from the inputs to the output.
 */
export interface Part extends RadialUnits, Partial<ReluUnits> {
  /** [classes, radial units]: sums the radial units of each class. */
  readonly radialPool: tf.Tensor;
  /** [classes, 1]: the weight of the logarithm of that sum. */
  readonly radialOutput: tf.Tensor;
  /** [classes, features] and [classes, 1]. */
  readonly directWeight: tf.Tensor;
  readonly bias: tf.Tensor;
}

/** A batch of child networks, as their parts by name. A child's logits are its parts' mean. */
export type Children = Readonly<Record<string, Part>>;

/** The tensors of `children`, under the keys `part/tensor`. */
export function flatten(children: Children): Params {
  return Object.fromEntries(
    Object.entries(children).flatMap(([part, tensors]) =>
      Object.entries(tensors).map(([name, tensor]) => [`${part}/${name}`, tensor])
    ),
  );
}

/** The inverse of {@link flatten}. */
export function unflatten(params: Params): Children {
  const parts: Record<string, Record<string, tf.Tensor>> = {};
  for (const [key, tensor] of Object.entries(params)) {
    const [part, name] = key.split("/");
    (parts[part] ??= {})[name] = tensor;
  }
  return parts as unknown as Children;
}

/**
 * Runs the children, giving logits of shape [children, classes, rows]. `cells` is either
 * [rows, features], for all children alike, or [children, rows, features].
 */
export function childLogits(children: Children, cells: tf.Tensor): tf.Tensor {
  const squares = tf.square(cells);
  return meanLogits(
    Object.values(children).map((part) => partLogits(part, cells, distances(part, cells, squares))),
  );
}

/** The logits of a child, from those of its parts. */
export function meanLogits(parts: readonly tf.Tensor[]): tf.Tensor {
  return parts.length === 1 ? parts[0] : tf.div(parts.reduce(tf.add), parts.length);
}

/** The logits of one part, given the {@link distances} of its radial units. */
export function partLogits(part: Part, cells: tf.Tensor, distances: tf.Tensor): tf.Tensor {
  const density = tf.matMul(part.radialPool, radialKernel(distances));
  const radial = tf.mul(tf.log(tf.add(density, MIN_DENSITY)), part.radialOutput);
  const logits = tf.add(radial, tf.add(project(part.directWeight, cells), part.bias));
  if (!part.reluWeight) return logits;

  const [count, classes] = part.bias.shape;
  const hidden = tf.relu(tf.add(project(part.reluWeight, cells), part.reluBias!));
  const outputs = tf.reshape(part.reluOutput!, [count * classes, 1, -1]);
  const relu = tf.matMul(outputs, tf.reshape(hidden, [count * classes, outputs.shape[2]!, -1]));
  return tf.add(logits, tf.reshape(relu, logits.shape));
}

/** Σ metric · (x − centre)² + floor for each centre, multiplied out so that it is a layer over x. */
export function radialUnits(centres: tf.Tensor, metric: tf.Tensor, floor: tf.Tensor): RadialUnits {
  const weighted = tf.mul(centres, metric);
  return {
    metric,
    radialWeight: tf.mul(weighted, -2),
    radialBias: tf.add(tf.sum(tf.mul(weighted, centres), 2, true), floor),
  };
}

/** The inputs of radial units: [children, units, rows]. */
export function distances(units: RadialUnits, cells: tf.Tensor, squares: tf.Tensor): tf.Tensor {
  return tf.add(
    tf.add(project(units.radialWeight, cells), units.radialBias),
    project(units.metric, squares),
  );
}

/** The power -6. Unlike a Gaussian, it needs no bandwidth and still tells far rows apart. */
export function radialKernel(distances: tf.Tensor): tf.Tensor {
  const squared = tf.square(tf.reciprocal(distances));
  return tf.mul(squared, tf.square(squared));
}

/** [children, units, features] times the rows, giving [children, units, rows]. */
export function project(weights: tf.Tensor, cells: tf.Tensor): tf.Tensor {
  if (cells.rank === 3) return tf.matMul(weights, cells, false, true);
  const [count, units, features] = weights.shape;
  const product = tf.matMul(tf.reshape(weights, [count * units, features]), cells, false, true);
  return tf.reshape(product, [count, units, -1]);
}
