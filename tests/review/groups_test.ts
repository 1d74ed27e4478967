import assert from "node:assert/strict";
import { groupOddRows } from "../../src/api/groups.ts";
import { rank } from "../../src/api/scan.ts";
import { groupsOf } from "../../src/review/groups.ts";
import { gaussianRows } from "../support/tables.ts";

const numbers = (values) => (
  { name: "km", role: "number", values: Float64Array.from(values), invalid: new Map() }
);
const labels = (texts) => {
  const levels = [...new Set(texts)];
  return { name: "city", role: "category", levels, codes: texts.map((of) => levels.indexOf(of)) };
};
const grouped = (parse, cells, sample) =>
  Object.fromEntries(
    groupsOf({
      rows: [...cells.keys()],
      cells: parse(cells),
      sample: parse(sample),
      text: (row) => Number.isNaN(cells[row]) ? "" : String(cells[row]),
    }).map(({ summary, rows }) => [summary, [...rows]]),
  );

Deno.test("numbers are grouped by their side, or by a value that several share", () => {
  const cells = [900, -5, 0, 700, 0, 50, NaN, 0, 60, NaN, 40, 40, 40];
  assert.deepEqual(grouped(numbers, cells, Array.from({ length: 100 }, (_, i) => i + 1)), {
    "km is unusually high": [0, 3],
    "km is 0": [2, 4, 7],
    "km does not fit the rest of its row": [5, 8],
    "km is missing": [6, 9],
    "km is 40, which does not fit the rest of its row": [10, 11, 12],
  });
});

Deno.test("labels are grouped as rare, or as common ones in the wrong row", () => {
  const sample = Array.from({ length: 300 }, (_, i) => i % 2 ? "Lyon" : "Paris");
  assert.deepEqual(grouped(labels, ["Oslo", "Lyon", "Bern", "Paris"], sample), {
    "city has a rare value": [0, 2],
    "city does not fit the rest of its row": [1, 3],
  });
});

Deno.test("a ranking's groups hold flagged rows without a problem", async () => {
  const records = gaussianRows(400, 3, 1);
  for (const row of [5, 6, 7]) records[row].x1 = 20 + 10 * row;
  records[9].x1 = 500;
  const options = {
    method: "knn",
    workers: 0,
    rules: ["x1 < 400"],
    ignoreProblems: ["range", "context"],
  };
  const groups = groupOddRows(await rank(records, options));
  assert.deepEqual([groups[0].summary, [...groups[0].rows].sort()], ["x1 is unusually high", [
    5,
    6,
    7,
  ]]);
});
