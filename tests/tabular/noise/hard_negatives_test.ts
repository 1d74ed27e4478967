import assert from "node:assert/strict";
import { columnOf, rowOf, zeros } from "../../../src/stats/matrix.ts";
import { Random } from "../../../src/stats/random.ts";
import { deviation } from "../../../src/stats/summary.ts";
import { drawShifts, drawSpikes, drawSwaps } from "../../../src/tabular/noise/hard_negatives.ts";

Deno.test("a shift keeps the relation between columns, and is twice the level times their spread", () => {
  const random = new Random(1);
  const batch = zeros(20_000, 3);
  for (let row = 0; row < batch.rows; row++) {
    const x = random.normal();
    rowOf(batch, row).set([x, 5 - 2 * x, x]);
  }
  const change = drawShifts(batch, Uint32Array.of(0, 1), 0.4, random);
  for (let row = 0; row < batch.rows; row++) {
    const [a, b, untouched] = rowOf(change, row);
    assert.ok(Math.abs(b + 2 * a) < 1e-4 && untouched === 0);
  }
  assert.ok(Math.abs(deviation(columnOf(change, 0)) - 0.8) < 0.03);
});

Deno.test("a swap gives a field all the inputs of one other row", () => {
  const batch = zeros(50, 4);
  for (let row = 0; row < batch.rows; row++) rowOf(batch, row).fill(row);
  const field = { column: 0, name: "", levels: 0, context: false };
  const fields = [{ ...field, start: 0, width: 1 }, { ...field, start: 1, width: 3 }];
  const change = drawSwaps(batch, fields, 0.1, new Random(3));
  for (let row = 0; row < batch.rows; row++) {
    const [a, b, c, d] = rowOf(change, row);
    assert.ok(b === c && c === d && (a === 0 || b === 0));
    assert.ok(row + a + b >= 0 && row + a + b < batch.rows);
  }
  assert.ok(change.values.filter((value) => value !== 0).length > batch.rows);
});

Deno.test("a spike hits one of the named inputs in each row", () => {
  const change = drawSpikes(zeros(5000, 3), Uint32Array.of(0, 2), 3, new Random(4));
  for (let row = 0; row < change.rows; row++) {
    const [a, untouched, b] = rowOf(change, row);
    assert.ok(untouched === 0 && (a === 0) !== (b === 0));
  }
  assert.ok(Math.abs(deviation(columnOf(change, 2)) - 3 / Math.SQRT2) < 0.1);
});
