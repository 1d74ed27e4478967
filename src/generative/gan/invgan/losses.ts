import { tf } from "../../../engine/tf.ts";
import type { Params } from "../../../engine/weights.ts";
import { generate, infer, meanSquaredDistance } from "../pair.ts";
import { noisePrecision } from "./noise_model.ts";

/** Keeps the logarithm finite when all the codes of a batch are alike. */
const LEAST_VARIANCE = 1e-6;

/** By row and input, ½·(G(z) − x)² / σ² + log σ: the negative log-likelihood, less its constant. */
export function misfit(squares: tf.Tensor, precision: tf.Tensor): tf.Tensor {
  return tf.div(tf.sub(tf.mul(squares, precision), tf.log(precision)), 2);
}

/** The KL divergence from N(0, I) of the diagonal Gaussian that fits a batch of codes. */
function priorDivergence(z: tf.Tensor2D): tf.Scalar {
  const centre = tf.mean(z, 0);
  const variance = tf.add(tf.mean(tf.squaredDifference(z, centre), 0), LEAST_VARIANCE);
  const terms = tf.sub(tf.add(variance, tf.square(centre)), tf.add(tf.log(variance), 1));
  return tf.div(tf.sum(terms), 2);
}

/** −L_{h,σ}: the rows' misfit at their codes, and the codes' divergence from the prior. */
export function inferenceLoss(params: Params, x: tf.Tensor2D): tf.Scalar {
  const z = infer(params, x);
  const squares = tf.squaredDifference(generate(params, z), x);
  const total = tf.sum(misfit(squares, noisePrecision(params, z)));
  return tf.add(tf.div(total, x.shape[0]), priorDivergence(z));
}

/** ‖z − H(G(z))‖², which keeps the generator invertible. */
export function inversionLoss(params: Params, z: tf.Tensor2D): tf.Scalar {
  return meanSquaredDistance(z, infer(params, generate(params, z)));
}
