import assert from "node:assert/strict";
import { hbos } from "../../src/tabular/hbos.ts";
import { assertClose } from "../engine/support/compare.ts";
import { rawNumbers } from "../support/raw_numbers.ts";

const copies = (count, ...row) => Array(count).fill(row);

async function scoresOf(training: number[][], rows: number[][], bins = 80, limits = []) {
  const state = await hbos.fit(rawNumbers(training, limits), { bins }, { seed: 0, clean: false });
  return [...(await hbos.score(state, rawNumbers(rows, limits))).scores];
}

/** Half a row is added to each count. */
const surprise = (count, highest) => Math.log((highest + 0.5) / (count + 0.5));

Deno.test("a row's score is the sum of the log ratios of its bins' smoothed counts", async () => {
  const training = [...copies(30, 0, 0), ...copies(10, 1, 1)];
  const kernel = Math.exp(-1 / 2);
  const rare = surprise(10 + 30 * kernel, 30 + 10 * kernel);
  assertClose(await scoresOf(training, [[0, 0], [0, 1], [1, 1]], 2), [0, rare, 2 * rare]);
});

Deno.test("gaps and outliers have bins of their own", async () => {
  const training = [...copies(40, 0), ...copies(4, NaN), ...copies(2, 50)];
  const [gap, outlier] = await scoresOf(training, [[NaN], [50]], 2, [[-5, 5]]);
  // The last bin ends at 1.5, and the distance beyond it is measured in pairs of bins.
  assertClose([gap, outlier], [surprise(4, 40), surprise(2, 40) + Math.log1p(48.5 / 2) / 4]);
});

Deno.test("along a tail, a further value never scores lower, though it is commoner", async () => {
  const bulk = Array.from({ length: 200 }, (_, i) => [i / 200]);
  const rows = Array.from({ length: 40 }, (_, i) => [1 + i / 4]);
  const scores = await scoresOf([...bulk, ...copies(8, 6)], rows);
  assert.deepEqual(scores, scores.toSorted((a, b) => a - b));
  assert.ok(scores.at(-1) > scores[0] + 1);
});

Deno.test("a value between two modes scores above both", async () => {
  const modes = Array.from({ length: 200 }, (_, i) => [10 * (i % 2) + i / 200]);
  const [low, between, high] = await scoresOf(modes, [[0.5], [5.5], [10.5]]);
  assert.ok(between > Math.max(low, high) + 3);
});
