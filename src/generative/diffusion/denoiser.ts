/**
 * The one denoising network, which `diffusion` scores with, distillation copies and synthesis adapts.
 *
 * @module
 */
import type { FitRun } from "../../detector/contract.ts";
import { Batches } from "../../engine/batches.ts";
import { initMlp, mlp } from "../../engine/layers.ts";
import { randomNormal } from "../../engine/random.ts";
import { oneCycle } from "../../engine/schedules.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import { type Params, toTensor, type Weights } from "../../engine/weights.ts";
import type { Matrix } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { batchSize } from "../budget.ts";
import { type InputColumns, maskShare, randomMasks } from "./masks.ts";
import { addNoise, LEVEL_FEATURES, levelsAt, type NoiseLevel } from "./schedule.ts";

/** The name of the trained denoiser's weights. Its copies have other names. */
export const DENOISER = "denoiser";

/** Rows on their way through the denoiser. */
export interface Noisy {
  readonly x: tf.Tensor2D;
  readonly level: NoiseLevel;
  /** 1 for each hidden input, by row or for all rows. By default nothing is hidden. */
  readonly mask?: tf.Tensor;
}

/** How a denoiser is trained. */
export interface DenoiserPlan {
  readonly width: number;
  readonly steps: number;
  readonly rate: number;
  /** The time of the highest noise level. */
  readonly highest: number;
  readonly masking: boolean;
}

/** The lowest time that training draws: DDPM's first step. */
const FIRST_TIME = 0.001;

/** First weights, under which the denoiser is the best one for independent standard normal inputs. */
export function initDenoiser(inputs: number, width: number, random: Random): Weights {
  const encoder = [2 * inputs + LEVEL_FEATURES, width, width];
  return {
    ...initMlp(`${DENOISER}/encoder`, encoder, random),
    ...initMlp(`${DENOISER}/decoder`, [width, width, inputs], random, { lastScale: 0 }),
  };
}

/** The output of the network's first half, before its activation. */
export function hiddenFeatures(
  params: Params,
  name: string,
  { x, level, mask }: Noisy,
): tf.Tensor2D {
  const shown = mask
    ? [tf.mul(x, tf.sub(1, mask)), tf.broadcastTo(mask, x.shape)]
    : [x, tf.zerosLike(x)];
  return mlp(
    params,
    `${name}/encoder`,
    tf.concat([...shown, level.features], 1) as tf.Tensor2D,
    "relu",
  );
}

/** The size of the error that is to be expected in each input: √(1 − ᾱ), or 1 where it is hidden. */
function errorScale({ level, mask }: Noisy): tf.Tensor {
  return mask ? tf.maximum(level.noise, mask) : level.noise;
}

/**
 * The estimate x̂₀ of the clean rows. The network gives only a correction to √ᾱ·x_t, in units of the
 * expected error, so that its target has the same size at every level.
 */
export function denoise(params: Params, name: string, noisy: Noisy): tf.Tensor2D {
  const { x, level, mask } = noisy;
  const hidden = tf.relu(hiddenFeatures(params, name, noisy));
  const correction = mlp(params, `${name}/decoder`, hidden, "relu");
  const guess = tf.mul(x, mask ? tf.mul(level.signal, tf.sub(1, mask)) : level.signal);
  return tf.add(guess, tf.mul(correction, errorScale(noisy)));
}

/** The mean of γ·(x̂₀ − x₀)² against the unmasked rows, where γ is 1 / the expected error². */
export function denoisingLoss(params: Params, clean: tf.Tensor2D, noisy: Noisy): tf.Scalar {
  const error = tf.sub(denoise(params, DENOISER, noisy), clean);
  return tf.mean(tf.square(tf.div(error, errorScale(noisy))));
}

/** `count` times, uniform up to `highest`. */
export function drawTimes(count: number, highest: number, random: Random): Float64Array {
  return new Float64Array(count).map(() => random.uniform(FIRST_TIME, highest));
}

/** Trains a denoiser on scaled rows. */
export async function trainDenoiser(
  rows: Matrix,
  columns: InputColumns,
  { width, steps, rate, highest, masking }: DenoiserPlan,
  random: Random,
  { signal, onProgress }: Pick<FitRun, "signal" | "onProgress">,
): Promise<Weights> {
  using batches = new Batches(rows, batchSize(rows), random);
  return await train({
    weights: initDenoiser(rows.columns, width, random),
    steps,
    optimizer: { rate: oneCycle(rate, 0.1) },
    loss(params) {
      const clean = batches.next();
      const times = drawTimes(batches.size, highest, random);
      const level = levelsAt(times);
      const shares = times.map((time) => maskShare(time / highest));
      const mask = masking ? toTensor(randomMasks(columns, shares, random)) : undefined;
      const x = addNoise(clean, randomNormal(clean.shape, random), level);
      return denoisingLoss(params, clean, { x, level, mask });
    },
    signal,
    onProgress,
  });
}
