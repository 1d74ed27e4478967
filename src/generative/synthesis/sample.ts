import { randomNormal } from "../../engine/random.ts";
import { tf } from "../../engine/tf.ts";
import type { Params } from "../../engine/weights.ts";
import type { Random } from "../../stats/random.ts";
import { addNoise, levelAt, signalShare } from "../diffusion/schedule.ts";
import { type Branch, gradedMask, maskSoftness, runBranch, START_TIME } from "./branches.ts";

/** The parts of STAGE's sampler, which can be switched off to measure them. */
export interface SamplerParts {
  /** Whether the anomaly-only branch takes some of the steps. */
  readonly twoBranches: boolean;
  /** Whether the context branch blends through the graded mask, or through the mask itself. */
  readonly graded: boolean;
}

const STEPS = 40;
/** The stretches of t / T in which the anomaly-only branch runs. */
const ANOMALY_ONLY = [[0.8, 1], [0.3, 0.4]];

/** The branch that takes the step from `progress` (t / T) down. */
export function branchAt(progress: number): Branch {
  const within = ANOMALY_ONLY.some(([low, high]) => progress > low && progress <= high);
  return within ? "anomaly" : "context";
}

/** DDPM's q(x_s | x_t, x₀) for s before t: its mean is `clean`·x₀ + `noisy`·x_t (eq. 2). */
export function posterior(t: number, s: number): { clean: number; noisy: number; spread: number } {
  const [now, before] = [signalShare(t), signalShare(s)];
  const beta = 1 - now / before;
  return {
    clean: Math.sqrt(before) * beta / (1 - now),
    noisy: Math.sqrt(1 - beta) * (1 - before) / (1 - now),
    spread: Math.sqrt(beta * (1 - before) / (1 - now)),
  };
}

function blend(mask: tf.Tensor, inside: tf.Tensor, outside: tf.Tensor): tf.Tensor2D {
  return tf.add(tf.mul(mask, inside), tf.mul(tf.sub(1, mask), outside));
}

/** Graded diffusion (algorithm 1): from noise to rows that are `background` outside the `mask`. */
export function sampleAnomalies(
  params: Params,
  background: tf.Tensor2D,
  mask: tf.Tensor2D,
  { twoBranches, graded }: SamplerParts,
  random: Random,
): tf.Tensor2D {
  const [rows] = background.shape;
  const noise = (): tf.Tensor2D => randomNormal(background.shape, random) as tf.Tensor2D;
  const stepDown = (x: tf.Tensor2D, step: number): tf.Tensor2D => {
    const [t, s] = [step, step - 1].map((at) => START_TIME * at / STEPS);
    const level = levelAt(t, rows);
    const branch = twoBranches ? branchAt(step / STEPS) : "context";
    const within = branch === "context" ? gradedMask(mask, maskSoftness(t)) : mask;
    const seen = branch === "context" ? x : blend(mask, x, tf.mul(noise(), level.noise));
    const estimate = blend(mask, runBranch(params, branch, seen, level, within), background);
    if (step === 1) return estimate;
    const { clean, noisy, spread } = posterior(t, s);
    const next = tf.addN([tf.mul(estimate, clean), tf.mul(x, noisy), tf.mul(noise(), spread)]);
    return blend(graded ? within : mask, next, addNoise(background, noise(), levelAt(s, rows)));
  };
  let x = noise();
  for (let step = STEPS; step > 0; step--) {
    const before = x;
    x = tf.tidy(() => stepDown(before, step));
    before.dispose();
  }
  return x;
}
