import assert from "node:assert/strict";
import { Blame } from "../../src/judge/format2/blame.ts";

/** The columns that are blamed if a rule of one column doubts `town`, and `columns` obey a relation. */
function blamed(confidence, columns) {
  const relation = { columns, confirms: () => 0.9, expected: () => undefined };
  const cause = { kind: "typo", columns: ["town"] };
  const cells = new Map([["town", { row: 0, column: "town", cause, reason: "", confidence }]]);
  return new Blame([relation], new Set())
    .judge({ row: 0, cells, broken: [], suspects: new Map() })
    .map(({ column }) => column);
}

Deno.test("in a model without a judge, a relation that decides a doubted cell clears it", () => {
  assert.deepEqual(blamed(0.9, ["town", "zip"]), []);
  assert.deepEqual(blamed(0.9, ["zip", "town"]), ["town"]);
  assert.deepEqual(blamed(1, ["town", "zip"]), ["town"]);
});
