/**
 * OmiAD's adversarial score distillation. A generator learns to turn a noised row into a normal one
 * in a single step. A student denoiser learns the generator's rows, and the generator is moved until
 * the student agrees with the teacher, which knows the real rows.
 *
 * @module
 */
import type { FitRun } from "../../detector/contract.ts";
import { Batches } from "../../engine/batches.ts";
import { squaredError } from "../../engine/layers.ts";
import { randomNormal } from "../../engine/random.ts";
import { cosine } from "../../engine/schedules.ts";
import { tf } from "../../engine/tf.ts";
import { train } from "../../engine/train.ts";
import type { Params, Weights } from "../../engine/weights.ts";
import type { Matrix } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { batchSize } from "../budget.ts";
import { discriminatorLoss, foolingLoss } from "../gan/losses.ts";
import { denoise, DENOISER, drawTimes, hiddenFeatures, type Noisy } from "./denoiser.ts";
import { addNoise, impliedNoise, levelAt, levelsAt, type NoiseLevel } from "./schedule.ts";

/** How a denoiser is distilled. */
export interface DistilPlan {
  readonly steps: number;
  readonly rate: number;
  /** The time of the noise that the generator removes: t_init. */
  readonly start: number;
  /** The highest time that the teacher was trained on. */
  readonly highest: number;
  readonly adversarial: boolean;
}

/** What one update is computed on. */
export interface DistilBatch {
  readonly real: tf.Tensor2D;
  /** The real rows at the generator's noise level. */
  readonly start: Noisy;
  /** The level and the noise under which teacher, student and discriminator see rows. */
  readonly level: NoiseLevel;
  readonly epsilon: tf.Tensor;
}

/** The paper's weights: α in eq. 15, and that of the generator's adversarial term. */
const WEIGHT = { alpha: 1, fooling: 1 };

/** A copy of the network `from`, under the name `to`. */
export function copyNetwork(weights: Weights, from: string, to: string): Weights {
  const own = Object.entries(weights).filter(([name]) => name.startsWith(`${from}/`));
  return Object.fromEntries(own.map(([name, weight]) => [to + name.slice(from.length), weight]));
}

function generated(params: Params, { start, level, epsilon }: DistilBatch): Noisy {
  return { x: addNoise(denoise(params, "generator", start), epsilon, level), level };
}

function predictedNoise(params: Params, name: string, noisy: Noisy): tf.Tensor2D {
  return impliedNoise(noisy.x, denoise(params, name, noisy), noisy.level);
}

/** The discriminator has no weights of its own: its logit is the student's mean hidden feature. */
function logit(params: Params, noisy: Noisy): tf.Tensor {
  return tf.mean(hiddenFeatures(params, "student", noisy), 1);
}

/** Eq. 13 and 17: the student denoises generated rows, and tells them from real ones. */
export function studentLoss(params: Params, batch: DistilBatch, adversarial: boolean): tf.Scalar {
  const { real, level, epsilon } = batch;
  const fake = generated(params, batch);
  const loss = squaredError(predictedNoise(params, "student", fake), epsilon);
  if (!adversarial) return loss;
  const realLogit = logit(params, { x: addNoise(real, epsilon, level), level });
  // At the paper's weight of 0.01, our few steps leave the discriminator untrained, and misleading.
  return tf.add(loss, discriminatorLoss(realLogit, logit(params, fake)));
}

/** Eq. 15, Δ·(ε − ε_teacher) − α·Δ² with Δ = ε_student − ε_teacher, and the adversarial term. */
export function generatorLoss(params: Params, batch: DistilBatch, adversarial: boolean): tf.Scalar {
  const fake = generated(params, batch);
  const teacher = predictedNoise(params, DENOISER, fake);
  const delta = tf.sub(predictedNoise(params, "student", fake), teacher);
  const rest = tf.sub(tf.sub(batch.epsilon, teacher), tf.mul(delta, WEIGHT.alpha));
  const loss = tf.mean<tf.Scalar>(tf.sum(tf.mul(delta, rest), 1));
  return adversarial
    ? tf.add(loss, tf.mul(foolingLoss(logit(params, fake)), WEIGHT.fooling))
    : loss;
}

/** Distils `teacher` on the rows that it learnt. The generator comes back under the teacher's name. */
export async function distil(
  teacher: Weights,
  rows: Matrix,
  { steps, rate, start, highest, adversarial }: DistilPlan,
  random: Random,
  { signal, onProgress }: Pick<FitRun, "signal" | "onProgress">,
): Promise<Weights> {
  using batches = new Batches(rows, batchSize(rows), random);
  const next = (): DistilBatch => {
    const real = batches.next();
    const level = levelAt(start, batches.size);
    return {
      real,
      start: { x: addNoise(real, randomNormal(real.shape, random), level), level },
      level: levelsAt(drawTimes(batches.size, highest, random)),
      epsilon: randomNormal(real.shape, random),
    };
  };
  const optimizer = { rate: cosine(rate), momentum: 0 };
  const learnt = await train({
    weights: {
      ...copyNetwork(teacher, DENOISER, "generator"),
      ...copyNetwork(teacher, DENOISER, "student"),
    },
    frozen: teacher,
    steps,
    updates: [
      { networks: ["student"], optimizer, loss: (at) => studentLoss(at, next(), adversarial) },
      { networks: ["generator"], optimizer, loss: (at) => generatorLoss(at, next(), adversarial) },
    ],
    signal,
    onProgress,
  });
  return copyNetwork(learnt, "generator", DENOISER);
}
