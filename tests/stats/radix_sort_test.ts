import assert from "node:assert/strict";
import * as fc from "fast-check";
import { radixSorting } from "../../src/stats/radix_sort.ts";
import { Random } from "../../src/stats/random.ts";
import { sorted } from "../../src/stats/summary.ts";
import { finish } from "../../src/work.ts";

Deno.test("a radix sort orders any doubles as the built-in sort does", async () => {
  const value = fc.oneof(fc.double({ noNaN: true }), fc.integer(), fc.constantFrom(0, -0, 1));
  await fc.assert(
    fc.property(fc.array(value, { maxLength: 60 }), (values) => {
      assert.deepEqual(
        finish(radixSorting({ values: new Float64Array(values) })).values,
        new Float64Array(values).sort(),
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});

Deno.test("a long array is sorted without its NaNs, and is left as it was", () => {
  const random = new Random(1);
  const values = Float64Array.from({ length: 9000 }, (_, i) => i % 7 ? random.normal() : NaN);
  const before = values.slice();
  assert.deepEqual(sorted(values), values.filter((value) => !Number.isNaN(value)).sort());
  assert.deepEqual(values, before);
});
