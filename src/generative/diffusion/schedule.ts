/**
 * The noise schedule of DDPM, in continuous time: `time` is t / T, from 0 (clean) to 1 (all noise).
 *
 * @module
 */
import { tf } from "../../engine/tf.ts";

/** T times the first and the last β of the linear schedule: T = 1000, β from 0.0001 to 0.02. */
const BETA = { first: 0.1, last: 20 };

/** ᾱ: the share of a noised row's variance that is still the row's own. */
export function signalShare(time: number): number {
  return Math.exp(-time * (BETA.first + time * (BETA.last - BETA.first) / 2));
}

/** The noise level of each row of a batch, as columns that broadcast over its inputs. */
export interface NoiseLevel {
  /** √ᾱ. */
  readonly signal: tf.Tensor2D;
  /** √(1 − ᾱ). */
  readonly noise: tf.Tensor2D;
  /** What a network is told of the level: {@link LEVEL_FEATURES} numbers a row. */
  readonly features: tf.Tensor2D;
}

/** The width of {@link NoiseLevel.features}. */
export const LEVEL_FEATURES = 3;
/** Brings the logarithm of the noise-to-signal ratio to about the size of the other inputs. */
const LOG_RATIO_UNIT = 2;

/** The levels at the given times, one a row. Every time is above 0. */
export function levelsAt(times: ArrayLike<number>): NoiseLevel {
  const rows = times.length;
  const signal = Float32Array.from(times, (time) => Math.sqrt(signalShare(time)));
  const noise = Float32Array.from(times, (time) => Math.sqrt(1 - signalShare(time)));
  const features = new Float32Array(rows * LEVEL_FEATURES);
  for (let row = 0; row < rows; row++) {
    const logRatio = Math.log(noise[row] / signal[row]) / LOG_RATIO_UNIT;
    features.set([signal[row], noise[row], logRatio], row * LEVEL_FEATURES);
  }
  return {
    signal: tf.tensor2d(signal, [rows, 1]),
    noise: tf.tensor2d(noise, [rows, 1]),
    features: tf.tensor2d(features, [rows, LEVEL_FEATURES]),
  };
}

/** The same level for each of `rows` rows. */
export function levelAt(time: number, rows: number): NoiseLevel {
  return levelsAt(new Float64Array(rows).fill(time));
}

/** The forward process: x_t = √ᾱ·x + √(1 − ᾱ)·ε. */
export function addNoise(x: tf.Tensor, epsilon: tf.Tensor, level: NoiseLevel): tf.Tensor2D {
  return tf.add(tf.mul(x, level.signal), tf.mul(epsilon, level.noise));
}

/** The ε by which {@link addNoise} turns `x` into `noisy`. */
export function impliedNoise(noisy: tf.Tensor, x: tf.Tensor, level: NoiseLevel): tf.Tensor2D {
  return tf.div(tf.sub(noisy, tf.mul(x, level.signal)), level.noise);
}
