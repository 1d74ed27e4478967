import assert from "node:assert/strict";
import { drl, evaluate } from "../../mod.ts";
import { scratch } from "../io/support.ts";
import { gaussianRows } from "../support/tables.ts";

function table(shift, [normal, anomaly] = [0, 1]) {
  return [
    ...gaussianRows(30, 3, 1, shift).map((row) => ({ ...row, truth: anomaly })),
    ...gaussianRows(500, 3, 2).map((row) => ({ ...row, truth: normal })),
  ];
}

Deno.test("each method is measured by itself", async () => {
  const results = await evaluate(table(6), {
    truth: "truth",
    method: "knn,iforest",
    set: { "knn.k": 50 },
  });
  assert.deepEqual(results.map(({ method }) => method), ["knn", "iforest"]);
  assert(results.every(({ auroc, ap }) => auroc > 0.98 && ap > 0.8));
});

Deno.test("the truth never reaches a model, even if it is asked for", async () => {
  const [{ auroc }] = await evaluate(table(0), {
    truth: "truth",
    method: "knn",
    columns: ["x0", "truth"],
  });
  assert(Math.abs(auroc - 0.5) < 0.15, `${auroc}`);
});

Deno.test("of two words, the rarer marks anomalies unless told otherwise", async () => {
  const notes = [];
  const options = { truth: "truth", method: "knn", onNote: (note) => notes.push(note) };
  const rows = table(6, ["fine", "fraud"]);
  assert((await evaluate(rows, options))[0].auroc > 0.98);
  assert.match(notes[0], /"fraud"/);
  assert((await evaluate(rows, { ...options, positive: "fine" }))[0].auroc < 0.02);
});

Deno.test("a truth of one kind, or of many, is refused", async () => {
  await assert.rejects(evaluate(table(0, [0, 0]), { truth: "truth" }), /marks no row/);
  await assert.rejects(evaluate(table(0), { truth: "x0" }), /--positive/);
});

Deno.test("each table and protocol gets the mean and spread of its seeds", async () => {
  const results = await evaluate(new Map([["near", table(1.5)], ["far", table(6)]]), {
    truth: "truth",
    method: "knn,fewshot",
    protocol: ["clean", "few"],
    seeds: 2,
    seed: 7,
  });
  assert.deepEqual(
    results.map(({ table, protocol, method }) => `${table} ${protocol} ${method}`),
    ["near", "far"].flatMap((name) =>
      ["clean knn", "few knn", "few fewshot"].map((rest) => `${name} ${rest}`)
    ),
  );
  const [{ auroc, spread, runs: [a, b] }] = results;
  assert.deepEqual([a.seed, b.seed, auroc], [7, 8, (a.auroc + b.auroc) / 2]);
  assert(
    spread.auroc > 0 && Math.abs(spread.auroc - Math.abs(a.auroc - b.auroc) / Math.SQRT2) < 1e-12,
  );
  assert(results.slice(3).every(({ f1 }) => f1 > 0.9));
});

Deno.test("two settings of one method stand side by side, by vary or as detectors", async () => {
  const figures = async (options) =>
    (await evaluate(table(1), { truth: "truth", set: { "drl.steps": 5 }, ...options })).map((
      { set, auroc },
    ) => [set["drl.bases"], auroc]);
  const varied = await figures({ vary: { "DRL.bases": [2, 9] } });
  assert.deepEqual(varied, await figures({ method: [drl({ bases: 2 }), drl({ bases: 9 })] }));
  assert.notEqual(varied[0][1], varied[1][1]);
});

Deno.test("without a truth, faults are planted, and a note says so", async () => {
  const notes = [];
  const rows = gaussianRows(300, 3, 2);
  const [result] = await evaluate(rows, { method: "knn", onNote: (note) => notes.push(note) });
  assert(result.planted && result.auroc > 0.9);
  assert.match(notes[0], /faults planted/);
});

Deno.test("checkpoints spare the runs that are done, and only those", async () => {
  using folder = scratch();
  const fits = async (rows, more) => {
    let count = 0;
    const onProgress = ({ phase, step }) => count += +(phase === "fit" && step === 0);
    const options = { truth: "truth", method: "hbos", checkpoint: folder.path, onProgress };
    const [{ runs }] = await evaluate(rows, { ...options, ...more });
    return [count, runs];
  };
  const [, first] = await fits(table(2), { seeds: 2 });
  const [count, resumed] = await fits(table(2), { seeds: 3 });
  assert.deepEqual([count, resumed.slice(0, 2)], [1, first]);
  assert.equal((await fits(table(2.5), {}))[0], 1);
  assert.equal((await fits(table(2), { exclude: ["x0"] }))[0], 1);
});

Deno.test("a request that cannot be met is refused before any run", async () => {
  for (
    const [options, message] of [
      [{ protocol: "clan" }, /Did you mean "clean"/],
      [{ protocol: "clean", reference: table(0) }, /draws its own/],
      [{ method: "knn,profit" }, /--protocol few/],
      [{ method: "knn", vary: { "drl.bases": [2, 3] } }, /methods in use are knn/],
      [{ method: "knn", set: { "nose.steps": 2 } }, /Unknown method "nose"/],
      [{ vary: { "knn.k": [3, -1] } }, /knn.k to "-1"/],
      [{ seeds: 0 }, /whole number from 1/],
    ]
  ) {
    const onProgress = () => assert.fail("ran");
    await assert.rejects(evaluate(table(0), { truth: "truth", onProgress, ...options }), message);
  }
  const tables = new Map([["a", table(0)], ["b", gaussianRows(9, 2, 1)]]);
  await assert.rejects(evaluate(tables, { truth: "truth" }), /In b: There is no column "truth"/);
});
