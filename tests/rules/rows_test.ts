// The evidence of the rules that read other rows, before the judge weighs it.
import assert from "node:assert/strict";
import { toTable } from "../../src/io/rows.ts";
import { chooseColumns } from "../../src/pipeline/learn/columns.ts";
import { TABLE_RULES } from "../../src/rules/registry.ts";
import { searchRows } from "../../src/rules/rows/search.ts";
import { ParsedTable } from "../../src/schema/parsed_table.ts";
import { Random } from "../../src/stats/random.ts";
import { finish } from "../../src/work.ts";
import { bookings, ledger, log, meters, polls, regions, weather, withCells } from "./series.ts";

/** Each finding as `[row, column, rule, candidate]`. */
function findingsIn(rows, ignored = []) {
  const table = toTable(rows);
  const { ruleSpecs, searched } = finish(chooseColumns(table, {}));
  const rules = { searched: [...searched], ignored };
  return finish(searchRows(rules, new ParsedTable(table, ruleSpecs))).map((found) => [
    found.row,
    found.column.name,
    Object.keys(TABLE_RULES).find((type) => found.measurements[type]),
    found.candidate?.text,
  ]).sort((a, b) => a[0] - b[0]);
}

/** Checks the findings of `rows`, and that a shuffled copy has the same. */
function assertInAnyOrder(rows, expected) {
  assert.deepEqual(findingsIn(rows), expected);
  const order = new Random(3).shuffle([...rows.keys()]);
  const found = findingsIn(order.map((row) => rows[row]));
  assert.deepEqual(
    found.map(([row, ...rest]) => [order[row], ...rest]).sort((a, b) => a[0] - b[0]),
    expected,
  );
}

const span = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

Deno.test("right tables give no evidence", () => {
  for (const make of [bookings, ledger, log, meters, polls, regions, weather]) {
    assertInAnyOrder(make(), []);
  }
});

Deno.test("a total that falls is doubted, and so is one that leaps ahead", () => {
  const rows = meters();
  const spoilt = withCells(rows, "reading", { 100: rows[96].reading - 5, 201: rows[241].reading });
  assertInAnyOrder(spoilt, [[100, "reading", "rising", undefined], [
    201,
    "reading",
    "rising",
    undefined,
  ]]);
  assert.deepEqual(findingsIn(spoilt, ["sequence"]), []);
});

Deno.test("a meter that starts again is not doubted", () => {
  const rows = meters();
  const restarted = rows.map((row, at) =>
    at % 4 === 0 && at >= 200 ? { ...row, reading: row.reading - rows[196].reading } : row
  );
  assert.deepEqual(findingsIn(restarted), []);
});

Deno.test("every swapped day and month is named, however many there are", () => {
  const rows = log();
  const swap = (date) => date.replace(/-(\d\d)-(0\d|1[0-2])$/, "-$2-$1");
  const inner = span(20, 280).filter((row) => swap(rows[row].date) !== rows[row].date);
  const spoilt = withCells(
    rows,
    "date",
    Object.fromEntries(inner.map((row) => [row, swap(rows[row].date)])),
  );
  assertInAnyOrder(spoilt, inner.map((row) => [row, "date", "rising", rows[row].date]));
});

Deno.test("a year that was dragged down is named, even at the end of the table", () => {
  for (const first of [150, 295]) {
    const { date } = log()[first];
    const rows = span(first + 1, first + 5);
    const dragged = rows.map((row) => [row, date.replace(/\d+/, (year) => +year + row - first)]);
    assert.deepEqual(
      findingsIn(withCells(log(), "date", Object.fromEntries(dragged))),
      rows.map((row) => [row, "date", "rising", date]),
    );
  }
});

Deno.test("a time that comes twice is given the one that is missing", () => {
  const rows = weather();
  const spoilt = withCells(rows, "time", { 84: rows[83].time });
  assertInAnyOrder(spoilt, [[84, "time", "step", rows[84].time]]);
});

Deno.test("the hour when clocks go back may come twice", () => {
  const repeating = (hour) => {
    const rows = weather(Date.UTC(2023, 9, 27));
    return rows.map((row, at) => at % 200 > hour ? { ...row, time: rows[at - 1].time } : row);
  };
  assert.deepEqual(findingsIn(repeating(50)), []);
  assert.deepEqual(findingsIn(repeating(26)).map(([row]) => row), [27, 227]);
});

Deno.test("a balance is told from its amount by the row after it", () => {
  const rows = ledger();
  const amount = rows[120].amount.replace(/\d$/, (digit) => (+digit + 5) % 10);
  const spoilt = withCells(withCells(rows, "balance", { 50: "17.25" }), "amount", { 120: amount });
  const expected = [[50, "balance", "balance", rows[50].balance], [
    120,
    "amount",
    "balance",
    rows[120].amount,
  ]];
  assertInAnyOrder(spoilt, expected);
});

Deno.test("a statement may have the newest row first, and credits apart from debits", () => {
  const rows = ledger().reverse().map(({ amount, balance }) => (
    { credit: amount > 0 ? amount : "", debit: amount > 0 ? "" : amount.slice(1), balance }
  ));
  assert.deepEqual(findingsIn(withCells(rows, "balance", { 70: "17.25" })), [
    [70, "balance", "balance", rows[70].balance],
  ]);
});

Deno.test("a booking may not start before the one before it ends", () => {
  const rows = bookings();
  const start = new Date(Date.parse(rows[44].end) - 864e5).toISOString().slice(0, 10);
  assertInAnyOrder(withCells(rows, "start", { 45: start }), [[45, "start", "follows", undefined]]);
});

Deno.test("a reading that sticks is doubted from its second row on", () => {
  const rows = weather();
  const held = span(61, 80).map((row) => [row, rows[60].temperature]);
  assertInAnyOrder(
    withCells(rows, "temperature", Object.fromEntries(held)),
    held.map(([row]) => [row, "temperature", "stuck", undefined]),
  );
});

Deno.test("a change of unit is converted back, and a real step is left alone", () => {
  const rows = weather();
  const changed = (name, change) =>
    withCells(
      rows,
      name,
      Object.fromEntries(span(160, 200).map((row) => [row, change(+rows[row][name])])),
    );
  const mended = (name) => span(160, 200).map((row) => [row, name, "unitChange", rows[row][name]]);
  assertInAnyOrder(changed("pressure", (value) => (value / 10).toFixed(2)), mended("pressure"));
  assertInAnyOrder(
    changed("temperature", (value) => (1.8 * value + 32).toFixed(1)),
    mended("temperature"),
  );
  assert.deepEqual(findingsIn(changed("pressure", (value) => (value * 3).toFixed(1))), []);
});

Deno.test("of shares that pass 100, the one that is unlike its party's others is doubted", () => {
  const rows = polls();
  const spoilt = withCells(rows, "share", { 42: (+rows[42].share + 20).toFixed(1) });
  const [[row, column, rule, candidate], ...others] = findingsIn(spoilt);
  assert.deepEqual([row, column, rule, others], [42, "share", "shares", []]);
  assert(Math.abs(candidate - rows[42].share) <= 0.2);
});

Deno.test("a total must be the sum of its parts, whatever it is called", () => {
  for (const name of ["Total", "Nation"]) {
    const rows = regions(name);
    assertInAnyOrder(withCells(rows, "sales", { 24: 2 * rows[24].sales }), [
      [24, "sales", "totals", String(rows[24].sales)],
    ]);
  }
});

Deno.test("a row of totals is astray where few groups have one", () => {
  const rows = regions().filter(({ region }, row) => region !== "Total" || row === 24);
  assert.deepEqual(findingsIn(rows).filter(([, , rule]) => rule === "totals"), [[
    20,
    "region",
    "totals",
    undefined,
  ]]);
});

Deno.test("times may run past 24:00, but only on from the evening", () => {
  const timesFrom = (hour, last) => {
    const rows = span(0, 40).map((n) => ({ time: `${hour + (n >> 3)}:${10 + 6 * (n % 8)}`, n }));
    const table = toTable([...rows, { time: last, n: 40 }]);
    return new ParsedTable(table, finish(chooseColumns(table, {})).ruleSpecs).column("time");
  };
  assert.equal(timesFrom(20, "25:30").values[40], 25.5);
  assert.deepEqual([...timesFrom(10, "24:30").invalid.values()], ["24:30"]);
});
