import assert from "node:assert/strict";
import { UsageError } from "../../src/errors.ts";
import { drift } from "../../src/api/drift.ts";
import { fit } from "../../src/api/scan.ts";
import type { DriftReport } from "../../src/drift/report.ts";
import { Random } from "../../src/stats/random.ts";
import { sum } from "../../src/stats/summary.ts";

/** `length`, `width` and `weight` follow one size; `noise` has a standard deviation of 1. */
function parcels(count: number, seed: number) {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, row) => {
    const size = random.normal();
    return {
      id: `P-${seed}-${row}`,
      sent: new Date(Date.UTC(2025, seed, 1 + random.integer(28))),
      length: size + random.normal() / 2,
      width: size + random.normal() / 2,
      weight: Math.exp(size + random.normal() / 2),
      noise: random.normal(),
      items: random.uniform() < 0.1 ? null : 1 + random.integer(3),
      carrier: random.pick(["post", "post", "van", "bike"]),
    };
  });
}

const [before, after] = [parcels(1000, 1), parcels(1000, 2)];

function named({ columns }: DriftReport): string[] {
  return columns.filter(({ drifted }) => drifted).map(({ name, change }) => `${name} ${change}`);
}

Deno.test("random halves of one table are called drifted at about the stated level", async () => {
  const ps: number[] = [];
  for (let seed = 0; seed < 200; seed++) {
    // Most references are kept too short for the flow, which takes nearly all of the time.
    const rows = new Random(seed).shuffle([...before]);
    const [old, fresh] = seed % 20 === 0 ? [200, 200] : [39, 100];
    ps.push((await drift(rows.slice(-fresh), rows.slice(0, old), { seed })).p);
  }
  const called = (alpha: number) => ps.filter((p) => p <= alpha).length / ps.length;
  assert.ok(called(0.05) >= 0.01 && called(0.05) <= 0.08, `${called(0.05)} at 0.05`);
  assert.ok(called(0.25) >= 0.12 && called(0.25) <= 0.3, `${called(0.25)} at 0.25`);
});

Deno.test("new IDs and later dates are no drift, and a note says so", async () => {
  const notes: string[] = [];
  const report = await drift(after, before, { onNote: (note) => notes.push(note) });
  assert.deepEqual([report.drifted, named(report)], [false, []]);
  assert.match(notes.join(), /"id", "sent"/);
});

Deno.test("a shift of 0.3 standard deviations is named, with its size and histogram", async () => {
  const report = await drift(after.map((row) => ({ ...row, noise: row.noise + 0.3 })), before);
  assert.deepEqual([report.drifted, named(report)], [true, ["noise numbers"]]);
  const { summary, histogram } = report.columns[0];
  assert.match(summary, /\(\+0\.[23]\d? sd\)/);
  const [was, is] = (["before", "after"] as const).map((side) => histogram.map((bin) => bin[side]));
  assert.ok(Math.abs(sum(was) - 1) < 1e-9 && Math.abs(sum(is) - 1) < 1e-9);
  assert.ok(sum(is.slice(12)) > sum(was.slice(12)) + 0.05);
});

Deno.test("a shuffled column is named, and its partners are not", async () => {
  const widths = new Random(3).shuffle(after.map(({ width }) => width));
  const report = await drift(after.map((row, i) => ({ ...row, width: widths[i] })), before);
  assert.deepEqual(named(report), ["width correlation"]);
  assert.match(report.columns[0].summary, /with (length|weight) 0\.[78]\d → -?0\.0\d/);
  assert.ok(report.density!.p < 1e-6 && report.density!.after < report.density!.before);
});

Deno.test("the flow sees a change that no column and no correlation shows", async () => {
  const points = (seed: number, scatter: boolean) => {
    const random = new Random(seed);
    return Array.from({ length: 1000 }, () => {
      const [x, other] = [random.normal(), random.normal()];
      return { x, y: (scatter ? other : x) ** 2 + random.normal() / 5 };
    });
  };
  const report = await drift(points(1, true), points(2, false));
  assert.deepEqual([report.drifted, named(report)], [true, []]);
});

Deno.test("a new level, new gaps and a few wild values are each named", async () => {
  const changed = after.map((row, i) => ({
    ...row,
    carrier: i % 40 === 0 ? "drone" : row.carrier,
    items: i % 5 === 0 ? null : row.items,
    noise: i % 45 === 0 ? 999 + i : row.noise,
  }));
  const { columns } = await drift(changed, before);
  const found = Object.fromEntries(
    columns.filter((c) => c.drifted).map((c) => [c.name, c.summary]),
  );
  assert.deepEqual(Object.keys(found).sort(), ["carrier", "items", "noise"]);
  assert.equal(found.carrier, '"drone" in 0% → 2.5% of rows');
  assert.match(found.items, /^missing in/);
  assert.match(found.noise, /^above/);
});

Deno.test("a column that is gone or holds words is drift; a new one is only listed", async () => {
  const changed = after.slice(0, 30).map(({ width: _, ...row }, i) => (
    { ...row, noise: `word ${i % 3}`, extra: i }
  ));
  const report = await drift(changed, before.slice(0, 30));
  assert.deepEqual([named(report), report.added], [["width schema", "noise schema"], ["extra"]]);
  const rest = await drift(changed, before.slice(0, 30), { exclude: ["width", "noise"] });
  assert.equal(rest.drifted, false);
});

Deno.test("a table does not drift from itself, though the flow has learnt its rows", async () => {
  const report = await drift(before.slice(0, 200), before.slice(0, 200));
  assert.ok(report.p > 0.5 && report.density !== undefined, `p is ${report.p}`);
});

Deno.test("requests that make no sense are refused", async () => {
  await assert.rejects(drift(after, before, { alpha: 1 }), UsageError);
  await assert.rejects(drift(after, before, { columns: ["wieght"] }), /Did you mean "weight"/);
  await assert.rejects(drift([{ a: 1 }], [{ a: 1 }], { exclude: ["a"] }), /No column/);
  await assert.rejects(drift([], before), /no rows/);
});

Deno.test("a model stands for its training rows, column by column", async () => {
  using model = await fit(parcels(1000, 0), { method: "hbos", workers: 0 });
  const changedIn = async (rows) =>
    (await drift(rows, model)).columns.filter(({ drifted }) => drifted).map(({ name }) => name);
  let alarms = 0;
  for (let seed = 1; seed <= 40; seed++) {
    alarms += Number((await changedIn(parcels(300, seed))).length > 0);
  }
  assert(alarms <= 5, `${alarms} false alarms`);
  const changed = parcels(1000, 1).map(({ id: _, ...parcel }, row) => ({
    ...parcel,
    noise: parcel.noise + 0.4,
    sent: row % 5 ? parcel.sent : null,
    carrier: parcel.carrier.replace("bike", "drone"),
  }));
  assert.deepEqual((await changedIn(changed)).sort(), ["carrier", "id", "noise", "sent"]);
});
