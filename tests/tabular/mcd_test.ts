import assert from "node:assert/strict";
import { resolveOptions } from "../../src/detector/options.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import { fitGaussian, measure } from "../../src/tabular/mcd/gaussian.ts";
import { mcd } from "../../src/tabular/mcd/mcd.ts";
import { assertClose } from "../engine/support/compare.ts";
import { rawNumbers } from "../support/raw_numbers.ts";

/** The mean is (1, 2), and the covariance [[2.5, 1.5], [1.5, 2.5]], whose determinant is 4. */
const SAMPLE = rawNumbers([[3, 4], [-1, 0], [2, 1], [0, 3]]).cells;

async function scoresOf(rows: number[][], given = {}) {
  const data = rawNumbers(rows);
  const values = resolveOptions(mcd.name, mcd.options, given);
  return (await mcd.score(await mcd.fit(data, values, { seed: 0, clean: false }), data)).scores;
}

Deno.test("a Gaussian has the mean, and the inverse of the shrunk covariance", () => {
  const { centre, precision } = fitGaussian(SAMPLE, 0);
  assertClose(centre, [1, 2]);
  assertClose(precision, [2.5, -1.5, -1.5, 2.5].map((entry) => entry / 4));
  assertClose(fitGaussian(SAMPLE, 1).precision, [0.4, 0, 0, 0.4]);
});

Deno.test("a cell's blame is its squared residual, given the other cells", () => {
  const { squares, blame } = measure(fitGaussian(SAMPLE, 0), rawNumbers([[3, 2]]).cells);
  assertClose(squares, [2 * 2 * 2.5 / 4]);
  // Each number predicts the other with a slope of 0.6, which leaves a variance of 1.6.
  assertClose(blame.values, [2 ** 2 / 1.6, 1.2 ** 2 / 1.6]);
});

Deno.test("a row with a gap is measured by its other cells, which also fill the gap", () => {
  const { squares, filled } = measure(fitGaussian(SAMPLE, 0), rawNumbers([[3, NaN]]).cells);
  assertClose(squares, [2 ** 2 / 2.5]);
  assertClose(filled.values, [3, 2 + 0.6 * 2]);
});

Deno.test("trimming finds a cluster that masks itself in the plain covariance", async () => {
  const random = new Random(1);
  const truth = Array.from({ length: 1000 }, (_, row) => +(row < 150));
  const rows = truth.map((odd) =>
    Array.from({ length: 6 }, () => odd ? 3 + 0.3 * random.normal() : random.normal())
  );
  const aurocWith = async (given) => rankingQuality(await scoresOf(rows, given), truth).auroc;
  assert.ok(await aurocWith({}) > 0.99);
  assert.ok(await aurocWith({ trim: 0 }) < 0.7);
});

Deno.test("numbers past the first block count too", async () => {
  const random = new Random(1);
  const rows = Array.from({ length: 300 }, () => {
    const place = random.normal();
    return Array.from({ length: 70 }, () => place + 0.1 * random.normal());
  });
  rows[7][69] += 3;
  const scores = await scoresOf(rows);
  assert.equal(scores.indexOf(Math.max(...scores)), 7);
});
