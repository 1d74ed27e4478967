import assert from "node:assert/strict";
import { evaluate } from "../../mod.ts";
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
