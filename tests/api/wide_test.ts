import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import { FittedModel } from "../../src/api/model.ts";
import { toTable } from "../../src/io/rows.ts";
import { checkCells } from "../../src/judge/judge.ts";
import { checkedInSlices, slicesOf } from "../../src/pipeline/wide.ts";
import { NARROW_COLUMNS, ParsedTable } from "../../src/schema/parsed_table.ts";
import { finish } from "../../src/work.ts";
import { gaussianRows, QUICK, sales } from "../support/tables.ts";

Deno.test("in slices, a wide table has the wrong and the doubted cells that it has whole", async () => {
  const training = sales(120);
  const { model } = await rank(training, { method: "knn", rules: ["quantity < 50"], ...QUICK });
  const { rules, judge } = FittedModel.fittedOf(model);
  // A table may lack columns, so these make the rules wide at no cost.
  const absent = Array.from({ length: 1000 }, (_, at) => `absent ${at}`);
  const wide = { judge, rules: { ...rules, searched: [...rules.searched, ...absent] } };
  const table = toTable(
    sales(300, 2).map((row, at) => at % 70 ? row : { ...row, quantity: 70, city: "Berlim" }),
  );
  assert.equal([...slicesOf(wide.rules, table)].length, 3);

  const expected = { value: 1, low: 0, high: 2 };
  const suspects = [{
    row: 201,
    column: "total",
    kind: "range",
    margin: 9,
    reason: "far",
    expected,
  }];
  const concluded = (checked) => {
    const doubted = new Map();
    const keep = (cell) => doubted.set(`${cell.row} ${cell.column}`, cell.confidence);
    const detected = { scored: new Set(), suspects, blamed: () => undefined };
    return { wrong: finish(checked.conclude(detected, keep)), doubted };
  };
  const sliced = concluded(checkedInSlices(wide, table));
  assert.deepEqual(
    sliced,
    concluded(finish(checkCells(wide, new ParsedTable(table, rules.specs)))),
  );
  assert.ok(sliced.wrong.some(({ row }) => row === 280) && sliced.doubted.has("201 total"));
});

Deno.test("a wide table keeps the counts of few columns, and works the others out again", () => {
  const table = toTable(gaussianRows(5, NARROW_COLUMNS + 1, 1));
  const specs = table.schema.names.map((name) => (
    { name, role: "number", kind: "number", format: {} }
  ));
  const { columns } = new ParsedTable(table, specs);
  const levels = columns.map((column) => column.levels);
  assert.equal(columns.at(-1).levels, levels.at(-1));
  assert.notEqual(columns[0].levels, levels[0]);
  assert.deepEqual(columns[0].levels, levels[0]);
});

Deno.test("what a scan keeps from its calibration is what scoring the rows again gives", async () => {
  const rows = sales(200).map((row, at) => at % 60 ? row : { ...row, total: -1, city: "Berlim" });
  const ranking = await rank([...rows, rows[3]], QUICK);
  const again = await ranking.model.rank(ranking.table, { training: true, ...QUICK });
  assert.ok(ranking.problems.length > 0);
  assert.deepEqual(ranking.problems, again.problems);
  assert.deepEqual(ranking.flags, again.flags);
  ranking.scores.forEach((score, row) => assert.ok(Math.abs(score - again.scores[row]) < 1e-4));
});
