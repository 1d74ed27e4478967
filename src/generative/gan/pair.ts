/**
 * The one generator and encoder, which `roundtrip` and `invgan` train in their own ways. The
 * generator G maps a standard normal code z to a row, and the encoder H maps a row back to its code.
 *
 * @module
 */
import { integer, real } from "../../detector/options.ts";
import { type Dense, dense, initMlp, mlp } from "../../engine/layers.ts";
import { SLOPES } from "../../engine/fused.ts";
import { tf } from "../../engine/tf.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";
import { clamp } from "../../stats/summary.ts";

/** The options that both methods have. */
export const PAIR_OPTIONS = {
  latent: integer("Dimensions of the code; 0 means a third of the inputs, up to 8", 0, 0, 64),
  width: integer("Units in each hidden layer", 64, 2, 4096),
  steps: integer("Training steps, each of which updates every network", 600, 1, 10_000_000),
  rate: real("The highest learning rate", 0.003, 0, 1),
};

/** Adam's β₁. The usual 0.9 makes the two sides of a GAN overshoot each other. */
export const GAN_MOMENTUM = 0.5;

const LATENT = { share: 1 / 3, most: 8 };
/** Keeps the spread of a signal through a layer of leaky ReLUs, so that G starts uncollapsed. */
const GAIN = 2;
/** A scaled number is in quarters of its range, so one beyond this is outside that range. */
const WILD = 4;

/** The size of the code: `latent`, or by default one that follows the number of inputs. */
export function latentSize(latent: number, inputs: number): number {
  return latent || clamp(Math.round(inputs * LATENT.share), 1, LATENT.most);
}

/** The first weights of a network with two hidden layers. */
export function initNetwork(
  name: string,
  [inputs, width, outputs]: readonly [number, number, number],
  random: Random,
): Weights {
  return initMlp(name, [inputs, width, width, outputs], random, { gain: GAIN });
}

/** The first weights of G and H. */
export function initPair(inputs: number, latent: number, width: number, random: Random): Weights {
  return {
    ...initNetwork("generator", [latent, width, inputs], random),
    ...initNetwork("encoder", [inputs, width, latent], random),
  };
}

/** Runs a network that {@link initNetwork} made. */
export function runNetwork<T extends tf.Tensor>(params: Params, name: string, x: T): T {
  return mlp(params, name, x, "leakyRelu");
}

/** G(z). */
export function generate<T extends tf.Tensor>(params: Params, z: T): T {
  return runNetwork(params, "generator", z);
}

/** H(x). */
export function infer<T extends tf.Tensor>(params: Params, x: T): T {
  return runNetwork(params, "encoder", x);
}

/**
 * G(z), and its transposed Jacobian ∂G/∂z as rows by code by inputs. One derivative for each
 * dimension of the code goes forward through the layers, which is exact and needs no tape.
 */
export function generateWithJacobian(
  params: Params,
  z: tf.Tensor2D,
): { x: tf.Tensor2D; jacobian: tf.Tensor3D } {
  const [rows, latent] = z.shape;
  let jacobian: tf.Tensor3D | undefined;
  const withDerivatives: Dense = (x, weight, bias, activation) => {
    const y = dense(x, weight, bias, activation);
    const linear = jacobian
      ? dense(jacobian, weight, tf.zerosLike(bias), "linear")
      : tf.broadcastTo<tf.Rank.R3>(weight, [rows, latent, bias.size]);
    jacobian = activation === "linear"
      ? linear
      : tf.mul<tf.Tensor3D>(linear, tf.expandDims(tf.step(y, SLOPES.leakyRelu), 1));
    return y;
  };
  const x = mlp(params, "generator", z, "leakyRelu", { dense: withDerivatives });
  return { x, jacobian: jacobian! };
}

/** JᵀJ for each row, from the transposed Jacobians. */
export function gram(jacobian: tf.Tensor3D): tf.Tensor3D {
  return tf.matMul(jacobian, jacobian, false, true);
}

/** The mean over rows of ‖a − b‖². */
export function meanSquaredDistance(a: tf.Tensor2D, b: tf.Tensor2D): tf.Scalar {
  return tf.div(tf.sum(tf.squaredDifference(a, b)), a.shape[0]);
}

/** The weights that scoring needs. */
export function withoutDiscriminators(weights: Weights): Weights {
  return Object.fromEntries(
    Object.entries(weights).filter(([name]) => !/discriminator\//i.test(name)),
  );
}

/**
 * Each input's squared distance from G(H(x)). A wild input would drag the code after it and spread
 * its blame over the row, so the encoder is shown its column's mean instead.
 */
export function inputBlame(params: Params, x: tf.Tensor2D): tf.Tensor2D {
  const tame = tf.mul(x, tf.step(tf.sub(WILD, tf.abs(x))));
  return tf.squaredDifference(generate(params, infer(params, tame)), x);
}
