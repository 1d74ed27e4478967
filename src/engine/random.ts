import type { Random } from "../stats/random.ts";
import { tf } from "./tf.ts";
import { zigguratNormal } from "./ziggurat.ts";

/** Fills `values` with uniform numbers between `low` and `high`, and returns it. */
export function fillUniform(values: Float32Array, random: Random, low = 0, high = 1): Float32Array {
  for (let i = 0; i < values.length; i++) values[i] = random.uniform(low, high);
  return values;
}

/** Fills `values` with normal numbers, and returns it. */
export function fillNormal(values: Float32Array, random: Random, mean = 0, sd = 1): Float32Array {
  for (let i = 0; i < values.length; i++) values[i] = mean + sd * zigguratNormal(random);
  return values;
}

/** A tensor of normal numbers. */
export function randomNormal(shape: number[], random: Random, mean = 0, sd = 1): tf.Tensor {
  const values = new Float32Array(tf.util.sizeFromShape(shape));
  return tf.tensor(fillNormal(values, random, mean, sd), shape);
}
