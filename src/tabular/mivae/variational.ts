import { type Dense, mlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params } from "../../engine/weights.ts";
import { squaredErrors, subEncode } from "./network.ts";

/** A diagonal Gaussian over each row's latent code: q(z | x). */
export interface Posterior {
  readonly mean: tf.Tensor2D;
  readonly deviation: tf.Tensor2D;
  readonly logDeviation: tf.Tensor2D;
}

/** Joins the sub-encoders' outputs into one posterior. */
export function infer(params: Params, x: tf.Tensor2D, dense?: Dense): Posterior {
  const codes = subEncode(params, x, dense);
  const head = (name: string): tf.Tensor2D => mlp(params, name, codes, "linear", { dense });
  const logDeviation = head("spread");
  return { mean: head("mean"), deviation: tf.exp(logDeviation), logDeviation };
}

/** The code `μ + σε` for standard normal `noise` ε. */
export function drawCode({ mean, deviation }: Posterior, noise: tf.Tensor): tf.Tensor2D {
  return tf.add(mean, tf.mul(deviation, noise));
}

/** Each row's `KL(q ‖ N(0, I)) = ½ Σ (μ² + σ² − 1 − log σ²)`. Eq. 8 prints it with the wrong sign. */
export function klDivergence({ mean, deviation, logDeviation }: Posterior): tf.Tensor1D {
  const halfSquares = tf.mul(tf.add(tf.square(mean), tf.square(deviation)), 0.5);
  return tf.sub(tf.sum(tf.sub(halfSquares, logDeviation), 1), mean.shape[1] / 2);
}

/**
 * Each row's evidence lower bound from one draw, up to a constant (eq. 7). Weighting the KL term by
 * `kl` in eq. 8 is the same as giving the decoder a Gaussian error of variance `kl / 2`.
 */
export function lowerBound(
  params: Params,
  x: tf.Tensor2D,
  noise: tf.Tensor,
  kl: number,
  dense?: Dense,
): tf.Tensor1D {
  const posterior = infer(params, x, dense);
  const errors = squaredErrors(params, x, drawCode(posterior, noise), dense);
  return tf.sub(tf.mul(tf.sum(errors, 1), -1 / kl), klDivergence(posterior));
}

/** The mean squared error of each input over several draws of the code. */
export function meanErrors(params: Params, x: tf.Tensor2D, noises: tf.Tensor[]): tf.Tensor2D {
  const posterior = infer(params, x);
  const errors = noises.map((noise) => squaredErrors(params, x, drawCode(posterior, noise)));
  return tf.div(tf.addN(errors), noises.length);
}

/**
 * The five statistics of a VAE that DoSE reads (Morningstar et al. 2021), each up to a constant:
 * cross-entropy to the prior, entropy, rate, distortion and the importance-weighted bound.
 */
export function doseStatistics(
  params: Params,
  x: tf.Tensor2D,
  noises: tf.Tensor[],
  kl: number,
): tf.Tensor2D {
  const posterior = infer(params, x);
  const entropy = tf.sum(posterior.logDeviation, 1);
  const rate = klDivergence(posterior);
  const draws = noises.map((noise) => {
    const code = drawCode(posterior, noise);
    const fit = tf.mul(tf.sum(squaredErrors(params, x, code), 1), -1 / kl);
    const priorOverPosterior = tf.mul(tf.sum(tf.sub(tf.square(noise), tf.square(code)), 1), 0.5);
    return { fit, logWeight: tf.addN([fit, priorOverPosterior, entropy]) };
  });
  const distortion = tf.mean(tf.stack(draws.map(({ fit }) => fit), 1), 1);
  const bound = tf.logSumExp(tf.stack(draws.map(({ logWeight }) => logWeight), 1), 1);
  return tf.stack([tf.add(rate, entropy), entropy, rate, distortion, bound], 1) as tf.Tensor2D;
}
