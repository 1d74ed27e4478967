import assert from "node:assert/strict";
import { averaged, boost, datasetOf } from "../../scripts/judge/boost.ts";
import { addContributions, logOdds } from "../../src/judge/trees.ts";
import { sigmoid } from "../../src/stats/logistic.ts";
import { fromStored, shippedWeights, toStored } from "../../src/judge/weights.ts";
import { Random } from "../../src/stats/random.ts";
import { sum } from "../../src/stats/summary.ts";

const OPTIONS = {
  trees: 60,
  leaves: 8,
  rate: 0.2,
  rowShare: 1,
  inputShare: 1,
  leastHessian: 20,
  penalty: 1,
};

/** Trees for examples whose label has the chance that `chanceOf` gives their two inputs. */
function fitted(chanceOf, monotone = [0, 0], seed = 1) {
  const random = new Random(seed);
  const examples = Array.from({ length: 12_000 }, () => {
    const inputs = Float32Array.of(
      random.integer(10),
      random.uniform() < 0.3 ? NaN : random.integer(2),
    );
    return { inputs, label: random.uniform() < chanceOf(...inputs), weight: 1 };
  });
  return boost(datasetOf(() => examples, 2, random), {
    ...OPTIONS,
    monotone: Int8Array.from(monotone),
  }, random);
}

const chanceAt = (trees, ...inputs) => sigmoid(logOdds(trees, Float32Array.from(inputs)));
const interacting = (x, y) => Number.isNaN(y) ? 0.5 : (x < 5) === (y === 0) ? 0.9 : 0.1;

Deno.test("boosting recovers known chances, where an input is missing too", () => {
  const trees = fitted(interacting);
  for (const x of [1, 4, 5, 8]) {
    for (const y of [0, 1, NaN]) {
      assert(Math.abs(chanceAt(trees, x, y) - interacting(x, y)) < 0.07, `${x} ${y}`);
    }
  }
});

Deno.test("a monotone input never lowers the chance, whatever the examples say", () => {
  const dipping = (x) => x === 6 ? 0.1 : 0.1 + 0.08 * x;
  const [free, rising] = [[0, 0], [1, 0]].map((monotone) => fitted(dipping, monotone));
  assert(chanceAt(free, 6, 0) < chanceAt(free, 5, 0) - 0.2);
  for (let x = 1; x < 10; x++) assert(chanceAt(rising, x, 0) >= chanceAt(rising, x - 1, 0));
});

Deno.test("averaged trees give the mean log-odds, and contributions add up to them", () => {
  const [a, b] = [1, 2].map((seed) => fitted((x) => x / 10, [0, 0], seed));
  const [inputs, both, shares] = [Float32Array.of(8, 1), averaged(a, b), new Float32Array(2)];
  assert(Math.abs(logOdds(both, inputs) - (logOdds(a, inputs) + logOdds(b, inputs)) / 2) < 1e-5);
  addContributions(both, inputs, shares);
  const base = sum(Array.from(both.roots, (root) => both.values[root]));
  assert(Math.abs(base + sum(shares) - logOdds(both, inputs)) < 1e-4);
  assert(shares[0] > 5 * Math.abs(shares[1]));
});

Deno.test("the shipped weights are under 2 MB, survive their file, and hold no text but input names", async () => {
  const weights = await shippedWeights();
  const text = toStored(weights);
  assert(text.length < 2e6);
  assert.deepEqual(fromStored(JSON.parse(text)), weights);
  const { inputs, ...stages } = weights;
  assert(inputs.every((name) => /^[a-z][a-zA-Z]*(\.[a-z][a-zA-Z\d]*)+$/.test(name)));
  assert(Object.values(stages).flatMap(Object.values).every(ArrayBuffer.isView));
});
