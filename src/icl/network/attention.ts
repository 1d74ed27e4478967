/** Which support rows each unit and each class look at, and what they see there. */
import { tf } from "../../engine/tf.ts";
import type { SupportBatch } from "./batch.ts";
import { distances, radialUnits, UNITS } from "./child.ts";
import { FEATURES } from "./features.ts";

/** Weights over the support rows, each summing to 1: [sets, units or classes, rows]. */
export interface Attention {
  /** Over the rows of the class. */
  readonly own: tf.Tensor;
  /** Over the rows of the other classes. */
  readonly rivals: tf.Tensor;
}

/** What an {@link Attention} sees. */
export interface Contrast {
  /** [sets, units or classes, features]: the mean of its own rows, and that less the rivals'. */
  readonly mean: tf.Tensor;
  readonly gap: tf.Tensor;
  /** [sets, units or classes, columns, {@link STATISTICS}]. */
  readonly statistics: tf.Tensor;
}

/** For each feature of a column: the mean and spread on both sides, and their standardised gap. */
export const STATISTICS = 5 * FEATURES;

/** Added to a variance before its logarithm is taken: a single row has none. */
const VARIANCE_FLOOR = 0.02;
/** Added to the sum of variances that a gap is divided by. */
const GAP_VARIANCE_FLOOR = 0.3;
/** Added to each squared distance from a seed row. */
const SEED_FLOOR = 0.5;
/** Every row keeps this weight, so that no unit is left with nothing to look at. */
const MIN_WEIGHT = 0.01;

/** The distances of the support rows from each unit's seed row, with all features weighing alike. */
export function seedDistances({ shape, seeds, cells, squares }: SupportBatch): tf.Tensor {
  const features = shape.columns * FEATURES;
  const metric = tf.fill([shape.sets, 1, features], 1 / features);
  const units = radialUnits(tf.matMul(seeds, cells), metric, tf.scalar(SEED_FLOOR));
  return distances(units, cells, squares);
}

/** The units of a class share out its rows by nearness. A unit's rivals are the nearest others. */
export function unitAttention(batch: SupportBatch, distances: tf.Tensor): Attention {
  const { sets, classes, rows } = batch.shape;
  const nearness = tf.square(tf.reciprocal(tf.reshape(distances, [sets * classes, UNITS, rows])));
  const sharp = tf.square(nearness);
  const shares = tf.add(tf.div(sharp, tf.sum(sharp, 1, true)), MIN_WEIGHT);
  const among = (weights: tf.Tensor, mask: tf.Tensor): tf.Tensor =>
    tf.reshape(normalise(tf.mul(weights, tf.reshape(mask, [-1, 1, rows]))), distances.shape);
  return { own: among(shares, batch.classMean), rivals: among(nearness, batch.restMean) };
}

/** A class looks at the rows on either side that the `logits` get most wrong. */
export function classAttention(batch: SupportBatch, logits: tf.Tensor): Attention {
  const belief = tf.transpose(tf.softmax(tf.transpose(logits, [0, 2, 1])), [0, 2, 1]);
  return {
    own: normalise(tf.mul(tf.sub(1 + MIN_WEIGHT, belief), batch.classMean)),
    rivals: normalise(tf.mul(tf.add(belief, MIN_WEIGHT), batch.restMean)),
  };
}

/** Compares the rows on the two sides of `attention`, column by column. */
export function contrast(batch: SupportBatch, attention: Attention): Contrast {
  const [own, rivals] = [attention.own, attention.rivals].map((weights) => {
    const mean = tf.matMul(weights, batch.cells);
    return { mean, variance: tf.relu(tf.sub(tf.matMul(weights, batch.squares), tf.square(mean))) };
  });
  const gap = tf.sub(own.mean, rivals.mean);
  const statistics = [
    own.mean,
    rivals.mean,
    tf.log(tf.add(own.variance, VARIANCE_FLOOR)),
    tf.log(tf.add(rivals.variance, VARIANCE_FLOOR)),
    tf.mul(gap, tf.rsqrt(tf.add(tf.add(own.variance, rivals.variance), GAP_VARIANCE_FLOOR))),
  ].map((values) => tf.reshape(values, [-1, FEATURES]));
  // Bounded, so that no table gives inputs far from those of pre-training.
  const bounded = tf.mul(tf.tanh(tf.mul(tf.concat(statistics, 1), 1 / 6)), 4);
  const shape = [batch.shape.sets, gap.shape[1]!, batch.shape.columns, STATISTICS];
  return { mean: own.mean, gap, statistics: tf.reshape(bounded, shape) };
}

function normalise(weights: tf.Tensor): tf.Tensor {
  return tf.div(weights, tf.sum(weights, -1, true));
}
