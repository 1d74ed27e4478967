/**
 * InvGAN's variance network: σ(z) = (W²·v(z))^(−1/2), where v_k = exp(−λ_k·‖z − c_k‖²). Far from
 * every centre c_k, v fades and the noise grows.
 *
 * @module
 */
import { fillNormal } from "../../../engine/random.ts";
import { tf } from "../../../engine/tf.ts";
import type { Params, Weights } from "../../../engine/weights.ts";
import { kMeans } from "../../../stats/k_means.ts";
import { zeros } from "../../../stats/matrix.ts";
import type { Random } from "../../../stats/random.ts";
import { mean } from "../../../stats/summary.ts";

/** Centres for each dimension of the code, plus one. The paper's lemma 1 needs at least one. */
const CENTRES_PER_DIMENSION = 4;
/** Draws from the prior for each centre. */
const DRAWS_PER_CENTRE = 32;
/** The paper's a: a kernel's width, in mean distances of its cluster's draws from its centre. */
const KERNEL_WIDTH = 2;
/** Added to 1 / σ², so that σ stays finite (at most 10) however far away a code is. */
const LEAST_PRECISION = 0.01;

/** The `learnt` W, and the `fixed` centres and λ, which come from k-means on draws of the prior. */
export function initNoiseModel(
  latent: number,
  inputs: number,
  random: Random,
): { learnt: Weights; fixed: Weights } {
  const count = CENTRES_PER_DIMENSION * (latent + 1);
  const draws = zeros(count * DRAWS_PER_CENTRE, latent);
  fillNormal(draws.values, random);
  const { centres, clusters, distances } = kMeans(draws, count, random);
  const lambdas = new Float32Array(count).map((_, k) => {
    const radius = mean(distances.filter((_, draw) => clusters[draw] === k)) || mean(distances);
    return (KERNEL_WIDTH * radius) ** -2 / 2;
  });
  const values = new Float32Array(count * inputs).fill(1 / Math.sqrt(CENTRES_PER_DIMENSION));
  return {
    learnt: { "noise/weight": { shape: [count, inputs], values } },
    fixed: {
      "noise/centres": { shape: [count, latent], values: centres.values },
      "noise/lambdas": { shape: [count], values: lambdas },
    },
  };
}

function kernels(params: Params, z: tf.Tensor2D): { offsets: tf.Tensor3D; v: tf.Tensor2D } {
  const offsets = tf.sub<tf.Tensor3D>(tf.expandDims(z, 1), params["noise/centres"]);
  const exponents = tf.mul(tf.sum(tf.square(offsets), 2), tf.neg(params["noise/lambdas"]));
  return { offsets, v: tf.exp(exponents) as tf.Tensor2D };
}

/** 1 / σ(z)², as rows by inputs. */
export function noisePrecision(params: Params, z: tf.Tensor2D): tf.Tensor2D {
  const weighted = tf.matMul(kernels(params, z).v, tf.square(params["noise/weight"]));
  return tf.add(weighted, LEAST_PRECISION);
}

/** The transposed Jacobian ∂σ/∂z, as rows by code by inputs. */
export function noiseJacobian(params: Params, z: tf.Tensor2D): tf.Tensor3D {
  const [rows, latent] = z.shape;
  const { offsets, v } = kernels(params, z);
  // ∂σ/∂z = −σ³/2 · W²·∂v/∂z, and ∂v_k/∂z = −2·λ_k·v_k·(z − c_k).
  const slopes = tf.mul(offsets, tf.expandDims(tf.mul(v, params["noise/lambdas"]), 2));
  const byKernel = tf.reshape(tf.transpose(slopes, [0, 2, 1]), [rows * latent, -1]);
  const weighted = tf.matMul(byKernel, tf.square(params["noise/weight"]));
  const sigma = tf.expandDims(tf.rsqrt(noisePrecision(params, z)), 1);
  return tf.mul(tf.reshape(weighted, [rows, latent, -1]), tf.mul(sigma, tf.square(sigma)));
}
