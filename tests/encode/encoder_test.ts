import assert from "node:assert/strict";
import * as fc from "fast-check";
import { columnOf, rowOf } from "../../src/stats/matrix.ts";
import { deviation } from "../../src/stats/summary.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { fitNumberCode, restore, standardise } from "../../src/encode/numbers.ts";

const DAY = 86_400_000;
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

function numbers(values, role = "number") {
  const column = { role, name: "x", values: Float64Array.from(values), invalid: new Map() };
  return { rows: values.length, columns: [column] };
}

function labels(cells) {
  const levels = [...new Set(cells)].filter((cell) => cell !== null);
  const codes = Int32Array.from(cells, (cell) => levels.indexOf(cell));
  return { rows: cells.length, columns: [{ role: "category", name: "x", codes, levels }] };
}

const inputsOf = (training, frame = training, options = {}) =>
  encode(fitEncoder(training, options), frame).inputs;

Deno.test("numbers near 1e12 keep their small differences", () => {
  const small = times(100, (i) => i / 10);
  const far = inputsOf(numbers(small.map((value) => value + 1e12))).values;
  inputsOf(numbers(small)).values.forEach((input, i) => assert(Math.abs(input - far[i]) < 1e-3));
});

Deno.test("one wild value does not squash the rest, and wilder still counts for more", () => {
  const inputs = inputsOf(numbers([...times(200, (i) => i % 20), 1e9, 1e15])).values;
  assert(deviation(inputs.subarray(0, 200)) > 0.5);
  assert(inputs[201] > inputs[200] && inputs[200] > 10);
});

Deno.test("any finite numbers give finite inputs that keep their order and map back", async () => {
  const values = fc.array(fc.double({ min: -1e100, max: 1e100, noNaN: true }), { minLength: 3 });
  await fc.assert(
    fc.property(values, (some) => {
      const ascending = some.toSorted((a, b) => a - b);
      const inputs = inputsOf(numbers(ascending)).values;
      inputs.forEach((input, i) => assert(Number.isFinite(input) && !(input < inputs[i - 1])));
    }),
    { seed: 1 },
  );
  const skewed = fitNumberCode(numbers(times(300, (i) => Math.exp(i / 20))).columns[0]);
  assert(skewed.logUnit > 0);
  for (const value of [0, 3, 4120, 1e12]) {
    assert(Math.abs(restore(skewed, standardise(skewed, value)) - value) <= 1e-6 * (1 + value));
  }
});

Deno.test("a missing number is marked, and is far out where training had none", () => {
  const full = times(50, (i) => i);
  assert.deepEqual([...inputsOf(numbers([...full, NaN]), numbers([NaN])).values], [0, 1]);
  assert(Math.abs(inputsOf(numbers(full), numbers([NaN])).values[0]) > 4);
});

Deno.test("a change in a constant column stands out", () => {
  const [same, changed] = inputsOf(numbers([7, 7, 7]), numbers([7, 8])).values;
  assert(same === 0 && changed > 4);
});

Deno.test("rarity rises from a common level to a rare one to an unseen one", () => {
  const training = labels([
    ...times(500, () => "Germany"),
    ...times(400, () => "France"),
    "Malta",
    "Malta",
  ]);
  const inputs = inputsOf(training, labels(["France", "Malta", "Peru"]));
  const [common, rare, unseen] = columnOf(inputs, inputs.columns - 1);
  assert(common === 0 && rare > common && unseen > rare);
});

Deno.test("among names, a rare or new one is like any other rare one, and not odd", () => {
  const names = labels(times(2000, (i) => i % 2 ? `common ${i % 20}` : `name ${i % 1200}`));
  const { inputs, cells, fields } = encode(
    fitEncoder(names),
    labels(["name 2", "name 900", "new"]),
  );
  assert.equal(new Set(cells.values).size, 1);
  assert(cells.values[0] < fields[0].levels && inputs.values.every((input) => input === 0));
});

Deno.test("thousands of levels take few inputs", () => {
  assert(inputsOf(labels(times(9000, (i) => `sku ${i % 3000}`))).columns <= 17);
});

Deno.test("a later date is ordinary against a reference, and a distant one is not", () => {
  const start = Date.UTC(2025, 0, 1);
  const reference = numbers(times(140, (i) => start + i * DAY), "datetime");
  const inputs = inputsOf(
    reference,
    numbers([70, 210, -21_000].map((day) => start + day * DAY), "datetime"),
    { clean: true },
  );
  assert.deepEqual(rowOf(inputs, 1), rowOf(inputs, 0));
  assert(rowOf(inputs, 2)[0] < -4);
});
