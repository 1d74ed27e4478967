import assert from "node:assert/strict";
import { bellLimits, inliers, outlierLimits } from "../../src/stats/inliers.ts";
import { gapsBetweenModes } from "../../src/stats/modes.ts";
import { Random } from "../../src/stats/random.ts";
import { normalQuantile } from "../../src/stats/special.ts";
import { sorted } from "../../src/stats/summary.ts";

function sample(size, seed, draw) {
  const random = new Random(seed);
  return sorted(Array.from({ length: size }, (_, i) => draw(random, i)));
}

const HONEST = {
  normal: (random) => random.normal(),
  uniform: (random) => random.uniform(),
  Laplace: (random) => Math.log(random.uniform() / random.uniform()),
  "log-normal": (random) => Math.exp(1.5 * random.normal()),
  Pareto: (random) => 1 / random.uniform(),
  "mostly zero": (random) => random.uniform() < 0.9 ? 0 : Math.exp(random.normal()),
  "small counts": (random) => Math.floor(-Math.log(random.uniform())),
};

for (const [name, draw] of Object.entries(HONEST)) {
  Deno.test(`${name} values seldom have an outlier or a gap`, () => {
    const samples = Array.from({ length: 100 }, (_, seed) => sample(500, seed, draw));
    for (const limitsOf of [outlierLimits, bellLimits]) {
      assert(samples.filter((one) => inliers(one, limitsOf(one)).length < 500).length <= 4);
    }
    assert.deepEqual(samples.flatMap((values) => gapsBetweenModes(values)), []);
  });
}

Deno.test("outliers do not move the limits, though they are a fifth of the values", () => {
  for (const count of [1, 20, 100]) {
    const values = sample(
      500,
      1,
      (random, i) => (70 + 10 * random.normal()) * (i < count ? 100 : 1),
    );
    assert.equal(inliers(values).length, 500 - count);
    assert(outlierLimits(values)[1] < 500);
  }
});

Deno.test("too few values have no limits", () => {
  for (const values of [[], [1], [1, 2, 3, 1000]]) {
    assert.deepEqual(outlierLimits(sorted(values)), [-Infinity, Infinity]);
  }
});

Deno.test("the gaps between three modes are found, with a stray value in one", () => {
  const values = sample(600, 1, (random, i) => i === 0 ? 10 : 20 * (i % 3) + random.normal());
  const gaps = gapsBetweenModes(values);
  assert.equal(gaps.length, 2);
  gaps.forEach(([from, to], i) => {
    assert(
      Math.abs(from - (20 * i + 4.5)) < 1.5 && Math.abs(to - (20 * i + 15.5)) < 1.5,
      `${gaps}`,
    );
  });
});

Deno.test("a price list has no gaps", () => {
  assert.deepEqual(
    gapsBetweenModes(sample(600, 1, (random) => random.pick([9, 10, 11, 98, 99, 100]))),
    [],
  );
});

Deno.test("a bell curve's limits are near five deviations, and a value at six does not move them", () => {
  // One sample of 500 in 2,000 has a value beyond 4.89 deviations.
  const bell = (i) => 70 + 10 * normalQuantile((i + 0.5) / 500);
  for (const first of [bell(0), 10]) {
    const [low, high] = bellLimits(sample(500, 1, (_, i) => i === 0 ? first : bell(i)));
    assert(Math.abs(low - 21.1) < 1 && Math.abs(high - 118.9) < 1, `${low} to ${high}`);
  }
});

Deno.test("a tail that runs on without a gap has no bell curve's limit", () => {
  const values = sample(500, 1, (random, i) => i < 3 ? 4.2 + 0.6 * i : random.normal());
  assert.deepEqual(bellLimits(values).map(Number.isFinite), [true, false]);
});
