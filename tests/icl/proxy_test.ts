import assert from "node:assert/strict";
import * as fc from "fast-check";
import { FEATURES } from "../../src/icl/network/features.ts";
import { selectMrmr, twoViews } from "../../src/icl/proxy/mrmr.ts";
import { proxySource } from "../../src/icl/proxy/source.ts";
import { binsOf, proxyBatch, rareClassOf } from "../../src/icl/proxy/tasks.ts";
import { Random } from "../../src/stats/random.ts";
import { range, sorted, sum } from "../../src/stats/summary.ts";
import { encoded, numberFrame, twoOddities } from "../support/two_oddities.ts";

const worked = {
  relevance: [0.9, 0.8, 0.5, 0.4, 0.1],
  correlation: {
    rows: 5,
    columns: 5,
    values: new Float32Array([
      [1, 0.95, 0.2, 0, 0.1],
      [0.95, 1, 0.1, 0.15, 0],
      [0.2, 0.1, 1, 0.6, 0],
      [0, 0.15, 0.6, 1, 0],
      [0.1, 0, 0, 0, 1],
    ].flat()),
  },
};

Deno.test("mRMR picks the columns worked out by hand", () => {
  // After 0 the gains of 1 to 4 are −0.15, 0.3, 0.4 and 0. After 3, those of 1, 2 and 4 are 0.25,
  // 0.1 and 0.05. After 1, those of 2 and 4 are 0.2 and 0.067.
  assert.deepEqual(selectMrmr(worked, [0, 1, 2, 3, 4], 9), [0, 3, 1, 2, 4]);
  // Without 0, column 1 leads, and then 2 (0.4) beats 3 (0.25).
  assert.deepEqual(selectMrmr(worked, [1, 2, 3, 4], 2), [1, 2]);
  assert.deepEqual(selectMrmr(worked, [], 2), []);
});

Deno.test("the second view keeps the most relevant of the first, and picks the rest afresh", () => {
  assert.deepEqual(twoViews(worked, [0, 1, 2, 3, 4], 3, new Random(0)), [[0, 3, 1], [0, 1, 2]]);
});

Deno.test("two views are of one size, overlap, and differ when they can", async () => {
  await fc.assert(
    fc.property(fc.integer({ min: 1, max: 30 }), fc.nat(), (count, seed) => {
      const random = new Random(seed);
      const draw = (length: number) => Float32Array.from({ length }, () => random.uniform());
      const correlation = { rows: count, columns: count, values: draw(count * count) };
      const size = 1 + random.integer(count);
      const [first, second] = twoViews(
        { correlation, relevance: draw(count) },
        [...range(count)],
        size,
        random,
      )
        .map((view) => new Set(view));
      assert.deepEqual([first.size, second.size], [size, size]);
      assert.ok(first.intersection(second).size > 0);
      assert.equal(first.union(second).size > size, size > 1 && size < count);
    }),
    { seed: 0 },
  );
});

Deno.test("a field is predicted from the other fields only, and a constant one not at all", async () => {
  const numbers = numberFrame(90, 3, (row, column) => [row, -2 * row, 7][column]);
  const codes = Int32Array.from({ length: 90 }, (_, row) => row % 6 < 3 ? 0 : row % 6 < 5 ? 1 : 2);
  const kind = { role: "category", name: "kind", codes, levels: ["a", "b", "c"] } as const;
  const { targets } = await proxySource(
    encoded({ rows: 90, columns: [...numbers.columns, kind] }),
    new Random(0),
  );
  assert.deepEqual(targets.map(({ categorical }) => categorical), [false, false, true]);
  const [number, , category] = targets;
  assert.equal(category.candidates.length, 2);
  const twin = Math.max(...number.candidates.map((at) => number.relevance[at]));
  assert.ok(Math.abs(twin - 1) < 1e-4);

  const counts = (labels: Uint8Array) =>
    [0, 1, 2].map((label) => labels.filter((l) => l === label).length);
  assert.deepEqual(counts(binsOf(category, 5, new Random(0))), [45, 30, 15]);
  assert.deepEqual(counts(binsOf(category, 2, new Random(0))), [45, 45, 0]);
  const bins = binsOf(number, 3, new Random(0));
  const rising = [...range(90).sort((a, b) => number.values[a] - number.values[b])].map((row) =>
    bins[row]
  );
  assert.deepEqual(rising, rising.toSorted());
  assert.deepEqual([rising[0], rising[89]], [0, 2]);
});

Deno.test("a rare class has rows and is the smaller, however the values tie", async () => {
  const cells = fc.array(fc.integer({ min: 0, max: 3 }), { minLength: 2, maxLength: 40 });
  await fc.assert(
    fc.property(cells, fc.boolean(), fc.nat(), (cells, categorical, seed) => {
      const values = Float32Array.from(cells);
      const target = {
        categorical,
        values,
        ascending: sorted(values),
        candidates: [],
        relevance: values,
      };
      const labels = rareClassOf(target, new Random(seed));
      assert.ok(sum(labels) >= 1 && sum(labels) <= labels.length / 2);
      if (new Set(cells).size === 1) return;
      labels.forEach((label, row) => assert.equal(label, labels[cells.indexOf(cells[row])]));
    }),
    { seed: 0 },
  );
});

Deno.test("both views of a task ask about the same rows, in a bounded size", async () => {
  const random = new Random(0);
  const source = await proxySource(encoded(twoOddities(250, 600)), random);
  assert.equal(source.correlation.rows, 256);
  for (let step = 0; step < 20; step++) {
    const { tasks } = proxyBatch(source, { batch: 4, tasks: step % 2 ? "rare" : "bins" }, random);
    tasks.slice(tasks.length / 2).forEach(({ support, query }, at) => {
      assert.deepEqual([support.labels, query.labels], [
        tasks[at].support.labels,
        tasks[at].query.labels,
      ]);
      assert.notDeepEqual(query.cells, tasks[at].query.cells);
      assert.ok(support.cells.rows <= 140 && support.cells.columns <= 24 * FEATURES);
    });
  }
});
