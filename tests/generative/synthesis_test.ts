import assert from "node:assert/strict";
import { synthesize } from "../../mod.ts";
import { tf } from "../../src/engine/tf.ts";
import { initDenoiser } from "../../src/generative/diffusion/denoiser.ts";
import { levelsAt, signalShare } from "../../src/generative/diffusion/schedule.ts";
import {
  branchesLoss,
  initAdapters,
  runBranch,
  START_TIME,
} from "../../src/generative/synthesis/branches.ts";
import { branchAt, posterior, sampleAnomalies } from "../../src/generative/synthesis/sample.ts";
import { Random } from "../../src/stats/random.ts";
import { mean } from "../../src/stats/summary.ts";
import { valueOf } from "../support/gradients.ts";
import { sales } from "../support/tables.ts";
import { assertNear, computed, normalRows, perturbed, type Rows } from "./support.ts";

const WEIGHTS = perturbed({
  ...initDenoiser(3, 6, new Random(0)),
  ...initAdapters(3, new Random(0)),
});
const [CLEAN, EPSILON] = [normalRows(3, 3, 1), normalRows(3, 3, 2)];
const MASK = [[1, 0, 0], [0, 1, 1], [0, 0, 1]];
const each = (f: (i: number, j: number) => number): Rows =>
  CLEAN.map((row, i) => row.map((_, j) => f(i, j)));

/** Sales with two confirmed anomalies: a wild total, and a misspelt item. */
const TABLE = sales(400).map((row, at) =>
  at === 3 ? { ...row, total: 90_000.25 } : at === 8 ? { ...row, item: "lmap" } : row
);
const labels = [4, 9].map((row) => ({ source_row: row, verdict: "anomaly" }));

Deno.test("the loss is each branch's absolute error within its own mask", async () => {
  const [shares, softness] = [[0.1, 0.6, 1], [0, 0.5, 1]];
  const times = Float64Array.from(shares, (share) => share * START_TIME);
  const noise = (i: number) => Math.sqrt(1 - signalShare(times[i]));
  const error = async (branch: "context" | "anomaly", target: Rows, mask: Rows) => {
    const x = each((i, j) =>
      Math.sqrt(signalShare(times[i])) * target[i][j] + noise(i) * EPSILON[i][j]
    );
    const estimate = await computed(
      WEIGHTS,
      (params) => runBranch(params, branch, tf.tensor2d(x), levelsAt(times), tf.tensor2d(mask)),
    );
    return mean(
      each((i, j) => mask[i][j] * Math.abs(estimate[i][j] - target[i][j]) / noise(i)).flat(),
    );
  };
  assertNear(
    await valueOf(
      WEIGHTS,
      (params) =>
        branchesLoss(params, tf.tensor2d(CLEAN), tf.tensor2d(MASK), times, tf.tensor2d(EPSILON)),
    ),
    await error("context", CLEAN, each((i, j) => MASK[i][j] || softness[i])) +
      await error("anomaly", each((i, j) => MASK[i][j] * CLEAN[i][j]), MASK),
  );
});

Deno.test("a reverse step keeps the forward process's mean and variance", () => {
  const { clean, noisy, spread } = posterior(0.3, 0.2);
  assertNear(clean + noisy * Math.sqrt(signalShare(0.3)), Math.sqrt(signalShare(0.2)), 1e-9);
  assertNear(noisy ** 2 * (1 - signalShare(0.3)) + spread ** 2, 1 - signalShare(0.2), 1e-9);
});

Deno.test("the sampler uses both branches and the graded mask, and keeps the background", async () => {
  assert.deepEqual(
    [1, 0.81, 0.6, 0.35, 0.2].map(branchAt),
    ["anomaly", "anomaly", "context", "anomaly", "context"],
  );
  const sample = (twoBranches: boolean, graded: boolean) =>
    computed(
      WEIGHTS,
      (params) =>
        sampleAnomalies(
          params,
          tf.tensor2d(CLEAN),
          tf.tensor2d(MASK),
          { twoBranches, graded },
          new Random(0),
        ),
    );
  const whole = await sample(true, true);
  assertNear(each((i, j) => MASK[i][j] ? CLEAN[i][j] : whole[i][j]), CLEAN, 1e-6);
  assert.notDeepEqual(await sample(false, true), whole);
  assert.notDeepEqual(await sample(true, false), whole);
});

Deno.test("synthetic rows differ from a normal row only where they say, as their example does", async () => {
  const made = (await synthesize(TABLE, { labels, rows: 40, steps: 400 })).toArray();
  assert.equal(made.length, 40);
  for (const row of made) {
    assert.ok(![4, 9].includes(row.source_row));
    const source = TABLE[row.source_row - 1];
    const differing = Object.keys(source).filter((name) => row[name] !== source[name]);
    assert.equal(differing.join("; "), row.changed_columns);
    if (row.like_row === 9) assert.equal(row.item, "lmap");
    else {assert.ok(
        row.total > 10_000 && row.total === Number(row.total.toFixed(2)),
        `${row.total}`,
      );}
  }
  const totals = made.filter((row) => row.like_row === 4).map((row) => row.total);
  assert.ok(totals.length >= 15 && new Set(totals).size === totals.length);
});

Deno.test("append gives a table to learn from, and the seed decides the rows", async () => {
  const make = async (seed: number) =>
    (await synthesize(TABLE, { labels, rows: 5, steps: 10, append: true, seed })).toArray()
      .map((row) => row.toJSON());
  const rows = await make(1);
  assert.deepEqual(
    rows.flatMap(({ verdict }, at) => verdict === "anomaly" ? at : []),
    [3, 8, 400, 401, 402, 403, 404],
  );
  assert.deepEqual(rows.slice(0, 400).map(({ ref }) => ref), TABLE.map(({ ref }) => ref));
  assert.deepEqual(await make(1), rows);
  assert.notDeepEqual(await make(2), rows);
});

Deno.test("synthesize says what it lacks", async () => {
  await assert.rejects(synthesize(TABLE, {}), /at least one row labelled as an anomaly/);
  await assert.rejects(synthesize(TABLE, { labels, rows: 0 }), /Cannot use 0 as rows/);
  await assert.rejects(synthesize(TABLE.slice(0, 10), { labels }), /from 8 rows.*at least 10/);
});
