import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import { Random } from "../../src/stats/random.ts";
import { MINUTE } from "../../src/text/time.ts";
import * as tables from "../cases/tables.ts";
import { gaussianRows } from "../support/tables.ts";

const { round, times } = tables;
/** The sentences of the detectors' blame, which a problem would replace with its own. */
const DETECTED = { method: "cells", workers: 0, ignoreProblems: ["all"] };
const cellOf = ({ cells }, name) => cells.find(({ column }) => column === name);

Deno.test("a reason names every cell that is clearly wrong, and no other", async () => {
  const rows = gaussianRows(300, 4, 1).map(({ x0, x1, x2, x3 }, i) => ({
    age: i ? round(40 + 8 * x0) : 455,
    height: i ? round(170 + 8 * x1) : 17,
    weight: round(70 + 8 * x2),
    pulse: i ? round(70 + 8 * x3) : "fast",
  }));
  const { reason } = (await rank(rows, DETECTED)).at(0);
  for (const cell of [/age is 455/, /height is 17\b/, /"fast"/]) assert.match(reason, cell);
  assert.doesNotMatch(reason, /weight/);
});

Deno.test("a measurement that conflicts with a key takes the blame, whatever the method", async () => {
  const random = new Random(1);
  const rows = times(600, (row) => ({
    line: `line ${row % 5}`,
    width: round(20 + 6 * (row < 3 ? 4 - row / 2 : row % 5) + 2 * random.normal(), 1),
  }));
  for (const method of ["cells", "flow"]) {
    const ranking = await rank(rows, { ...DETECTED, method });
    assert.match(ranking.at(0).reason, /^width is \S+; most rows with line "line 0" have/);
  }
});

Deno.test("a key that several measurements speak against takes the blame itself", async () => {
  const random = new Random(1);
  const rows = times(900, (row) => {
    const measure = () => round(20 + 8 * (row % 5) + 2.5 * random.normal(), 1);
    return { model: `model ${row ? row % 5 : 4}`, a: measure(), b: measure(), c: measure() };
  });
  assert.equal((await rank(rows, DETECTED)).at(0).column, "model");
});

Deno.test("a ride is blamed for its nine seconds, and not for its rare zone", async () => {
  const { rows, wrong: [row] } = tables.rides(2, 1000);
  Object.assign(rows[row], { from: "Nowhere", to: "Elsewhere" });
  const ranking = await rank(rows, DETECTED);
  assert.match(ranking.at(row).reason, /^dropoff is 9 seconds after pickup; most rows with /);
  assert.doesNotMatch(ranking.at(row).reason, /where"/);

  const explanation = await ranking.explain(row);
  const { expected, predictors } = cellOf(explanation, "dropoff");
  assert.match(expected.text, /^about [\d.]+ minutes after pickup$/);
  const minutes = (expected.value - Date.parse(`${rows[row].pickup}Z`)) / MINUTE;
  assert(Math.abs(Math.log(minutes / (2 + 4 * rows[row].miles))) < 0.3);
  assert(predictors.includes("miles") || predictors.includes("fare"));
  for (const other of explanation.neighbours) {
    assert(Math.abs(Math.log(rows[other].miles / rows[row].miles)) < 0.15);
  }
  const start = cellOf(explanation, "pickup");
  assert.doesNotMatch(start.reason, /from pickup to/);
});

Deno.test("a row that is odd only as a whole has no cell called usual", async () => {
  const rows = gaussianRows(500, 12, 1).map((record, row) =>
    Object.fromEntries(
      Object.entries(record).map(([name, x], i) => [name, row ? round(x, 2) : i % 2 ? 1.4 : -1.4]),
    )
  );
  const ranking = await rank(rows, { ...DETECTED, method: "knn", alpha: 0.1 });
  assert.match(ranking.at(0).reason, /^x\d+ is -?1.4 while x\d+ is .*, an uncommon combination$/);
  assert(rows.every((_, row) => !/usual/.test(ranking.at(row).reason)));
});

Deno.test("outliers do not widen the range that is quoted against them", async () => {
  const rows = times(100, (i) => ({ x: i < 10 ? 500 + 10 * i : 10 + i / 100 }));
  assert.match((await rank(rows, DETECTED)).at(9).reason, /most rows have 10.\d+ to 10.\d+$/);
});

Deno.test("a reading is expected at its own sensor's level, beside that sensor's days", async () => {
  const { rows, wrong: [row] } = tables.sensors(4, 6, 60);
  const explanation = await (await rank(rows, DETECTED)).explain(row);
  const { expected: { value, low, high }, predictors } = cellOf(explanation, "litres");
  const truth = rows[row].litres / 1.35;
  assert(Math.abs(value / truth - 1) < 0.04 && high / low < 1.1);
  assert.deepEqual(new Set(predictors), new Set(["sensor", "date"]));
  assert.equal(explanation.neighbours.length, 3);
  for (const other of explanation.neighbours) {
    assert.equal(rows[other].sensor, rows[row].sensor);
    assert(Math.abs(Date.parse(rows[other].date) - Date.parse(rows[row].date)) < 8 * 86_400_000);
  }
});

Deno.test("a start in the wrong century is blamed, and not the duration that it spoils", async () => {
  const { rows } = tables.rides(3, 400);
  rows[0].pickup = rows[0].pickup.replace("2021", "1921");
  assert.match((await rank(rows, DETECTED)).at(0).reason, /^pickup is 1921-[^;]*; [^;]*$/);
});
