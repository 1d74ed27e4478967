import assert from "node:assert/strict";
import * as fc from "fast-check";
import { hashRows } from "../../src/stats/matrix.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { orderDescending } from "../../src/stats/loops.ts";
import { finish } from "../../src/work.ts";
import { Random } from "../../src/stats/random.ts";
import {
  countBelow,
  descendingOrder,
  deviation,
  mean,
  quantile,
  sorted,
} from "../../src/stats/summary.ts";

const SEEDED = { seed: 1 };

Deno.test("quantiles interpolate, and pass over NaN", () => {
  assert.equal(quantile(sorted([4, NaN, 1, 2, 3]), 0.25), 1.75);
});

Deno.test("countBelow and descendingOrder agree with the plain ways", async () => {
  await fc.assert(
    fc.property(
      fc.array(fc.integer({ min: -5, max: 5 })),
      fc.integer({ min: -6, max: 6 }),
      (values, at) => {
        assert.equal(countBelow(sorted(values), at), values.filter((value) => value < at).length);
        assert.deepEqual(
          [...descendingOrder(values)],
          [...values.keys()].sort((a, b) => values[b] - values[a]),
        );
      },
    ),
    SEEDED,
  );
});

Deno.test("AUROC is the share of pairs in the right order, with half for a tie", async () => {
  const rows = fc.array(fc.tuple(fc.integer({ min: 0, max: 6 }), fc.nat(1)));
  await fc.assert(
    fc.property(rows, (some) => {
      const all = [...some, [3, 0], [2, 1]];
      const [normals, anomalies] = [0, 1].map((kind) => all.filter(([, label]) => label === kind));
      const pairs = anomalies.flatMap(([a]) => normals.map(([n]) => (Math.sign(a - n) + 1) / 2));
      const { auroc } = rankingQuality(all.map(([score]) => score), all.map(([, label]) => label));
      assert(Math.abs(auroc - mean(pairs)) < 1e-12);
    }),
    SEEDED,
  );
});

Deno.test("average precision matches a worked example", () => {
  assert.equal(rankingQuality([9, 8, 7, 7, 1], [1, 0, 1, 0, 0]).ap, (1 + 2 / 4) / 2);
});

Deno.test("random normals have the right moments, and a seed repeats", () => {
  const draw = (seed) => {
    const random = new Random(seed);
    return Array.from({ length: 20_000 }, () => random.normal());
  };
  assert(Math.abs(mean(draw(1))) < 0.03 && Math.abs(deviation(draw(1)) - 1) < 0.03);
  assert.deepEqual(draw(1), draw(1));
  assert.notDeepEqual(draw(1), draw(2));
});

Deno.test("a sample has no repeats, and every row is as likely to be in it", () => {
  const random = new Random(0);
  const counts = new Uint32Array(10);
  for (let i = 0; i < 5000; i++) {
    const sample = random.sample(10, 3);
    assert.equal(new Set(sample).size, 3);
    for (const row of sample) counts[row]++;
  }
  assert(counts.every((count) => Math.abs(count - 1500) < 130), `${counts}`);
});

Deno.test("equal rows hash alike, whatever the sign of their zeros", () => {
  const [a, b, c] = hashRows({
    rows: 3,
    columns: 2,
    values: Float32Array.of(0, NaN, -0, NaN, NaN, 0),
  });
  assert.equal(a, b);
  assert.notEqual(a, c);
});

Deno.test("the radix sort of a long list agrees with descendingOrder, ties and signs included", () => {
  const random = new Random(1);
  const kinds = [
    () => random.normal() * 10 ** (random.integer(40) - 20),
    () => random.integer(5) - 2,
    () =>
      random.pick([
        0,
        -0,
        Number.MIN_VALUE,
        -Number.MIN_VALUE,
        Number.MAX_VALUE,
        -Number.MAX_VALUE,
      ]),
  ];
  const values = Float64Array.from({ length: 20_000 }, () => random.pick(kinds)());
  assert.deepEqual(finish(orderDescending(values)), descendingOrder(values));
});
