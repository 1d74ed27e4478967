import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import { takeEncoded } from "../../src/encode/encoded.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { tf } from "../../src/engine/tf.ts";
import {
  denoise,
  DENOISER,
  denoisingLoss,
  hiddenFeatures,
  initDenoiser,
} from "../../src/generative/diffusion/denoiser.ts";
import { diffusion } from "../../src/generative/diffusion/diffusion.ts";
import { copyNetwork, generatorLoss, studentLoss } from "../../src/generative/diffusion/distil.ts";
import { coveringMasks, maskShare, randomMasks } from "../../src/generative/diffusion/masks.ts";
import { levelAt, levelsAt, signalShare } from "../../src/generative/diffusion/schedule.ts";
import { columnOf, rowOf } from "../../src/stats/matrix.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import { deviation, mean, range, sum } from "../../src/stats/summary.ts";
import { valueOf } from "../support/gradients.ts";
import { numberFrame } from "../support/two_oddities.ts";
import { assertNear, computed, fitWith, normalRows, perturbed, type Rows } from "./support.ts";

const TIMES = [0.05, 0.1, 0.2, 0.3];
const [CLEAN, EPSILON] = [normalRows(4, 3, 1), normalRows(4, 3, 2)];
const MASK = [[1, 0, 0], [0, 0, 0], [0, 1, 1], [0, 0, 1]];
const network = (seed: number) => perturbed(initDenoiser(3, 6, new Random(0)), seed);
const SMALL = { width: 32, steps: 300, rate: 0.02 };

const each = (f: (i: number, j: number) => number): Rows =>
  CLEAN.map((row, i) => row.map((_, j) => f(i, j)));
const signal = (i: number) => Math.sqrt(signalShare(TIMES[i]));
const noise = (i: number) => Math.sqrt(1 - signalShare(TIMES[i]));
const noised = (rows: Rows) => each((i, j) => signal(i) * rows[i][j] + noise(i) * EPSILON[i][j]);
const noisy = (rows: Rows) => ({ x: tf.tensor2d(rows), level: levelsAt(TIMES) });

/** Four columns, of which the second follows the first and the last is the third's opposite. */
function pairs(rows: number) {
  const draws = normalRows(rows, 4, 3);
  const frame = numberFrame(rows, 4, (row, column) => {
    const source = draws[row][column & 2];
    return column % 2 === 0 ? source : (2 - column) * source + 0.05 * draws[row][column];
  });
  return encode(fitEncoder(frame), frame);
}

Deno.test("the schedule is DDPM's product over 1,000 linear steps", () => {
  let product = 1;
  for (let t = 1; t <= 1000; t++) {
    product *= 1 - (1e-4 + (0.02 - 1e-4) * (t - 1) / 999);
    assertNear(signalShare(t / 1000), product, 2e-3);
  }
});

Deno.test("masks hide whole columns, more of them at higher levels", () => {
  assertNear([0, 0.5, 1].map(maskShare), [0.1, 0.175, 0.4]);
  const columns = { count: 3, of: Uint32Array.of(0, 1, 1, 2) };
  const masks = randomMasks(columns, Array(4000).fill(0.4), new Random(0));
  assertNear(mean(masks.values), 0.4, 0.02);
  assert.deepEqual(columnOf(masks, 1), columnOf(masks, 2));
  assert.deepEqual(coveringMasks(columns, 2).map((mask) => [...mask]), [[1, 0, 0, 1], [
    0,
    1,
    1,
    0,
  ]]);
});

Deno.test("the loss is the error against the unmasked row, which a hidden cell cannot reach", async () => {
  const weights = network(1);
  const masked = (rows: Rows) => ({ ...noisy(rows), mask: tf.tensor2d(MASK) });
  const x = noised(CLEAN);
  const estimate = await computed(weights, (params) => denoise(params, DENOISER, masked(x)));
  const terms = each((i, j) => ((estimate[i][j] - CLEAN[i][j]) / (MASK[i][j] ? 1 : noise(i))) ** 2);
  const loss = await valueOf(weights, (at) => denoisingLoss(at, tf.tensor2d(CLEAN), masked(x)));
  assertNear(loss, mean(terms.flat()));
  const altered = each((i, j) => x[i][j] + 9 * MASK[i][j]);
  assertNear(await computed(weights, (at) => denoise(at, DENOISER, masked(altered))), estimate);
});

Deno.test("distillation's losses are the sums of their parts", async () => {
  const weights = {
    ...network(1),
    ...copyNetwork(network(2), DENOISER, "student"),
    ...copyNetwork(network(3), DENOISER, "generator"),
  };
  const start = () => ({ x: tf.tensor2d(normalRows(4, 3, 5)), level: levelAt(0.2, 4) });
  const batch = () => ({
    real: tf.tensor2d(CLEAN),
    start: start(),
    level: levelsAt(TIMES),
    epsilon: tf.tensor2d(EPSILON),
  });
  const fake = noised(await computed(weights, (params) => denoise(params, "generator", start())));
  const [teacher, student] = await Promise.all([DENOISER, "student"].map(async (name) => {
    const estimate = await computed(weights, (params) => denoise(params, name, noisy(fake)));
    return each((i, j) => (fake[i][j] - signal(i) * estimate[i][j]) / noise(i));
  }));
  const [onReal, onFake] = await Promise.all([noised(CLEAN), fake].map(async (rows) => {
    const hidden = await computed(weights, (at) => hiddenFeatures(at, "student", noisy(rows)));
    return hidden.map((row) => 1 / (1 + Math.exp(-mean(row))));
  }));
  const denoising = mean(each((i, j) => (student[i][j] - EPSILON[i][j]) ** 2).flat());
  const telling = -mean(onReal.map((real, i) => Math.log(real) + Math.log(1 - onFake[i])));
  const distilling = mean(
    each((i, j) => {
      const delta = student[i][j] - teacher[i][j];
      return delta * (EPSILON[i][j] - teacher[i][j]) - delta ** 2;
    }).map(sum),
  );
  const fooling = -mean(onFake.map(Math.log));
  for (const on of [0, 1]) {
    const losses = [studentLoss, generatorLoss].map((loss) =>
      valueOf(weights, (params) => loss(params, batch(), on === 1))
    );
    assertNear(await Promise.all(losses), [denoising + on * telling, distilling + on * fooling]);
  }
});

Deno.test("the score is the mean of each level's error, standardised on the training rows", async () => {
  const data = pairs(300);
  const state = await fitWith(diffusion, data, { ...SMALL, steps: 20, levels: 3, masking: false });
  const alone = await Promise.all(state.noise.times.map(async (_, level) => {
    // Every other level is given so wide a spread that it counts for nothing.
    const levelErrors = state.levelErrors.map((own, at) =>
      at === level ? own : { ...own, spread: 1e9 }
    );
    return (await diffusion.score({ ...state, levelErrors }, data)).scores.map((z) => 3 * z);
  }));
  for (const z of alone) assertNear([mean(z), deviation(z)], [0, 1], 0.03);
  assert.notDeepEqual(alone[0], alone[2]);
  const { scores, expected } = await diffusion.score(state, data);
  assertNear([...scores], [...range(300)].map((row) => mean(alone.map((z) => z[row]))));
  assert.equal(expected, undefined);
});

Deno.test("a broken relation is found: with masks, which give the right value, or distilled", async () => {
  const data = pairs(400);
  const broken = takeEncoded(data, range(400));
  const truth = range(400).map((row) =>
    +(row % 2 === 0 && Math.abs(rowOf(data.inputs, row)[1]) > 1)
  );
  truth.forEach((odd, row) => rowOf(broken.inputs, row)[1] *= odd ? -1 : 1);
  const masked = await diffusion.score(await fitWith(diffusion, data, SMALL), broken);
  assert.ok(rankingQuality(masked.scores, truth).auroc > 0.99);
  const right = columnOf(data.inputs, 1);
  const error = mean(
    columnOf(masked.expected!, 1).map((value, row) => Math.abs(value - right[row])),
  );
  assert.ok(error < 0.15, `the expected values are off by ${error}`);

  const teacher = await fitWith(diffusion, data, { ...SMALL, steps: 150 });
  const distilled = await fitWith(diffusion, data, { ...SMALL, steps: 150, distil: "adversarial" });
  assert.equal(distilled.noise.times.length, 1);
  assert.deepEqual(Object.keys(distilled.weights), Object.keys(teacher.weights));
  assert.notDeepEqual(distilled.weights, teacher.weights);
  assert.ok(rankingQuality((await diffusion.score(distilled, broken)).scores, truth).auroc > 0.98);
});

Deno.test("a row's explanation has the label that the rest of it suggests", async () => {
  const kinds = ["small", "medium", "large"];
  const rows = normalRows(300, 2, 1).map(([a, b], row) => (
    { kind: kinds[row % 3], length: 10 * (row % 3) + a, weight: 30 * (row % 3) + b }
  ));
  const set = { "diffusion.width": 32, "diffusion.steps": 200, "diffusion.rate": 0.02 };
  const options = { method: "diffusion", set, workers: 0, ignoreProblems: ["all"] } as const;
  const ranking = await rank([{ ...rows[0], kind: "large" }, ...rows], options);
  assert.equal(ranking.order[0], 0);
  const { cells } = await ranking.explain(0);
  assert.match(JSON.stringify(cells.find(({ column }) => column === "kind")?.expected), /small/);
});
