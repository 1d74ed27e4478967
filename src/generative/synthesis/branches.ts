/**
 * STAGE's two branches. Each is the frozen denoiser of normal rows, with a small adapter that is
 * told the mask and learns the confirmed anomalies. The `context` branch sees the whole row; the
 * `anomaly` branch sees only the masked cells, so that the rest cannot drown them.
 *
 * @module
 */
import type { FitRun } from "../../detector/contract.ts";
import { initMlp, mlp } from "../../engine/layers.ts";
import { randomNormal } from "../../engine/random.ts";
import { oneCycle } from "../../engine/schedules.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import { type Params, toTensor, type Weights } from "../../engine/weights.ts";
import { type Matrix, takeRows } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { range } from "../../stats/summary.ts";
import { batchSize } from "../budget.ts";
import { denoise, DENOISER, drawTimes } from "../diffusion/denoiser.ts";
import { addNoise, LEVEL_FEATURES, levelsAt, type NoiseLevel } from "../diffusion/schedule.ts";

/** The name of a branch, and of its adapter's weights. */
export type Branch = "context" | "anomaly";

/** The time at which synthesis starts: T. Less than 3% of a row's variance is left there. */
export const START_TIME = 0.6;
/** From this share of T down, the graded mask is the mask itself: t_s / T. */
const SHARP_FROM = 0.2;
const ADAPTER = { width: 64, rate: 0.01 };
/** The noise on the masked cells of each example, without which a few would be learnt by heart. */
const JITTER = 0.15;

/** ζ of eq. 8: how far the graded mask reaches beyond the mask, at `time`. */
export function maskSoftness(time: number): number {
  return Math.max(0, (time / START_TIME - SHARP_FROM) / (1 - SHARP_FROM));
}

/** M_t = M₀ + ζ·(1 − M₀). */
export function gradedMask(mask: tf.Tensor, softness: tf.Tensor | number): tf.Tensor2D {
  return tf.add(mask, tf.mul(tf.sub(1, mask), softness));
}

/** First weights, under which both branches are the plain denoiser. */
export function initAdapters(inputs: number, random: Random): Weights {
  const sizes = [3 * inputs + LEVEL_FEATURES, ADAPTER.width, ADAPTER.width, inputs];
  return {
    ...initMlp("context", sizes, random, { lastScale: 0 }),
    ...initMlp("anomaly", sizes, random, { lastScale: 0 }),
  };
}

/** A branch's estimate of the clean rows. */
export function runBranch(
  params: Params,
  branch: Branch,
  x: tf.Tensor2D,
  level: NoiseLevel,
  mask: tf.Tensor2D,
): tf.Tensor2D {
  const normal = denoise(params, DENOISER, { x, level });
  const correction = mlp(params, branch, tf.concat([normal, x, mask, level.features], 1), "relu");
  return tf.add(normal, tf.mul(correction, level.noise));
}

/** Eq. 12: each branch's absolute error within its mask, in units of the noise. */
export function branchesLoss(
  params: Params,
  clean: tf.Tensor2D,
  mask: tf.Tensor2D,
  times: Float64Array,
  epsilon: tf.Tensor,
): tf.Scalar {
  const level = levelsAt(times);
  const error = (branch: Branch, target: tf.Tensor2D, within: tf.Tensor2D): tf.Tensor => {
    const estimate = runBranch(params, branch, addNoise(target, epsilon, level), level, within);
    return tf.mean(tf.mul(tf.div(tf.abs(tf.sub(estimate, target)), level.noise), within));
  };
  const softness = tf.tensor2d(Float32Array.from(times, maskSoftness), [times.length, 1]);
  return tf.add(
    error("context", clean, gradedMask(mask, softness)),
    error("anomaly", tf.mul(clean, mask), mask),
  );
}

/** Trains both adapters on scaled `anomalies` and their `masks`. */
export function trainAdapters(
  denoiser: Weights,
  { anomalies, masks }: { readonly anomalies: Matrix; readonly masks: Matrix },
  steps: number,
  random: Random,
  { signal, onProgress }: Pick<FitRun, "signal" | "onProgress">,
): Promise<Weights> {
  const size = batchSize(anomalies);
  return train({
    weights: initAdapters(anomalies.columns, random),
    frozen: denoiser,
    steps,
    optimizer: { rate: oneCycle(ADAPTER.rate, 0.1) },
    loss(params) {
      const rows = range(size).map(() => random.integer(anomalies.rows));
      const [x, mask] = [anomalies, masks].map((matrix) => toTensor(takeRows(matrix, rows)));
      const clean = tf.add<tf.Tensor2D>(x, tf.mul(mask, randomNormal(x.shape, random, 0, JITTER)));
      const times = drawTimes(size, START_TIME, random);
      return branchesLoss(params, clean, mask, times, randomNormal(x.shape, random));
    },
    signal,
    onProgress,
  });
}
