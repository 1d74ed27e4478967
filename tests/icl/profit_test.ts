import assert from "node:assert/strict";
import { resolveOptions } from "../../src/detector/options.ts";
import type { Encoded } from "../../src/encode/encoded.ts";
import { tf } from "../../src/engine/tf.ts";
import { toParams, type Weights } from "../../src/engine/weights.ts";
import { fineTune, tuningLoss } from "../../src/icl/fine_tune.ts";
import { crossEntropy, jsDivergence, logProbabilities } from "../../src/icl/task_batch.ts";
import { pretrainedWeights } from "../../src/icl/pretrained.ts";
import { fitTuned, profit } from "../../src/icl/profit.ts";
import { proxySource } from "../../src/icl/proxy/source.ts";
import { proxyBatch } from "../../src/icl/proxy/tasks.ts";
import { evaluate } from "../../src/engine/evaluate.ts";
import { mean } from "../../src/stats/summary.ts";
import { hashRows, zeros } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { assertClose } from "../engine/support/compare.ts";
import { valueOf } from "../support/gradients.ts";
import {
  encoded,
  FIVE,
  HARMLESS,
  numberFrame,
  precisionOnRest,
  twoOddities,
} from "../support/two_oddities.ts";

const pretrained = await pretrainedWeights();
const data = encoded(twoOddities());
const valuesOf = (set = {}) => resolveOptions("profit", profit.options, set);
const TASKS = { batch: 4, tasks: "rare" } as const;
const fit = (set = {}, table = data, labels = FIVE) =>
  profit.fit(table, valuesOf({ steps: 0, ...set }), {
    seed: 0,
    clean: false,
    labels,
  });

Deno.test("fine-tuning learns the table's proxy tasks, and consistency brings the views together", async () => {
  const random = new Random(5);
  const factors = Array.from({ length: 600 }, () => random.normal());
  const table = encoded(
    numberFrame(
      300,
      8,
      (row, column) => Math.sin(factors[2 * row + column % 2] + column) + 0.1 * random.normal(),
    ),
  );
  const source = await proxySource(table, random);
  const batches = Array.from({ length: 16 }, () => proxyBatch(source, TASKS, random));
  const lossesOf = async (weights: Weights) => {
    const losses = tf.tidy(() =>
      tf.addN(batches.map((batch) => {
        const logPs = logProbabilities(toParams(weights), batch, "both");
        return tf.stack([crossEntropy(logPs, batch), jsDivergence(logPs)]);
      }))
    );
    return await losses.data().finally(() => losses.dispose());
  };
  const tune = async (consistency: number) =>
    (await fineTune(
      pretrained,
      table,
      valuesOf({ steps: 60, residuals: 0, rate: 1e-3, consistency }),
      { seed: 0 },
    )).weights;
  const [[before], [after, apart], [, together]] = [
    await lossesOf(pretrained),
    await lossesOf(await tune(0)),
    await lossesOf(await tune(20)),
  ];
  assert.ok(after < 0.98 * before, `cross-entropy went from ${before} to ${after}`);
  assert.ok(together < 0.7 * apart, `divergence is ${together} with the loss, ${apart} without`);
});

Deno.test("one column offers no proxy task, and three rows are enough for one", async () => {
  const tuning = valuesOf({ steps: 5 });
  const tune = (table: Encoded) => fineTune(pretrained, table, tuning, { seed: 0 });
  assert.deepEqual(await tune(encoded(numberFrame(50, 1, (row) => row))), { weights: pretrained });
  const { weights, layer } = await tune(encoded(twoOddities(3)));
  assert.notDeepEqual(weights, pretrained);
  assert.equal(layer!.residuals, undefined, "so few rows cannot support a regression");
});

Deno.test("the isolation forest keeps odd rows out of the pseudo-normals", async () => {
  const odd = hashRows(data.inputs).subarray(0, HARMLESS);
  const impurity = async (pool: string) => {
    const ensemble = await fit({ pool });
    assert.ok(precisionOnRest((await profit.score(ensemble, data)).scores) > 0.9);
    return ensemble.presumed.flatMap((hashes) => [...hashes]).filter((hash) => odd.includes(hash))
      .length;
  };
  assert.ok(await impurity("random") > 25);
  assert.ok(await impurity("iforest") < 5);
});

Deno.test("a child that presumed a row normal is left out of its score", async () => {
  const ensemble = await fit({ supports: 2 });
  const everyRow = hashRows(data.inputs);
  const scoresIf = async (...presumed: Uint32Array[]) =>
    (await profit.score({ ...ensemble, presumed }, data)).scores;
  const none = new Uint32Array();
  const [first, second, both] = [
    await scoresIf(none, everyRow),
    await scoresIf(everyRow, none),
    await scoresIf(none, none),
  ];
  assert.notDeepEqual(first, second);
  both.forEach((score, row) => assert.ok(Math.abs(score - (first[row] + second[row]) / 2) < 1e-4));
  assert.deepEqual(await scoresIf(everyRow, everyRow), both);
});

Deno.test("the tuning loss is cross-entropy plus the weighted divergence of the two views", async () => {
  const random = new Random(2);
  const batch = proxyBatch(await proxySource(encoded(twoOddities(200, 40)), random), TASKS, random);
  const [{ values: p }] = await evaluate(
    pretrained,
    [zeros(1, 1)],
    (params) => [tf.reshape(tf.exp(logProbabilities(params, batch, "both")), [1, -1])],
  );
  const labels = batch.tasks.flatMap(({ query }) => [...query.labels]);
  const entropy = mean(labels.map((label, row) => -Math.log(p[row * batch.classes + label])));
  let divergence = 0;
  p.forEach((own, at) => {
    const other = p[(at + p.length / 2) % p.length];
    if (own > 0) divergence += own * Math.log(2 * own / (own + other)) / labels.length;
  });
  assert.ok(divergence > 1e-4, `${divergence}`);
  const loss = await valueOf(
    pretrained,
    (params) => tuningLoss(params, batch, { child: "both", consistency: 200 }),
  );
  assertClose([loss], [entropy + 200 * divergence], { tolerance: 1e-3 });
});

Deno.test("each form of child finds the labelled kind, and stores only its own parts", async () => {
  const parts = { generated: ["generated"], fixed: ["fixed"], both: ["generated", "fixed"] };
  for (const [child, expected] of Object.entries(parts)) {
    const ensemble = await fit({ child });
    assert.deepEqual(
      [...new Set(Object.keys(ensemble.children).map((key) => key.split("/")[0]))],
      expected,
    );
    assert.ok(precisionOnRest((await profit.score(ensemble, data)).scores) > 0.9, child);
  }
});

Deno.test("the paper's preset has one generated child, of as many normals as anomalies", async () => {
  const { children, presumed } = await fit({ preset: "paper", steps: 2, batch: 2 });
  assert.deepEqual(presumed.map(({ length }) => length), [5]);
  assert.ok(Object.keys(children).every((key) => key.startsWith("generated/")));
});

Deno.test("a fit reads the labels with the fine-tuned network", async () => {
  const values = valuesOf({ steps: 2, supports: 1 });
  const run = { seed: 0, clean: false, labels: FIVE };
  const tuned = await fineTune(pretrained, data, values, run);
  const state = await profit.fit(data, values, run);
  assert.deepEqual(state, await fitTuned(tuned, data, values, run));
  assert.notDeepEqual(state, await fitTuned({ ...tuned, weights: pretrained }, data, values, run));
});
