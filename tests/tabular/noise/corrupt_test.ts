import assert from "node:assert/strict";
import * as fc from "fast-check";
import { columnOf, rowOf, zeros } from "../../../src/stats/matrix.ts";
import { Random } from "../../../src/stats/random.ts";
import { deviation, mean, range } from "../../../src/stats/summary.ts";
import { drawNoise, trainingPairs } from "../../../src/tabular/noise/corrupt.ts";
import { DISTRIBUTIONS } from "../../../src/tabular/noise/distributions.ts";

const gaussian = (columns: number) =>
  ({ type: "gaussian", level: 2, bands: 3, inputs: range(columns) }) as const;

/** Each distribution's textbook skewness and kurtosis, at standard deviation 1.5. */
const SHAPES = {
  gaussian: [0, 3],
  laplace: [0, 6],
  uniform: [0, 1.8],
  rayleigh: [0.631, 3.245],
  gamma1: [2, 9],
  gamma3: [2 / Math.sqrt(3), 5],
  poisson: [1 / 1.5, 3 + 1 / 2.25],
};

function draws(type: keyof typeof DISTRIBUTIONS, count: number) {
  const random = new Random(1);
  const target = { value: 1, low: -3, high: 7 };
  return Float64Array.from({ length: count }, () => DISTRIBUTIONS[type](random, 1.5, target));
}

for (const [type, [skewness, kurtosis]] of Object.entries(SHAPES)) {
  Deno.test(`${type} noise has mean 0, the given level and its own shape`, () => {
    const values = draws(type as keyof typeof SHAPES, 100_000);
    const moment = (power: number) => mean(values.map((value) => (value / 1.5) ** power));
    assert.ok(Math.abs(mean(values)) < 0.02);
    assert.ok(Math.abs(deviation(values) - 1.5) < 0.02);
    assert.ok(Math.abs(moment(3) - skewness) < 0.1, `skewness ${moment(3)}`);
    assert.ok(Math.abs(moment(4) / kurtosis - 1) < 0.08, `kurtosis ${moment(4)}`);
  });
}

Deno.test("salt and pepper moves a cell to an extreme, and Bernoulli flips its sign", () => {
  const outcomes = (values: Float64Array) => new Set(values.map((change) => 1 + change));
  assert.deepEqual(outcomes(draws("salt-pepper", 100)), new Set([1, -3, 7]));
  assert.deepEqual(outcomes(draws("bernoulli", 100)), new Set([1, -1]));
});

Deno.test("salt and pepper takes each column's own extremes in the batch", () => {
  const batch = zeros(200, 2);
  batch.values.set([-1, 20, 2, -10]);
  const noise = drawNoise(batch, { ...gaussian(2), type: "salt-pepper" }, 1, new Random(0));
  assert.deepEqual(new Set(columnOf(noise, 0).subarray(2)), new Set([0, -1, 2]));
  assert.deepEqual(new Set(columnOf(noise, 1).subarray(2)), new Set([0, -10, 20]));
});

Deno.test("the ratio sets how many cells of each row get noise", async () => {
  const ratios = fc.double({ min: 0.01, max: 1, noNaN: true });
  await fc.assert(
    fc.property(fc.integer({ min: 1, max: 40 }), ratios, (columns, ratio) => {
      const noise = drawNoise(zeros(5, columns), gaussian(columns), ratio, new Random(columns));
      for (let row = 0; row < noise.rows; row++) {
        const touched = rowOf(noise, row).filter((value) => value !== 0).length;
        assert.equal(touched, Math.max(1, Math.round(ratio * columns)));
      }
    }),
    { seed: 1 },
  );
});

Deno.test("every column meets all levels up to the largest, even with more bands than columns", () => {
  for (const columns of [1, 7]) {
    const noise = drawNoise(zeros(20_000, columns), gaussian(columns), 1, new Random(2));
    // A level uniform from 0 to 2 has a mean square of 4/3.
    for (let column = 0; column < columns; column++) {
      assert.ok(Math.abs(deviation(columnOf(noise, column)) - Math.sqrt(4 / 3)) < 0.04);
    }
  }
});

Deno.test("only the named inputs get noise", () => {
  const spec = { ...gaussian(4), inputs: Uint32Array.of(1, 3) };
  const noise = drawNoise(zeros(1, 4), spec, 1, new Random(0));
  assert.deepEqual([...noise.values].map(Boolean), [false, true, false, true]);
});

Deno.test("clean rows are paired with zero, and noisy rows with the size of their noise", () => {
  const row = (...values: number[]) => ({ rows: 1, columns: 2, values: Float32Array.from(values) });
  const { inputs, targets } = trainingPairs(row(1, 2), [row(-0.5, 0), row(3, -4)]);
  assert.deepEqual([...inputs.values], [1, 2, 0.5, 2, 4, -2]);
  assert.deepEqual([...targets.values], [0, 0, 0.5, 0, 3, 4]);
});
