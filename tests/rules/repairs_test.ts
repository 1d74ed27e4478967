// The evidence of named repairs and of forms within a group, before the judge weighs it.
import assert from "node:assert/strict";
import { withWholeRepairs } from "../../src/judge/whole_repairs.ts";
import { evidenceIn, rowsOf, word } from "./support.ts";

const sample = (random) => ({
  site: random.pick(["river", "lake", "marsh"]),
  depth: (40 + 3 * random.normal()).toFixed(1),
  taken: `2021-0${1 + random.integer(9)}-1${random.integer(10)}`,
  count: String(2000 + random.integer(900)),
  offset: (-7 + 0.3 * random.normal()).toFixed(2),
});

/** The evidence from `source` once row 3 is spoilt, as `[row, column, candidate]`, and its causes. */
function evidenceAfter(rows, spoil, source = "repair") {
  rows[3] = { ...rows[3], ...spoil(rows[3]) };
  const found = evidenceIn(rows).filter((ground) => ground.source === source);
  return {
    found,
    cells: found.map(({ row, name, evidence }) => [row, name, evidence.candidate?.text]),
    summaries: [...new Set(found.map(({ evidence }) => evidence.cause.summary))],
  };
}

Deno.test("two cells are swapped back, whatever their kinds", () => {
  for (const [a, b] of [["count", "depth"], ["site", "taken"]]) {
    const rows = rowsOf(200, sample);
    const right = rows[3];
    const { cells, summaries } = evidenceAfter(rows, (row) => ({ [a]: row[b], [b]: row[a] }));
    assert.deepEqual(cells, [[3, a, right[a]], [3, b, right[b]]]);
    assert.deepEqual(summaries, [`${a} and ${b} are swapped`]);
  }
});

Deno.test("shifted cells are moved back, and the value that was lost gets no candidate", () => {
  const { depth, taken, count, offset } = rowsOf(200, sample)[3];
  const left = { depth: taken, taken: count, count: offset, offset: "" };
  assert.deepEqual(evidenceAfter(rowsOf(200, sample), () => left).cells, [
    [3, "count", count],
    [3, "depth", undefined],
    [3, "offset", offset],
    [3, "taken", taken],
  ]);
  const right = { depth: "", taken: depth, count: taken, offset: count };
  const { cells, summaries } = evidenceAfter(rowsOf(200, sample), () => right);
  assert.deepEqual(cells.map(([, , text]) => text), [count, depth, undefined, taken]);
  assert.deepEqual(summaries, [
    "the cells from depth to offset are shifted one column to the right",
  ]);
});

Deno.test("a minus sign that was lost is put back", () => {
  const { cells } = evidenceAfter(rowsOf(200, sample), () => ({ offset: "7.12" }));
  assert.deepEqual(cells, [[3, "offset", "-7.12"]]);
});

Deno.test("a unit is named only where the column says what it measures", () => {
  for (
    const [name, mean, written, meant] of [
      ["body_temp", 37, "98.6", "37.0"],
      ["oven (°F)", 212, "100.0", "212.0"],
      ["Weight", 50, "110.2", "50.0"],
      ["reach_cm", 254, "100.0", "254.0"],
      ["price", 50, "110.2"],
    ]
  ) {
    const rows = rowsOf(200, (random) => (
      { site: random.pick(["a", "b"]), [name]: (mean * (1 + 0.03 * random.normal())).toFixed(1) }
    ));
    const { cells } = evidenceAfter(rows, () => ({ [name]: written }));
    assert.deepEqual(cells, meant ? [[3, name, meant]] : [], name);
  }
});

Deno.test("a repair is reported in all of its cells, if one of them takes its value", () => {
  const { found } = evidenceAfter(
    rowsOf(200, sample),
    ({ count, depth }) => ({ count: depth, depth: count }),
  );
  const { cause, candidate: value } = found[0].evidence;
  const doubts = [{ grounds: [found[0]] }];
  const count = { row: 3, column: "count", cause, confidence: 0.97, value, sure: true };
  const outcome = (wrong) =>
    withWholeRepairs(doubts, wrong).map(({ column, sure }) => [column, sure]).sort();
  assert.deepEqual(outcome([count]), [["count", true], ["depth", true]]);
  const disputing = { ...count, column: "depth", cause: {} };
  assert.deepEqual(outcome([count, disputing]), [["count", false], ["depth", false]]);
});

Deno.test("a pattern is doubted where it is foreign to the row's group, and only there", () => {
  const plates = () =>
    rowsOf(400, (random, row) => {
      const digits = 1000 + random.integer(9000);
      return row % 50 === 0
        ? { fleet: "hired", plate: `H-${digits}` }
        : { fleet: random.pick(["vans", "cars"]), plate: `${digits}${word(random, 1)}` };
    });
  const { cells } = evidenceAfter(plates(), () => ({ plate: "H-4711" }), "withinGroup");
  assert.deepEqual(cells, [[3, "plate", undefined]]);
});

Deno.test("a sign is learnt within each group", () => {
  const rows = rowsOf(300, (random, row) => {
    const amount = random.uniform(5, 90).toFixed(2);
    return row % 3 === 0 ? { type: "refund", amount: `-${amount}` } : { type: "sale", amount };
  });
  const { cells } = evidenceAfter(rows, () => ({ amount: "12.50" }), "withinGroup");
  assert.deepEqual(cells, [[3, "amount", "-12.50"]]);
});

Deno.test("a part is held below its whole, even where it is usually far below", () => {
  for (const [whole, spread] of [["total_seats", 0.05], ["offered", 1]]) {
    const rows = rowsOf(500, (random) => {
      const seats = Math.round(400 * Math.exp(spread * random.normal()));
      return { [whole]: seats, sold_seats: Math.round(seats * random.uniform(0, 0.25)) };
    });
    const { cells } = evidenceAfter(rows, (row) => ({ sold_seats: row[whole] + 5 }), "order");
    assert.deepEqual(cells.map(([row]) => row), [3, 3], whole);
  }
});

Deno.test("a date that repeats another offers it as the candidate", () => {
  const rows = rowsOf(200, sample).map((row) => ({ ...row, logged: row.taken }));
  const { cells } = evidenceAfter(rows, () => ({ logged: "2021-05-25" }), "containment");
  assert.deepEqual(cells, [[3, "logged", rows[3].taken], [3, "taken", "2021-05-25"]]);
});
