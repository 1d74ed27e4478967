import assert from "node:assert/strict";
import type { Detector } from "../../src/detector/contract.ts";
import { type OptionValue, resolveOptions } from "../../src/detector/options.ts";
import type { Encoded } from "../../src/encode/encoded.ts";
import { ready } from "../../src/engine/device.ts";
import { tf } from "../../src/engine/tf.ts";
import { type Params, toParams, type Weights } from "../../src/engine/weights.ts";
import { Random } from "../../src/stats/random.ts";

export type Rows = number[][];

export function normalRows(rows: number, columns: number, seed: number): Rows {
  const random = new Random(seed);
  return Array.from({ length: rows }, () => Array.from({ length: columns }, () => random.normal()));
}

/** The same weights, with noise added, so that no layer is zero. */
export function perturbed(weights: Weights, seed = 0): Weights {
  const random = new Random(seed);
  return Object.fromEntries(
    Object.entries(weights).map(([name, { shape, values }]) => [
      name,
      { shape, values: values.map((value) => value + 0.3 * random.normal()) },
    ]),
  );
}

/** The result of some tensor code, as nested arrays. */
export async function computed(weights: Weights, run: (params: Params) => tf.Tensor) {
  await ready();
  return tf.tidy(() => run(toParams(weights)).arraySync() as never) as Rows;
}

/** A leaky ReLU perceptron on one row, in plain arithmetic. */
export function plainNetwork(weights: Weights, name: string, row: number[], layer = 0): number[] {
  const [weight, bias] = ["weight", "bias"].map((kind) =>
    weights[`${name}/${layer}/${kind}`].values
  );
  const sums = [...bias].map((sum, j) =>
    row.reduce((total, value, i) => total + value * weight[i * bias.length + j], sum)
  );
  if (!(`${name}/${layer + 1}/weight` in weights)) return sums;
  return plainNetwork(weights, name, sums.map((sum) => Math.max(sum, 0.2 * sum)), layer + 1);
}

/** The transposed Jacobian of `f` at `z`, by central differences. */
export function differences(f: (z: number[]) => number[], z: number[]): Rows {
  return z.map((value, i) => {
    const [up, down] = [1e-6, -1e-6].map((step) => f(z.with(i, value + step)));
    return up.map((high, j) => (high - down[j]) / 2e-6);
  });
}

export function assertNear(found: unknown, wanted: unknown, tolerance = 1e-3) {
  const [a, b] = [found, wanted].map((values) => [values].flat(3) as number[]);
  assert.equal(a.length, b.length);
  a.forEach((value, i) =>
    assert.ok(Math.abs(value - b[i]) <= tolerance * (1 + Math.abs(b[i])), `${value} is not ${b[i]}`)
  );
}

export function fitWith<Values, State>(
  detector: Detector<Values, State>,
  data: Encoded,
  given: Record<string, OptionValue>,
  run = {},
) {
  const values = resolveOptions(detector.name, detector.options, given);
  return detector.fit(data, values, { seed: 0, clean: true, ...run });
}
