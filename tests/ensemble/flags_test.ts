import assert from "node:assert/strict";
import { fit, rank } from "../../mod.ts";
import { mean, sum } from "../../src/stats/summary.ts";
import { gaussianRows, QUICK, QUICK_NETWORKS } from "../support/tables.ts";

const FAST = { method: "knn", set: { "knn.rows": 200, "knn.k": 10 } };
const draws = (count, make) => Promise.all(Array.from({ length: count }, (_, seed) => make(seed)));

async function notesOf(rows, options) {
  const notes = [];
  await rank(rows, { ...FAST, ...options, onNote: (note) => notes.push(note) });
  return notes.join("\n");
}

Deno.test("plain Gaussian noise gets hardly any flags", async () => {
  const { flags } = await rank(gaussianRows(5000, 10, 1));
  assert(sum(flags) <= 10, `${sum(flags)} flags`);
});

Deno.test("identical rows get equal scores and no flag", async () => {
  const { flags, scores } = await rank(Array(100).fill({ price: 3, unit: "kg" }), QUICK);
  assert.deepEqual([sum(flags), new Set(scores).size], [0, 1]);
});

Deno.test("the flags of a dirty table follow its anomalies, not a fixed share", async () => {
  for (const count of [1, 30]) {
    const { flags } = await rank(
      [...gaussianRows(count, 4, 1, 8), ...gaussianRows(1000, 4, 2)],
      QUICK,
    );
    assert.equal(sum(flags.subarray(0, count)), count);
    assert(sum(flags) <= count + 5, `${sum(flags)} flags`);
  }
});

Deno.test("alpha is exceeded for about delta of references at most, and shifted rows are found", async () => {
  const fresh = [...gaussianRows(50, 3, 998, 3), ...gaussianRows(4000, 3, 999)];
  const runs = await draws(
    40,
    async (seed) =>
      (await rank(fresh, {
        ...FAST,
        alpha: 0.05,
        delta: 0.1,
        seed,
        reference: gaussianRows(1000, 3, seed),
      })).flags,
  );
  const rates = runs.map((flags) => mean(flags.subarray(50)));
  assert(rates.filter((rate) => rate > 0.05).length <= 7, `${rates}`);
  assert(mean(rates) > 0.015, "The rule wastes its allowance");
  assert(mean(runs.map((flags) => mean(flags.subarray(0, 50)))) > 0.95);
});

Deno.test("fdr bounds the mean false share, and finds shifted rows", async () => {
  const runs = await draws(30, async (seed) => {
    const rows = [...gaussianRows(100, 3, 100 + seed, 3), ...gaussianRows(900, 3, 200 + seed)];
    return (await rank(rows, { ...FAST, fdr: 0.1, seed, reference: gaussianRows(2000, 3, seed) }))
      .flags;
  });
  const falseShare = mean(runs.map((flags) => sum(flags.subarray(100)) / Math.max(1, sum(flags))));
  assert(falseShare > 0.04 && falseShare <= 0.11, `${falseShare}`);
  assert(mean(runs.map((flags) => mean(flags.subarray(0, 100)))) > 0.9);
});

Deno.test("p-values of normal rows are uniform under the default ensemble", async () => {
  // `fdr` holds out 2,000 rows, so each share has a standard error of at most 0.013.
  using model = await fit(gaussianRows(4000, 4, 1), { ...QUICK_NETWORKS, clean: true, fdr: 0.1 });
  const ps = (await model.score(gaussianRows(3000, 4, 2))).getChild("anomaly_p").toArray();
  for (const level of [0.05, 0.3, 0.7]) {
    assert(Math.abs(mean(ps.map((p) => +(p <= level))) - level) < 0.05);
  }
});

Deno.test("the strict rule stays within alpha, and finds shifted rows", async () => {
  const rows = [...gaussianRows(50, 3, 1, 4), ...gaussianRows(2000, 3, 2)];
  const options = { ...FAST, method: "knn,iforest", strict: true, alpha: 0.05, workers: 0 };
  const { flags, rule } = await rank(rows, { ...options, reference: gaussianRows(2000, 3, 3) });
  assert.match(rule, /at most 5%/);
  assert(mean(flags.subarray(0, 50)) > 0.95 && mean(flags.subarray(50)) <= 0.05);
});

Deno.test("fdr weighs the rows of a whole stream together", async () => {
  using model = await fit(gaussianRows(2000, 3, 1), { ...FAST, clean: true, fdr: 0.1 });
  const rows = [...gaussianRows(500, 3, 2), ...gaussianRows(100, 3, 3, 2)];
  const chunks = await Array.fromAsync(
    model.scoreStream([rows.slice(0, 500), rows.slice(500)], { workers: 0 }),
  );
  const flags = chunks.flatMap((chunk) => [...chunk.getChild("anomaly_flag")].map(Number));
  assert.deepEqual(flags, [...(await model.rank(rows)).flags]);
  assert(sum(flags) > 20);
});

Deno.test("where there is no guarantee, a note says so and what it would take", async () => {
  const rows = gaussianRows(100, 2, 1);
  assert.match(
    await notesOf(rows, { reference: rows }),
    /Too few clean rows.*230 held out.*460 or more/,
  );
  assert.match(await notesOf(rows, { reference: rows, strict: true }), /Too few clean rows/);
  assert.match(await notesOf(rows, { reference: rows, fdr: 0.1 }), /needs 2,000 clean rows/);
  assert.match(await notesOf(rows, { alpha: 0.05 }), /no guarantee/);
  assert.equal(await notesOf(rows, { reference: gaussianRows(460, 2, 2), alpha: 0.01 }), "");
});

Deno.test("a harmless minority is not flagged as a whole", async () => {
  const base = gaussianRows(1500, 2, 1);
  const discounted = base.map((row, i) => ({ ...row, discount: i % 14 === 0 ? 5 + i % 45 : 0 }));
  const dear = base.map(({ x0, x1 }, i) =>
    i % 25 ? { x0, x1, item: "pen" } : { x0: x0 + 4, x1, item: "desk" }
  );
  for (const rows of [discounted, dear]) assert(sum((await rank(rows)).flags) <= 15);
});
