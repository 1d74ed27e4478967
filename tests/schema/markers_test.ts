import assert from "node:assert/strict";
import { markersOf } from "../../src/schema/markers.ts";

function column(rows, counts) {
  const words = Object.entries(counts).flatMap(([word, count]) => Array(count).fill(word));
  return { values: new Float64Array(rows), invalid: new Map(words.entries()) };
}

Deno.test("a word is a marker from ten rows and a hundredth of them, or in any clean row", () => {
  const counts = { refused: 20, ND: 10, two: 9 };
  assert.deepEqual(markersOf(column(500, counts)), ["ND", "refused"]);
  assert.deepEqual(markersOf(column(2000, counts)), ["refused"]);
  assert.deepEqual(markersOf(column(2000, counts), true), ["ND", "refused", "two"]);
});
