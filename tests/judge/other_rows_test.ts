// Sequences and groups, from a table to its problems.
import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import { toTable } from "../../src/io/rows.ts";
import { judgeOtherRows } from "../../src/judge/other_rows.ts";
import { findingAcrossRows } from "../../src/pipeline/rules.ts";
import { splitTable } from "../../src/pipeline/split_table.ts";
import { withFurther } from "../../src/rules/problems.ts";
import { Random } from "../../src/stats/random.ts";
import { finish } from "../../src/work.ts";
import {
  bookings,
  ledger,
  log,
  meters,
  polls,
  regions,
  weather,
  withCells,
} from "../rules/series.ts";
import { learnCells } from "../rules/support.ts";

function wrongIn(rows) {
  return finish(judgeOtherRows(learnCells(rows), toTable(rows)))
    .map(({ row, column, suggestion, guess }) => [row, column, suggestion ?? guess]);
}

function sequenceCells({ problems }) {
  return problems.filter(({ kind }) => kind === "sequence").flatMap(({ cells }) => cells);
}

const WRONG_BALANCE = withCells(ledger(), "balance", {
  50: (+ledger()[50].balance + 30).toFixed(2),
});

Deno.test("the judge believes a clear breach of each rule", () => {
  const [dates, hours, shares, sales] = [log(), weather(), polls(), regions()];
  const row = dates.findIndex(({ date }) => date.startsWith("2023-08-0"));
  const swapped = dates[row].date.replace(/-(\d\d)-(\d\d)/, "-$2-$1");
  assert.deepEqual(wrongIn(withCells(dates, "date", { [row]: swapped })), [[
    row,
    "date",
    dates[row].date,
  ]]);
  assert.deepEqual(wrongIn(withCells(hours, "time", { 84: hours[83].time })), [[
    84,
    "time",
    hours[84].time,
  ]]);
  assert.deepEqual(wrongIn(WRONG_BALANCE), [[50, "balance", ledger()[50].balance]]);
  const placesIn = (rows) => wrongIn(rows).map(([row, column]) => [row, column]);
  assert.deepEqual(placesIn(withCells(meters(), "reading", { 200: meters()[176].reading })), [[
    200,
    "reading",
  ]]);
  assert.deepEqual(placesIn(withCells(shares, "share", { 42: "39.9" })), [[42, "share"]]);
  assert.deepEqual(placesIn(withCells(sales, "sales", { 24: 2 * sales[24].sales })), [[
    24,
    "sales",
  ]]);
});

Deno.test("nothing is found in right series", () => {
  for (const make of [bookings, ledger, meters, weather]) assert.deepEqual(wrongIn(make()), []);
});

const acrossRows = (rows) =>
  finish(findingAcrossRows(learnCells(rows), splitTable(toTable(rows)))).cells;

Deno.test("an entry that is made twice is a duplicate, and its amount is not wrong", () => {
  const entries = ledger().map((row) => ({ ...row, entry: `T${1000 + row.entry}` }));
  const rows = entries.toSpliced(90, 0, entries[90]);
  for (const some of [rows, rows.toReversed()]) {
    assert.deepEqual(acrossRows(some).map(({ cause }) => cause.kind), ["duplicate"]);
  }
});

Deno.test("a change of unit is named with its start, though the column also has two groups", () => {
  const rows = weather().map((row, at) =>
    at < 320 ? row : { ...row, temperature: (row.temperature * 1.8 + 32).toFixed(1) }
  );
  const reasons = acrossRows(rows).map(({ reason }) => reason);
  assert.equal(reasons.length, 80);
  for (const reason of reasons) assert.match(reason, /°F and not °C, in 80 rows from time/);
});

Deno.test("the reason for a wrong part quotes that part, and not only its total", () => {
  const sales = regions()[21].sales + 2000;
  const [{ row, reason }] = acrossRows(withCells(regions(), "sales", { 21: sales }));
  assert.equal(row, 21);
  assert(reason.startsWith(`sales is ${sales}, and the 4 parts of product "K4" sum to`), reason);
});

Deno.test("a broken sequence does not give its reason to a suggestion from other evidence", () => {
  const cell = (kind, rest) => ({ row: 3, column: "total", cause: { kind }, ...rest });
  const [formula, breach] = [
    cell("formula", { suggestion: "12" }),
    cell("sequence", { guess: "7" }),
  ];
  assert.deepEqual(withFurther([formula], [breach]), [formula]);
  assert.equal(withFurther([cell("range")], [breach])[0].guess, "7");
});

Deno.test("a scan flags a breach wherever its row lies, and its model scores a row alone", async () => {
  const order = new Random(5).shuffle([...WRONG_BALANCE.keys()]);
  const rows = order.map((row) => WRONG_BALANCE[row]);
  const ranking = await rank(rows, { method: "iforest" });
  const at = order.indexOf(50);
  assert.deepEqual(sequenceCells(ranking).map(({ row, column }) => [row, column]), [[
    at,
    "balance",
  ]]);
  const first = ranking.toTable().get(0);
  assert.deepEqual([first.source_row, first.anomaly_flag, first.anomaly_column], [
    at + 1,
    true,
    "balance",
  ]);

  const [among, alone] = [await ranking.model.score(rows), await ranking.model.score([rows[at]])];
  assert.equal(among.get(at).anomaly_score, alone.get(0).anomaly_score);
});

Deno.test("against a reference a breach is listed, and raises no row", async () => {
  const options = { method: "iforest", reference: ledger() };
  const ranking = await rank(WRONG_BALANCE, options);
  const without = await rank(WRONG_BALANCE, { ...options, ignoreProblems: ["sequence"] });
  assert.deepEqual(sequenceCells(ranking).map(({ row }) => row), [50]);
  assert.deepEqual(sequenceCells(without), []);
  assert.deepEqual(ranking.order, without.order);
});
