import assert from "node:assert/strict";
import { fit, rank } from "../../mod.ts";
import { fitNumberCode, standardise } from "../../src/encode/numbers.ts";
import { fitFence } from "../../src/ensemble/fence.ts";
import { Random } from "../../src/stats/random.ts";
import { normalQuantile } from "../../src/stats/special.ts";
import { sorted, sum } from "../../src/stats/summary.ts";
import { gaussianRows } from "../support/tables.ts";

const HERE = { workers: 0 };
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const flagged = ({ flags }) => [...flags.keys()].filter((row) => flags[row]);
const bell = times(1000, (i) => normalQuantile((i + 0.5) / 1000) * 0.9);

Deno.test("the fence passes a tail without a gap, and stops before rows that stand clear", () => {
  assert(fitFence(sorted([...bell, 4.8])) <= 4.5);
  const tail = [3.4, 3.9, 4.4, 4.9];
  assert(Math.abs(fitFence(sorted([...bell, ...tail, 6])) - 5.7) < 1e-9);
});

Deno.test("the fence follows neither an endless tail nor a large part of the table", () => {
  assert.equal(fitFence(sorted([...bell, ...times(15, (i) => 3.5 + i / 2)])), 6);
  assert(fitFence(sorted([...bell, ...times(200, (i) => 3 + i / 40)])) < 5.2);
});

Deno.test("log-normal amounts get no flag, and a larger one scores higher", async () => {
  const random = new Random(1);
  const rows = times(800, () => ({
    amount: Math.round(Math.exp(8 + random.normal())) / 100,
    items: 1 + random.integer(5),
  }));
  using model = await fit(rows, HERE);
  assert.deepEqual(flagged(await model.rank(rows, HERE)), []);
  for (const items of [1, 3]) {
    const { scores } = await model.rank(
      times(30, (i) => ({ amount: 100 * 1.5 ** i, items })),
      HERE,
    );
    assert.deepEqual([...scores], [...scores.toSorted()]);
  }
});

Deno.test("the ends of a straight line are not flagged", async () => {
  const random = new Random(1);
  const rows = times(150, () => random.integer(600) / 4).map((x) => ({ x, y: 2 * x + 1 }));
  assert.deepEqual(flagged(await rank(rows, HERE)), []);
});

Deno.test("several far values in a short column do not hide each other", async () => {
  const random = new Random(1);
  const values = [90, 150, 400, 700, 1100, ...times(45, () => random.uniform(10, 20))];
  assert.deepEqual(flagged(await rank(values.map((x) => ({ x })), HERE)), [0, 1, 2, 3, 4]);
});

Deno.test("an eighth of a table is not flagged for lying far off, if a label explains it", async () => {
  const rows = [
    ...gaussianRows(125, 4, 1, 8).map((row) => ({ ...row, item: "desk" })),
    ...gaussianRows(875, 4, 2).map((row) => ({ ...row, item: "pen" })),
  ];
  assert.deepEqual(flagged(await rank(rows, HERE)), []);
});

Deno.test("rows far from the rest are flagged though they are over a tenth of the table", async () => {
  const { flags } = await rank([...gaussianRows(110, 4, 1, 8), ...gaussianRows(890, 4, 2)], HERE);
  assert(
    sum(flags.subarray(0, 110)) >= 105 && sum(flags.subarray(110)) <= 2,
    `${sum(flags)} flags`,
  );
});

Deno.test("a tenth of a usual weight is nearly always an outlier, and a real one hardly ever", () => {
  const random = new Random(1);
  let [found, spurious] = [0, 0];
  for (let sample = 0; sample < 400; sample++) {
    const values = Float64Array.from({ length: 150 }, () => 75 + 12 * random.normal());
    const least = Math.min(...values);
    const column = { role: "number", name: "kg", values: values.with(0, 7.5), invalid: new Map() };
    const code = fitNumberCode(column);
    found += +(standardise(code, 7.5) < code.limits[0]);
    spurious += +(standardise(code, least) < code.limits[0]);
  }
  assert(found >= 360 && spurious <= 2, `${found} found, ${spurious} spurious`);
});
