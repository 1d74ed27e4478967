import { initMlp, mlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";

/** A batch as the network sees it. */
export interface Decomposition {
  /** The representation h = f(x). */
  readonly features: tf.Tensor2D;
  /** The weight w = φ(x) of each basis vector; a row's weights add up to 1. */
  readonly mixture: tf.Tensor2D;
  /** What the mixture leaves unexplained: h − wB. */
  readonly residual: tf.Tensor2D;
}

/** The weight of each further loss beside the decomposition loss: λ₁ and λ₂ in eq. 6. */
export interface LossWeights {
  readonly separation: number;
  readonly alignment: number;
}

/** The first weights of the feature extractor, the weight learner and the alignment learner. */
export function initNetwork(
  inputs: number,
  width: number,
  bases: number,
  random: Random,
  { gain = 1, layers = 2 } = {},
): Weights {
  const hidden = Array<number>(layers - 1).fill(width);
  return {
    ...initMlp("extractor", [inputs, ...hidden, width], random, { gain }),
    ...initMlp("mixer", [inputs, ...hidden, bases], random, { gain, lastScale: 1 / gain }),
    ...initMlp("aligner", [width, inputs], random),
  };
}

/** Runs the network. Besides the learnt weights, `params` holds the fixed `basis`. */
export function decompose(params: Params, x: tf.Tensor2D): Decomposition {
  const features = mlp(params, "extractor", x, "leakyRelu");
  const mixture = tf.softmax(mlp(params, "mixer", x, "leakyRelu"));
  return { features, mixture, residual: tf.sub(features, tf.matMul(mixture, params.basis)) };
}

/** Keeps the cosine of a row of zeros finite. */
const EPSILON = 1e-8;

function squaredLengths(x: tf.Tensor2D): tf.Tensor2D {
  return tf.add(tf.sum(tf.mul(x, x), 1, true), EPSILON);
}

/**
 * The mean cosine between different rows (eq. 4). The cosines of all pairs add up to the squared
 * length of the sum of the unit rows, so no table of pairs is needed.
 */
export function separationLoss(mixture: tf.Tensor2D): tf.Scalar {
  const [rows] = mixture.shape;
  const total = tf.matMul(tf.rsqrt(squaredLengths(mixture)), mixture, true);
  return tf.div(tf.sub(tf.sum(tf.square(total)), rows), rows * (rows - 1));
}

/** The mean cosine distance between each row and its reconstruction (eq. 5). */
export function alignmentLoss(x: tf.Tensor2D, rebuilt: tf.Tensor2D): tf.Scalar {
  const products = tf.sum(tf.mul(x, rebuilt), 1, true);
  const cosines = tf.mul(products, tf.rsqrt(tf.mul(squaredLengths(x), squaredLengths(rebuilt))));
  return tf.sub(1, tf.mean(cosines));
}

/** The whole training loss of a batch (eq. 6). */
export function totalLoss(params: Params, x: tf.Tensor2D, weights: LossWeights): tf.Scalar {
  const { features, mixture, residual } = decompose(params, x);
  return tf.addN([
    tf.div(tf.sum(tf.mul(residual, residual)), x.shape[0]),
    tf.mul(separationLoss(mixture), weights.separation),
    tf.mul(alignmentLoss(x, mlp(params, "aligner", features, "linear")), weights.alignment),
  ]) as tf.Scalar;
}
