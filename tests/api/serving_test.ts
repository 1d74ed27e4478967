import assert from "node:assert/strict";
import { fit, UsageError } from "../../mod.ts";
import { scratch } from "../io/support.ts";
import { ROOT, run } from "../support/command.ts";
import { QUICK, QUICK_NETWORKS, sales } from "../support/tables.ts";

const model = await fit(sales(400), { clean: true, rules: ["quantity < 50"], ...QUICK_NETWORKS });
const ROWS = [
  ...sales(20, 2),
  ...[{ quantity: 70 }, { city: "Berlim" }, { total: "soon" }, { total: null }, { item: "sofa" }]
    .map((change) => ({ ...sales(1, 3)[0], ...change })),
];

const small = () => fit(sales(100), { method: "iforest", ...QUICK });

/** Counts the workers that start and end, until it is disposed of. */
function countWorkers() {
  const Original = Worker;
  const count = { started: 0, ended: 0, [Symbol.dispose]: () => void (self.Worker = Original) };
  self.Worker = class extends Original {
    constructor(...args) {
      super(...args);
      count.started++;
    }
    terminate() {
      super.terminate();
      count.ended++;
    }
  };
  return count;
}

Deno.test("a row by itself gets what it gets in a batch, as plain data", async () => {
  const found = [];
  const batch = await model.score(ROWS, { onProblems: (problems) => found.push(...problems) });
  const cells = found.flatMap(({ key, cells }) => cells.map((cell) => ({ ...cell, key })));
  const results = await Promise.all(ROWS.map((row) => model.scoreRow(row)));
  results.forEach(({ score, problems, ...rest }, row) => {
    const { anomaly_score, anomaly_p, anomaly_flag, anomaly_column, anomaly_reason } = batch.get(
      row,
    );
    // BLAS, which only a batch is large enough for, rounds in its own way.
    assert.ok(Math.abs(score - anomaly_score) < 1e-4, `${score} is not ${anomaly_score}`);
    assert.deepEqual(Object.values(rest), [
      anomaly_p,
      anomaly_flag,
      anomaly_column,
      anomaly_reason,
    ]);
    const wanted = cells.filter((cell) => cell.row === row)
      .map(({ problem: _, row: __, rowIdentity: ___, ...cell }) => cell);
    assert.deepEqual(new Set(problems), new Set(wanted));
  });
  assert.ok(results[20].problems.some(({ kind, value }) => kind === "rule" && value === "70"));
  assert.deepEqual(JSON.parse(JSON.stringify(results)), results);
});

Deno.test("scoreRow takes the options of score, and names what is wrong with a row", async () => {
  const { problems } = await model.scoreRow(ROWS[0], { rules: ["total < 0"] });
  assert.ok(problems.some(({ kind, column }) => kind === "rule" && column === "total"));
  for (const row of [[ROWS[0]], null, "pen"]) await assert.rejects(model.scoreRow(row), UsageError);
  const { total: _, ...partial } = ROWS[0];
  await assert.rejects(model.scoreRow(partial), /"total"/);
  await assert.rejects(model.scoreRow({}), /No row has any key/);
});

Deno.test("workers stay up between calls, until their last model is disposed of", async () => {
  using workers = countWorkers();
  const [first, second] = [await small(), await small()];
  const wanted = await first.scoreRow(ROWS[0]);
  assert.equal(workers.started, 0);
  for (const one of [first, second, first]) {
    assert.deepEqual(await one.scoreRow(ROWS[0], { workers: 1 }), wanted);
  }
  await first.score(ROWS, { workers: 1 });
  first[Symbol.dispose]();
  await assert.rejects(first.scoreRow(ROWS[0], { workers: 1 }), /disposed/);
  assert.deepEqual(await second.scoreRow(ROWS[0], { workers: 1 }), wanted);
  assert.deepEqual([workers.started, workers.ended], [1, 0]);
  second[Symbol.dispose]();
  assert.equal(workers.ended, 1);
});

Deno.test("to abort one call leaves the others on the same workers alone", async () => {
  using one = await small();
  const controller = new AbortController();
  const { signal } = controller;
  const stopped = one.scoreRow(ROWS[0], { workers: 1, signal });
  const other = one.scoreRow(ROWS[1], { workers: 1 });
  setTimeout(() => controller.abort(new Error("enough")));
  await assert.rejects(stopped, /enough/);
  assert.deepEqual(await other, await one.scoreRow(ROWS[1]));
});

Deno.test("a program that never disposes of its model still ends", async () => {
  using folder = scratch();
  using one = await small();
  await one.save(folder.at("m"));
  const script = folder.file(
    "main.ts",
    `import { loadModel } from "@oddrow/oddrow";
     const model = await loadModel(Deno.args[0]);
     for (const _ of "ab") console.log((await model.scoreRow(${
      JSON.stringify(ROWS[0])
    }, { workers: 1 })).score);`,
  );
  const args = ["run", "-A", "--config", `${ROOT}deno.json`, script, folder.at("m")];
  const { code, stdout } = await run(Deno.execPath(), args);
  assert.deepEqual([code, stdout], [0, `${(await one.scoreRow(ROWS[0])).score}\n`.repeat(2)]);
});

Deno.test("a stream answers each chunk before the next, and can be left while it waits", async () => {
  let answered = Promise.withResolvers();
  async function* chunks() {
    for (const row of ROWS) {
      yield [row];
      await answered.promise;
      answered = Promise.withResolvers();
    }
  }
  const rows = [];
  for await (const chunk of model.scoreStream(chunks(), QUICK)) {
    if (rows.push(chunk.get(0).source_row) === 3) break;
    answered.resolve();
  }
  assert.deepEqual(rows, [1, 2, 3]);
});
