import assert from "node:assert/strict";
import * as fc from "fast-check";
import { encodeMatrix } from "../../src/encode/matrix.ts";
import { spacing } from "../../src/tabular/spacing.ts";
import { SEEDED } from "../io/support.ts";

const encoded = (rows) =>
  encodeMatrix({ rows: rows.length, columns: 2, values: Float32Array.from(rows.flat()) });

Deno.test("spacing is the norm of each cell's distance to the nearest other value of its column", () => {
  const row = fc.tuple(fc.integer({ min: -9, max: 9 }), fc.integer({ min: 0, max: 2 }));
  return fc.assert(
    fc.asyncProperty(fc.array(row, { minLength: 3 }), row, async (training, query) => {
      const state = await spacing.fit(encoded(training), { rows: 100 }, { seed: 0, clean: true });
      const { scores, blame } = await spacing.score(state, encoded([query]));
      const terms = query.map((value, column) => {
        const distances = training.map((other) => Math.abs(other[column] - value));
        const [first, second] = distances.sort((a, b) => a - b);
        return (first === 0 ? second : first) / state.units[column];
      });
      assert.deepEqual(blame.values, Float32Array.from(terms, (term) => term ** 2));
      assert.ok(Math.abs(scores[0] - Math.hypot(...terms)) <= 1e-6 * scores[0]);
    }),
    SEEDED,
  );
});

Deno.test("a small step counts for more where values recur than a large one where they are sparse", async () => {
  const training = Array.from({ length: 100 }, (_, i) => [i % 2, 10 * i]);
  const state = await spacing.fit(encoded(training), { rows: 100 }, { seed: 0, clean: true });
  const { scores: [small, large] } = await spacing.score(state, encoded([[0.1, 1], [0, -20]]));
  assert.ok(Math.abs(large - 2) < 0.01 && small > 10 * large);
});
