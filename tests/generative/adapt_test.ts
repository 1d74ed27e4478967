import assert from "node:assert/strict";
import {
  adapt,
  type AdaptOptions,
  type AdaptRound,
  fit,
  loadModel,
  type Model,
} from "../../mod.ts";
import { excessCount, newGroups } from "../../src/generative/exposure/pseudo_labels.ts";
import { bootstrapUncertainty, suspectPull } from "../../src/generative/exposure/weights.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import { mean, range } from "../../src/stats/summary.ts";
import { normalMatrix } from "../engine/support/toy.ts";
import { gaussianRows } from "../support/tables.ts";
import { assertNear, normalRows } from "./support.ts";

/** Anomalies in a tight group, no farther from the normal rows than their own tail is. */
const group = (rows: number, seed: number) =>
  gaussianRows(rows, 6, seed).map((row) =>
    Object.fromEntries(Object.entries(row).map(([name, value]) => [name, 1.7 + 0.2 * value]))
  );
const batch = (
  seed: number,
  anomalies = 15,
) => [...group(anomalies, seed), ...gaussianRows(200, 6, seed + 50)];
const HELD_OUT = [...group(30, 98), ...gaussianRows(600, 6, 99)];
const fitClean = (method = "knn") =>
  fit(gaussianRows(600, 6, 1), { method, clean: true, workers: 0 });
const BASE = await fitClean();

const scoresOf = async (model: Model) =>
  (await model.score(HELD_OUT)).getChild("anomaly_score")!.toArray();
const precision = async (model: Model) =>
  rankingQuality(await scoresOf(model), range(HELD_OUT.length).map((row) => +(row < 30))).ap;

async function adapted(model: Model, batches: object[][], options: AdaptOptions = {}) {
  const [rounds, notes]: [AdaptRound[], string[]] = [[], []];
  const listening = {
    onRound: (round: AdaptRound) => rounds.push(round),
    onNote: (note: string) => notes.push(note),
  };
  return { model: await adapt(model, batches, { ...options, ...listening }), rounds, notes };
}

Deno.test("the uncertainty is what resampling gives, and sets λ by eq. 8", async () => {
  const rows = normalMatrix(80, 2, 1);
  const random = new Random(0);
  const covariances = Array.from({ length: 3000 }, () => {
    const drawn = Array.from(range(80), () => random.integer(80));
    const [x, y] = [0, 1].map((column) => {
      const values = drawn.map((row) => rows.values[2 * row + column]);
      const centre = mean(values);
      return values.map((value) => value - centre);
    });
    return [[x, x], [x, y], [y, x], [y, y]].map(([a, b]) =>
      mean(a.map((value, i) => value * b[i]))
    );
  });
  const centre = [0, 1, 2, 3].map((at) => mean(covariances.map((entries) => entries[at])));
  const resampled = mean(
    covariances.flatMap((entries) => entries.map((entry, at) => (entry - centre[at]) ** 2)),
  );
  const few = await bootstrapUncertainty(rows);
  assertNear(few / resampled, 1, 0.04);
  const many = normalMatrix(2000, 2, 2);
  assertNear(await suspectPull(many, rows), 3 * await bootstrapUncertainty(many) / few, 1e-6);
  assert.equal(await suspectPull(rows, many), 1);
});

Deno.test("a run of seen rows, or an excess of high scores, counts only beyond chance", () => {
  // With as many seen as training rows, runs of 14 and 3 have p = 2⁻¹⁴ and 2⁻³.
  const found = newGroups(Uint32Array.of(7, 8), [14, 3], { seen: 1000, training: 1000 });
  assert.deepEqual([...found], [7]);
  const draw = (seed: number) => Float64Array.from(normalRows(1000, 1, seed).flat());
  const counts = Array.from(range(40), (seed) => excessCount(draw(seed).sort(), draw(seed + 100)));
  assert.ok(counts.filter(Boolean).length <= 1, `${counts}`);
  assertNear(excessCount(draw(1).sort(), draw(2).fill(9, 0, 100)), 100, 0.1);
});

Deno.test("rounds raise the like of a recurring anomaly, and withdraw the guarantee", async () => {
  const { model, rounds, notes } = await adapted(BASE, [2, 3, 4].map((seed) => batch(seed)));
  const [before, after] = [await precision(BASE), await precision(model)];
  assert.ok(before < 0.8 && after > 0.95, `AP went from ${before} to ${after}`);
  assert.deepEqual(rounds.map(({ rows }) => rows), [215, 430, 645]);
  const { suspects, pull, handover } = rounds[2];
  assert.ok(suspects >= 30 && suspects <= 55, `${suspects} suspects`);
  assert.equal(handover, suspects / 300);
  assert.deepEqual(model.members.map(({ method }) => method), ["knn", "fewshot", "extratrees"]);
  assertNear(
    model.members.map(({ weight }) => weight),
    [0.4, 0.6 * (1 - handover), 0.6 * handover],
    1e-9,
  );
  assert.equal(model.members[1].options.pull, pull);
  assert.deepEqual([BASE.clean, model.clean], [true, false]);
  assert.match(notes.join(), /--alpha, --fdr and --strict no longer hold/);
  const ps = (await model.score(batch(5))).getChild("anomaly_p")!.toArray();
  assertNear(mean(ps), 0.5, 0.04);
});

Deno.test("batches without anomalies leave the scores and the guarantee as they were", async () => {
  const { model, notes } = await adapted(BASE, [2, 3, 4].map((seed) => batch(seed, 0)));
  assert.deepEqual(await scoresOf(model), await scoresOf(BASE));
  assert.equal(model.clean, true);
  assert.match(notes.join(), /No suspects among the 600 rows/);
});

Deno.test("verdicts outrank pseudo-labels, and replace an earlier copy of their batch", async () => {
  const verdicts = (
    verdict: string,
    count: number,
  ) => [Array.from(range(count), (row) => ({ source_row: row + 1, verdict }))];
  const guessed = await adapted(BASE, [batch(2, 40)]);
  assert.ok(guessed.rounds[0].suspects >= 20);
  const cleared = await adapted(guessed.model, [batch(2, 40)], { labels: verdicts("normal", 40) });
  assert.deepEqual([cleared.rounds[0].rows, cleared.rounds[0].suspects], [240, 0]);
  assert.deepEqual(await scoresOf(cleared.model), await scoresOf(BASE));

  const told = await adapted(BASE, [batch(2, 3)], { labels: verdicts("anomaly", 3) });
  assert.deepEqual(told.rounds, [{
    rows: 203,
    confirmed: 3,
    suspects: 0,
    pull: 1,
    handover: 0.01,
  }]);
  assert.ok(await precision(told.model) > 0.9);
});

Deno.test("a saved model carries on where it stopped", async () => {
  const path = await Deno.makeTempFile({ suffix: ".oddrow" });
  await (await adapt(BASE, [batch(2, 30)])).save(path);
  const resumed = await adapt(await loadModel(path), [batch(3)]);
  await Deno.remove(path);
  assert.deepEqual(
    await scoresOf(resumed),
    await scoresOf(await adapt(BASE, [batch(2, 30), batch(3)])),
  );
});

Deno.test("a model that keeps no rows goes by the excess of high scores", async () => {
  const far = [...gaussianRows(100, 6, 7, 6), ...gaussianRows(300, 6, 8)];
  const { rounds } = await adapted(await fitClean("iforest"), [far]);
  assertNear(rounds[0].suspects, 100, 0.15);
});

Deno.test("adapt refuses what it cannot use", async () => {
  await assert.rejects(adapt(BASE, []), /one or more batches/);
  await assert.rejects(adapt(BASE, [batch(2), []]), /batch 2: it has no rows/);
  await assert.rejects(adapt(BASE, [batch(2), batch(3)], { labels: [[]] }), /labels for 1 of 2/);
  await assert.rejects(adapt(BASE, [[{ other: 1 }]]), /x0/);
});
