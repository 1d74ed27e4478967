import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Random } from "../../src/stats/random.ts";
import { stratifiedSample } from "../../src/stats/stratified_sample.ts";

function matrix(rows, columns, cell) {
  const values = new Float32Array(rows * columns);
  return {
    rows,
    columns,
    values: values.map((_, at) => cell(Math.floor(at / columns), at % columns)),
  };
}

Deno.test("a sample has as many different rows as were asked for, or all", async () => {
  await fc.assert(
    fc.property(fc.nat(80), fc.integer({ min: 1, max: 100 }), fc.nat(), (rows, size, seed) => {
      const random = new Random(seed);
      const sample = stratifiedSample(matrix(rows, 2, () => random.integer(4)), size, random);
      assert.equal(new Set(sample).size, Math.min(rows, size));
      assert.ok(sample.every((row) => row < rows));
    }),
    { seed: 1 },
  );
});

Deno.test("a cluster gets nearly its exact share", () => {
  // A simple random sample would miss 20 by 3.2 rows on average.
  let missed = 0;
  for (let seed = 0; seed < 20; seed++) {
    const random = new Random(seed);
    const rows = matrix(2000, 2, (row, column) => random.normal() + (row % 10 ? 0 : 20 * column));
    missed += Math.abs(
      stratifiedSample(rows, 200, random).filter((row) => row % 10 === 0).length - 20,
    );
  }
  assert.ok(missed / 20 < 1, `${missed / 20} rows`);
});

Deno.test("every row is equally likely", () => {
  const rows = matrix(10, 1, (row) => row * row);
  const counts = new Uint32Array(10);
  const random = new Random(1);
  for (let draw = 0; draw < 2000; draw++) {
    for (const row of stratifiedSample(rows, 3, random)) counts[row]++;
  }
  assert.ok(counts.every((count) => Math.abs(count - 600) < 70), `${counts}`);
});
