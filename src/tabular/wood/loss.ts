import { tf } from "../../engine/tf.ts";
import { sum } from "../../stats/summary.ts";

/** The paper's cost matrices. */
export const COSTS = ["dynamic", "binary"] as const;

/** The cost of moving probability from one class to another. */
export type Cost = typeof COSTS[number];

/**
 * The Wasserstein distance from the softmax f of `logits` to the nearest one-hot vector. Such a
 * target leaves one way to move the mass, so it is 1 − max f for the binary cost, and 1 − Σf² for
 * the dynamic one.
 */
export function distanceToClasses(logits: tf.Tensor2D, cost: Cost): tf.Tensor1D {
  const shares = tf.softmax(logits);
  return tf.sub(1, cost === "binary" ? tf.max(shares, 1) : tf.sum(tf.square(shares), 1));
}

/** {@link distanceToClasses} for one row, in double precision: in single, confident rows tie at 0. */
export function exactDistance(logits: Float32Array, cost: Cost): number {
  const top = Math.max(...logits);
  const odds = Array.from(logits, (logit) => Math.exp(logit - top));
  const total = sum(odds);
  return 1 - (cost === "binary" ? 1 / total : sum(odds.map((odd) => (odd / total) ** 2)));
}

/** Eq. 9: the cross-entropy of normal rows, less β times the outliers' distance to the classes. */
export function woodLoss(
  normal: tf.Tensor2D,
  oneHot: tf.Tensor2D,
  outliers: tf.Tensor2D,
  { beta, cost }: { readonly beta: number; readonly cost: Cost },
): tf.Scalar {
  const entropy = tf.mean(tf.sub(tf.logSumExp(normal, 1), tf.sum(tf.mul(normal, oneHot), 1)));
  return tf.sub(entropy, tf.mul(tf.mean(distanceToClasses(outliers, cost)), beta));
}
