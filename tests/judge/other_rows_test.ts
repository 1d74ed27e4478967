// Sequences and groups, from a table to its problems.
import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import { toTable } from "../../src/io/rows.ts";
import { judgeOtherRows } from "../../src/judge/other_rows.ts";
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
