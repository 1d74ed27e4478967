import assert from "node:assert/strict";
import { fit, loadModel, rank, type Ranking } from "../../mod.ts";
import { FittedModel } from "../../src/api/model.ts";
import { toTable } from "../../src/io/rows.ts";
import { score } from "../../src/pipeline/score.ts";
import { splitTable } from "../../src/pipeline/split_table.ts";
import { startWorkers } from "../../src/pipeline/workers.ts";
import { PROBLEM_KINDS } from "../../src/rules/problem.ts";
import { scratch } from "../io/support.ts";
import { gaussianRows, sales } from "../support/tables.ts";

const CLEARED = /^nothing stands out; \w+ is the least expected cell$/;
const OPTIONS = { workers: 0, set: { "cells.rows": 2000 } };

/** One fault of each kind that a first pass could miss, by its row. */
const FAULTS = {
  100: { item: "pen", quantity: 1, total: 30 },
  5000: { country: "France", city: "Berlin" },
  9000: { total: "unknown" },
  15000: { paid: "no", days: 20 },
  21000: { item: "desk", quantity: 5, total: 400 },
};
const ROWS = sales(30_000).map((sale, row) => ({
  order_id: `SO-${100_000 + row}`,
  ...sale,
  ...FAULTS[row],
}));

let ranked: Promise<Ranking[]> | undefined;
/** The ranking with a first pass, and that without. */
function rankings() {
  return ranked ??= rank(ROWS, OPTIONS).then(async (fast) => [
    fast,
    await fast.model.rank(ROWS, { workers: 0, training: true, exact: true }),
  ]);
}

const isCleared = (ranking: Ranking, row: number) => CLEARED.test(ranking.at(row).reason);

Deno.test("a first pass clears most rows, and changes nothing about the others", async () => {
  const [fast, exact] = await rankings();
  const kept = [...ROWS.keys()].filter((row) => !isCleared(fast, row));
  assert.ok(kept.length > 4500 && kept.length < 10_000, `${kept.length} rows were kept`);
  for (const row of kept) {
    assert.deepEqual({ ...fast.at(row), rank: 0 }, { ...exact.at(row), rank: 0 });
  }
  assert.ok(!ROWS.some((_, row) => isCleared(exact, row)));
});

Deno.test("the oddest rows, the flags and the problems are those of an exact scan", async () => {
  const [fast, exact] = await rankings();
  assert.deepEqual(fast.order.subarray(0, 300), exact.order.subarray(0, 300));
  assert.deepEqual(fast.flags, exact.flags);
  assert.deepEqual(fast.problems, exact.problems);
  for (const row of Object.keys(FAULTS)) assert.ok(fast.at(+row).flag, `row ${row}`);
});

/** For each of `rows`, whether the detectors score it in full though no estimate is too high. */
async function scoredInFull(rows, ignored = []) {
  const fitted = FittedModel.fittedOf((await rankings())[0].model);
  const lenient = {
    ...fitted,
    rules: { ...fitted.rules, ignored },
    firstPass: { ...fitted.firstPass, threshold: Infinity },
  };
  using workers = await startWorkers({ workers: 0 }, true);
  // The job's own result is read, since a problem later replaces the reason of its row.
  const run = workers.pool.run.bind(workers.pool);
  let detection;
  workers.pool.run = async (...job) => detection = await run(...job);
  const tables = [splitTable(toTable(rows))];
  await Array.fromAsync(score(lenient, { tables, rows: rows.length }, workers));
  return detection.results.reasons.map((reason) => reason !== null);
}

Deno.test("a first pass never clears a row in which a member doubts a cell", async () => {
  // The rules are off, or they would doubt the row too.
  const paid = ROWS.find(({ paid }) => paid === "yes");
  assert.deepEqual(await scoredInFull([paid, { ...paid, days: 5000 }], PROBLEM_KINDS), [
    false,
    true,
  ]);
});

Deno.test("a first pass never clears a row that breaks a rule", async () => {
  // No detector reads the ID.
  assert.deepEqual(await scoredInFull([ROWS[0], { ...ROWS[0], order_id: "S0_12" }]), [false, true]);
});

Deno.test("a cleared row is still explained in full when asked", async () => {
  const [fast, exact] = await rankings();
  const row = fast.order.at(-1)!;
  assert.ok(isCleared(fast, row));
  assert.deepEqual((await fast.explain(row)).cells, (await exact.explain(row)).cells);
});

Deno.test("a saved model clears the same rows, whatever their company", async () => {
  const [fast] = await rankings();
  using folder = scratch();
  await fast.model.save(folder.at("model.oddrow"));
  using model = await loadModel(folder.at("model.oddrow"));
  const cleared = fast.order.at(-1)!;
  for (const rows of [[cleared], [100], [21000, 7, cleared, 5000, 8]]) {
    const scored = await model.score(rows.map((row) => ROWS[row]), { workers: 0 });
    assert.deepEqual([...scored.getChild("anomaly_score")!], rows.map((row) => fast.scores[row]));
  }
});

Deno.test("there is no first pass for a small table, or where flags carry a guarantee", async () => {
  const options = { workers: 0, method: "cells", set: { "cells.rows": 300, "cells.trees": 4 } };
  const cases = [[ROWS.slice(0, 20_000), false], [ROWS, true]] as const;
  for (const [rows, clean] of cases) {
    using model = await fit(rows, { ...options, clean, ignoreProblems: ["all"] });
    const reasons = (await model.score(sales(200, 2), { workers: 0 })).getChild("anomaly_reason")!;
    assert.ok(![...reasons].some((reason) => CLEARED.test(reason)));
  }
});

Deno.test("no flagged row is cleared, though an eighth of the table is flagged", async () => {
  const rows = [...gaussianRows(3000, 3, 1, 9), ...gaussianRows(21_000, 3, 2)];
  const ranking = await rank(rows, OPTIONS);
  assert.ok(rows.some((_, row) => isCleared(ranking, row)));
  for (let row = 0; row < 3000; row++) assert.ok(ranking.flags[row] && !isCleared(ranking, row));
});
