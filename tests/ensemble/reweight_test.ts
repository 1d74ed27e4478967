import assert from "node:assert/strict";
import { rank, type Ranking, type ScanOptions } from "../../mod.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { sum } from "../../src/stats/summary.ts";
import { gaussianRows, sales } from "../support/tables.ts";

const [LABELLED, ANOMALIES] = [4, 12];
const labels = [1, 2, 3, 4].map((row) => ({ source_row: row, verdict: "anomaly" }));
const ranked = (rows: object[], options: ScanOptions = {}) =>
  rank(rows, { labels, set: { "profit.steps": 0 }, workers: 0, ...options });
const weightsOf = ({ model }: Ranking) =>
  Object.fromEntries(model.members.map(({ method, weight }) => [method, weight]));

function precisionOnRest({ scores }: Ranking) {
  const rest = scores.slice(LABELLED);
  return rankingQuality(rest, rest.map((_, at) => Number(at + LABELLED < ANOMALIES))).ap;
}

Deno.test("labelled wrong cells keep cells in auto, so other kinds of wrong cell stay on top", async () => {
  const rows = sales(800).map((sale, row) => {
    if (row < LABELLED) return { ...sale, country: "France", city: row % 2 ? "Berlin" : "Hamburg" };
    return row < ANOMALIES ? { ...sale, item: "pen", total: 25 + 9 * row } : sale;
  });
  const [auto, without] = [
    await ranked(rows),
    await ranked(rows, { method: "profit,fewshot,extratrees" }),
  ];
  assert.ok(weightsOf(auto).cells > 0.1);
  assert.ok(Math.abs(sum(Object.values(weightsOf(auto))) - 1) < 1e-9);
  assert.ok(precisionOnRest(auto) > 0.8 && precisionOnRest(without) < 0.3);
});

Deno.test("auto drops cells if it finds no labelled anomaly, unless it was asked for by name", async () => {
  // A tight clump in the middle of the crowd: no cell of it is odd.
  const rows = gaussianRows(400, 5, 1).map((cells, row) =>
    row < ANOMALIES
      ? Object.fromEntries(Object.entries(cells).map(([name, x]) => [name, 0.5 + x / 20]))
      : cells
  );
  const auto = await ranked(rows);
  assert.deepEqual(Object.keys(weightsOf(auto)), ["profit", "fewshot", "extratrees"]);
  assert.ok(precisionOnRest(auto) > 0.9);
  assert.ok(weightsOf(await ranked(rows, { method: "auto,cells" })).cells > 0.1);
});

Deno.test("problems rank first only if the labelled rows have some, and are flagged either way", async () => {
  const PLACEHOLDERS = [100, 200, 300];
  const rows = gaussianRows(400, 4, 1).map((cells, row) => ({
    ...Object.fromEntries(
      Object.entries(cells).map(([name, x]) => [name, row < ANOMALIES ? 2 + x / 20 : x]),
    ),
    code: PLACEHOLDERS.includes(row) ? "??" : `AB-${1000 + row}`,
    age: row === 50 ? 61 : 20 + row % 41,
  }));
  const options = { method: "fewshot", rules: ["age <= 60"] };
  const clump = await ranked(rows, { ...options, set: {} });
  const top = [...clump.order.subarray(0, ANOMALIES + 1)];
  assert.ok(PLACEHOLDERS.every((row) => clump.flags[row] && !top.includes(row)));
  assert.ok(top.includes(50), "the user's own rule still raises its row");

  const labels = [{ source_row: PLACEHOLDERS[0] + 1, verdict: "anomaly" }];
  const codes = await ranked(rows, { ...options, set: {}, labels });
  assert.ok(PLACEHOLDERS.every((row) => codes.order.subarray(0, 5).includes(row)));
});
