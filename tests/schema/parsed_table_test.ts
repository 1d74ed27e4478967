import assert from "node:assert/strict";
import { toTable } from "../../src/io/rows.ts";
import { ParsedTable } from "../../src/schema/parsed_table.ts";
import { finish } from "../../src/work.ts";

const table = toTable([
  { "Unit Price": "1.50", note: "a" },
  { "Unit Price": "-999", note: "b" },
  { "Unit Price": "ask", note: "a" },
  { "Unit Price": "n/a", note: "c" },
]);
const price = {
  name: "unit_price",
  kind: "number",
  role: "number",
  format: { placeholders: [-999] },
};
const note = { name: "note", kind: "label", role: "text", format: {} };
const gone = { name: "gone", kind: "label", role: "id", format: {} };

Deno.test("a frame holds the very cells that rules read, and survives a worker's copy", () => {
  const cells = new ParsedTable(table, [price, note]);
  const frame = finish(cells.frame([price]));
  assert.equal(frame.columns[0], cells.column("unit_price").cells);
  assert.deepEqual(structuredClone(frame), {
    rows: 4,
    columns: [{
      role: "number",
      name: "unit_price",
      values: Float64Array.of(1.5, NaN, NaN, NaN),
      invalid: new Map([[2, "ask"]]),
    }],
  });
});

Deno.test("a column tells a placeholder from a gap, among all rows or some", () => {
  const all = new ParsedTable(table, [price]).column("unit_price");
  assert.deepEqual([[...all.placeholders], all.blankRows], [[[1, -999]], [3]]);
  const some = new ParsedTable(table, [price], [3, 0, 1]).column("unit_price");
  assert.deepEqual([[...some.placeholders], some.blankRows], [[[2, -999]], [0]]);
  assert.equal(some.text(1), "1.50");
});

Deno.test("an absent column is passed over by rules, and is an error in a frame", () => {
  const cells = new ParsedTable(table, [gone, note]);
  assert.deepEqual(cells.columns.map(({ name }) => name), ["note"]);
  assert.throws(() => finish(cells.frame([note, gone])), /lacks the column "gone"/);
});
