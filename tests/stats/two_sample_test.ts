import assert from "node:assert/strict";
import * as fc from "fast-check";
import { chiSquare, exactShares, kolmogorovSmirnov, studentT } from "../../src/stats/two_sample.ts";

function assertNear(actual: number, wanted: number, within = 1e-5): void {
  assert.ok(Math.abs(actual - wanted) < within, `${actual} is not ${wanted}`);
}

const counting = (count: number, from = 0) => Array.from({ length: count }, (_, i) => from + i);

Deno.test("the tests give SciPy's p-values", () => {
  const { distance, logP } = kolmogorovSmirnov(counting(100), counting(60, 15.5));
  assertNear(distance, 0.25);
  assertNear(logP, Math.log(0.018419348819670223));
  assertNear(studentT([1, 2, 3, 4, 6], [3, 5, 6, 8, 9, 11]), Math.log(0.033972317994922556));
  assertNear(chiSquare([30, 20, 50], [45, 25, 30]), Math.log(0.013873457762527509));
  assertNear(chiSquare([300, 200, 500], [550, 250, 200]), -103.828, 3);
  assertNear(exactShares(11, 100, 4, 150), Math.log(0.009051479021839842));
});

Deno.test("equal samples are no evidence", () => {
  assert.equal(kolmogorovSmirnov([1, 1, 2], [1, 1, 2]).logP, 0);
  assert.equal(studentT([3, 3], [3, 3]), 0);
  assert.equal(chiSquare([10, 20], [20, 40]), 0);
  assertNear(exactShares(5, 50, 5, 50), 0);
});

Deno.test("overwhelming evidence stays finite and in order", () => {
  const tests: ((rows: number) => number)[] = [
    (rows) => kolmogorovSmirnov(counting(rows), counting(rows, rows)).logP,
    (rows) => studentT(counting(rows), counting(rows, 10 * rows)),
    (rows) => chiSquare([rows, 1, rows], [1, rows, rows]),
    (rows) => exactShares(rows, rows, 0, rows),
  ];
  for (const test of tests) assert.ok(-Infinity < test(9000) && test(9000) < test(3000));
});

Deno.test("the order of the two samples does not matter", async () => {
  const sample = fc.array(fc.integer({ min: 0, max: 9 }), { minLength: 2 })
    .map((values) => values.sort());
  await fc.assert(
    fc.property(sample, sample, (a, b) => {
      assertNear(kolmogorovSmirnov(a, b).logP, kolmogorovSmirnov(b, a).logP);
      assertNear(studentT(a, b), studentT(b, a));
      assertNear(exactShares(a[0], 10, b[0], 30), exactShares(b[0], 30, a[0], 10));
    }),
    { seed: 1 },
  );
});
