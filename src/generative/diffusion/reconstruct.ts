import { randomNormal } from "../../engine/random.ts";
import { tf } from "../../engine/tf.ts";
import type { Params } from "../../engine/weights.ts";
import { Random } from "../../stats/random.ts";
import { denoise, DENOISER } from "./denoiser.ts";
import { coveringMasks, type InputColumns } from "./masks.ts";
import { addNoise, levelAt } from "./schedule.ts";

/** The noise through which a fitted denoiser rebuilds each row. */
export interface NoisePlan {
  /** The time of each noise level. */
  readonly times: readonly number[];
  /** Seeds the noise. It is the same for every row, so that rows differ only by their cells. */
  readonly seed: number;
}

/** A wider table has several of its columns hidden at once. */
const MOST_MASKS = 8;
/** The time at which hidden cells are predicted: the cells that are shown count as nearly exact. */
const MASKED_TIME = 0.03;

/** Noises the rows and denoises them, once with ε and once with −ε, whose traces mostly cancel. */
function throughNoise(params: Params, x: tf.Tensor2D, time: number, random: Random): tf.Tensor {
  const level = levelAt(time, x.shape[0]);
  const epsilon = randomNormal([1, x.shape[1]], random);
  const [first, second] = [epsilon, tf.neg(epsilon)].map((noise) =>
    denoise(params, DENOISER, { x: addNoise(x, noise, level), level })
  );
  return tf.div(tf.add(first, second), 2);
}

/** Each cell, as the denoiser predicts it when its column is hidden. */
export function throughMasks(params: Params, x: tf.Tensor2D, columns: InputColumns): tf.Tensor {
  const level = levelAt(MASKED_TIME, x.shape[0]);
  const shown = tf.mul<tf.Tensor2D>(x, level.signal);
  return coveringMasks(columns, MOST_MASKS).map((values) =>
    tf.tidy(() => {
      const mask = tf.tensor2d(values, [1, values.length]);
      return tf.mul(mask, denoise(params, DENOISER, { x: shown, level, mask }));
    })
  ).reduce((all, part) => tf.add(all, part));
}

/** For each noise level, the squared error in each input of the rebuilt rows. */
export function levelSquares(params: Params, x: tf.Tensor2D, plan: NoisePlan): tf.Tensor[] {
  const random = new Random(plan.seed);
  return plan.times.map((time) =>
    tf.tidy(() => tf.squaredDifference(throughNoise(params, x, time, random), x))
  );
}
