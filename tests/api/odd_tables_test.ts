import assert from "node:assert/strict";
import { fit, rank, UsageError } from "../../mod.ts";
import { sum } from "../../src/stats/summary.ts";
import { ROOT } from "../support/command.ts";
import { gaussianRows } from "../support/tables.ts";

const LIGHT = { method: "cells,knn", workers: 0 };
const rowsOf = (length, make) => Array.from({ length }, (_, row) => make(row));
const day = (i) => new Date(Date.UTC(2025, 0, 1 + i)).toISOString().slice(0, 10);
const reasonsOf = (ranking) => Array.from(ranking.order, (row) => ranking.at(row).reason);

async function notesOf(work) {
  const notes = [];
  await work({ ...LIGHT, onNote: (note) => notes.push(note) });
  return notes.join("\n");
}

Deno.test("the largest numbers get finite scores, in their order", async () => {
  const wild = [-Number.MAX_VALUE, 1e250, 1e200];
  const rows = gaussianRows(400, 2, 1).map((row, i) => ({ ...row, x0: wild[i] ?? row.x0 }));
  const ranking = await rank(rows, { method: "cells" });
  assert(ranking.scores.every(Number.isFinite));
  assert.deepEqual([...ranking.order.subarray(0, 3)], [0, 1, 2]);
  assert.match(ranking.at(0).reason, /^x0 is -1\.79\d+e\+308;/);
});

Deno.test("where most rows tie, a minority is not flagged, but a one-off is", async () => {
  const flagged = async (length, minority) =>
    sum((await rank(rowsOf(length, (i) => ({ kind: i < minority ? "b" : "a" })), LIGHT)).flags);
  assert.deepEqual(
    [await flagged(1000, 70), await flagged(1000, 20), await flagged(101, 1)],
    [0, 0, 1],
  );
});

Deno.test("with no row left to compare with, none is flagged", async () => {
  const rows = gaussianRows(40, 2, 1);
  const labels = rowsOf(40, (i) => ({ source_row: i + 1, verdict: "anomaly" }));
  for (const options of [{ reference: gaussianRows(3, 2, 2) }, { labels }]) {
    const { flags, scores } = await rank(rows, { ...LIGHT, ...options });
    assert(sum(flags) === 0 && scores.every(Number.isFinite));
  }
});

Deno.test("fit says when its rule cannot hold, and when it can flag nothing", async () => {
  const noted = (rows, flags) =>
    notesOf((options) => fit(gaussianRows(rows, 2, 1), { ...options, ...flags, clean: true }));
  assert.match(await noted(100, {}), /^Too few clean rows.*--alpha 0.01\.$/);
  assert.match(await noted(100, { alpha: 0.01 }), /expect no flag/);
  assert.equal(await noted(100, { alpha: 0.05 }), "");
});

Deno.test("an empty array gets empty results", async () => {
  const reference = gaussianRows(20, 2, 1);
  using model = await fit(reference, LIGHT);
  assert.equal((await model.score([])).getChild("anomaly_score").length, 0);
  assert.equal((await rank([], { ...LIGHT, reference })).toTable().numRows, 0);
  const chunks = await Array.fromAsync(model.scoreStream([[], reference], LIGHT));
  assert.deepEqual(chunks.map(({ numRows }) => numRows), [0, 20]);
  await assert.rejects(model.score([{ other: 1 }]), /lacks the columns/);
});

Deno.test("a name in place of a list of names is refused, not searched for its parts", async () => {
  const rows = rowsOf(20, (i) => ({ price: i % 3, unit_price: i % 4, n: i % 5 }));
  await assert.rejects(rank(rows, { ...LIGHT, exclude: "unit_price" }), UsageError);
});

Deno.test("a column that the reference lacks is refused if asked for, and else noted", async () => {
  const [rows, reference] = [gaussianRows(20, 3, 1), gaussianRows(20, 2, 2)];
  for (const asked of [{ columns: ["x0", "x2"] }, { context: ["x2"] }]) {
    await assert.rejects(rank(rows, { reference, ...asked }), /reference has no column "x2"/);
  }
  const noted = (more) => notesOf((options) => rank(rows, { ...options, ...more, reference }));
  assert.match(await noted({}), /not scored: "x2"/);
  assert.doesNotMatch(await noted({ exclude: ["x2"] }), /x2/);
});

Deno.test("a missing date is blamed itself, and not its weekday or the next date", async () => {
  const rows = rowsOf(60, (i) => ({
    sent: i === 0 ? null : day(i),
    paid: i === 1 ? null : day(i + 3),
  }));
  const ranking = await rank(rows, LIGHT);
  assert.match(ranking.at(0).reason, /^sent is missing;/);
  assert.match(ranking.at(1).reason, /^paid is missing;/);
});

Deno.test("a row of one cell has no rest that could suggest anything", async () => {
  const rows = rowsOf(60, (i) => ({ kind: i % 3 ? "a" : "b" }));
  assert.doesNotMatch(reasonsOf(await rank(rows, LIGHT)).join("\n"), /rest of the row/);
});

Deno.test("sparse columns and stray words get plain sentences", async () => {
  const rows = gaussianRows(300, 2, 1).map(({ x0, x1 }, i) => ({
    x0,
    gapped: i % 2 ? null : i === 0 ? 50 : x1,
    refund: i % 12 ? 0 : 3.7 + i / 7,
  }));
  using model = await fit(rows, { ...LIGHT, ignoreProblems: ["range"] });
  const reasons = reasonsOf(await model.rank([...rows, { ...rows[2], x0: "info" }])).join("\n");
  assert.match(reasons, /^gapped is 50; most values are /m);
  assert.match(reasons, /^x0 is "info", which is not a number$/m);
  assert.match(reasons, /^refund is .* (suggests|a typical row has) about 0$/m);
  assert.doesNotMatch(reasons, /\de-\d/);
});

Deno.test("knn keeps a neighbour however few rows it is told to keep", async () => {
  const { scores } = await rank(gaussianRows(20, 2, 1), { method: "knn", set: { "knn.rows": 1 } });
  assert(new Set(scores).size > 10);
});

Deno.test("a stream that is abandoned lets the process end once its model is disposed of", async () => {
  const script = `
    import { fit } from "./mod.ts";
    const rows = [1, 2, 3, 4].map((n) => ({ n }));
    using model = await fit(rows, { method: "knn" });
    await model.scoreStream(Array(5).fill(rows), { workers: 1 })[Symbol.asyncIterator]().next();`;
  const { code } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", "--ext=ts", script],
    cwd: ROOT,
    signal: AbortSignal.timeout(120_000),
  }).output();
  assert.equal(code, 0);
});

Deno.test("an estimate of a fixed charge is the charge or nothing, never their mean", async () => {
  const rows = gaussianRows(400, 2, 1).map(({ x0, x1 }, i) => ({
    miles: x0,
    toll: x0 + x1 > 0.5 && i % 5 ? 5.76 : 0,
  }));
  const estimates = reasonsOf(await rank(rows, { ...LIGHT, method: "cells" }))
    .flatMap((reason) => reason.match(/^toll is .* about (\S+)$/)?.[1] ?? []);
  assert(estimates.length > 0);
  assert.deepEqual(estimates.filter((text) => !["0", "5.76"].includes(text)), []);
});

Deno.test("an estimate of a year is a year", async () => {
  const rows = gaussianRows(100, 1, 1).map(({ x0 }, i) => ({ x0, built: 2001 + i % 9 }));
  const reasons = reasonsOf(await rank(rows, LIGHT)).join("\n");
  assert.match(reasons, /^built is 200\d; the rest of the row suggests about 200\d$/m);
  assert.doesNotMatch(reasons, /about 2,0/);
});
