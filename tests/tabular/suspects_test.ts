import assert from "node:assert/strict";
import { resolveOptions } from "../../src/detector/options.ts";
import { takeEncoded } from "../../src/encode/encoded.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import { restore } from "../../src/encode/numbers.ts";
import { memberScorer, takeScores } from "../../src/ensemble/known_scores.ts";
import { rowOf } from "../../src/stats/matrix.ts";
import { Random } from "../../src/stats/random.ts";
import { argmax } from "../../src/stats/summary.ts";
import { cells } from "../../src/tabular/cells/cells.ts";

function columnOf(name, values) {
  if (typeof values[0] === "number") {
    return { role: "number", name, values: Float64Array.from(values), invalid: new Map() };
  }
  const levels = [...new Set(values)];
  return {
    role: "category",
    name,
    levels,
    codes: Int32Array.from(values, (v) => levels.indexOf(v)),
  };
}

/** Fits and scores rows from `make`, of which `changes` overwrite the first few. */
async function examine(make, changes = [], rows = 600) {
  const random = new Random(1);
  const records = Array.from(
    { length: rows },
    (_, row) => ({ ...make(random, row), ...changes[row] }),
  );
  const names = Object.keys(records[0]);
  const frame = { rows, columns: names.map((name) => columnOf(name, records.map((r) => r[name]))) };
  const encoder = fitEncoder(frame);
  const data = encode(encoder, frame);
  const state = await cells.fit(data, resolveOptions("cells", cells.options), {
    seed: 0,
    clean: false,
  });
  const result = await cells.score(state, data);
  const found = result.suspects.map(({ row, field, kind }) => `${row} ${names[field]} ${kind}`);
  return { found, result, encoder, data, state };
}

const person = (random) => ({
  weight: 70 + 8 * random.normal(),
  height: 170 + 8 * random.normal(),
});

function reading(random) {
  const inside = random.uniform(0, 100);
  return {
    inside,
    wall: inside + random.normal(),
    roof: inside + random.normal(),
    ...person(random),
  };
}

const FAULTS = [
  { inside: 20, wall: 80, roof: 20 },
  { inside: 90, wall: 90, roof: 30, weight: 7000 },
];

Deno.test("slips by 10 and 100 are out of range, both ways", async () => {
  const { found } = await examine(person, [700, 7000, 7, 0.7].map((weight) => ({ weight })), 3000);
  assert.deepEqual(found, [0, 1, 2, 3].map((row) => `${row} weight range`));
});

Deno.test("slips are sure though a fifth of the column has them", async () => {
  const slipped = (random, row) => ({
    ...person(random),
    weight: person(random).weight * (row % 5 ? 1 : 100),
  });
  const { result } = await examine(slipped);
  assert(result.suspects.length >= 115 && result.suspects.every(({ row }) => row % 5 === 0));
});

Deno.test("a number that its row contradicts is sure, beside another wrong cell too", async () => {
  const { found, result, encoder } = await examine(reading, FAULTS);
  assert.deepEqual(found, ["0 wall context", "1 roof context", "1 weight range"]);
  const { field, expected, margin } = result.suspects[0];
  assert(Math.abs(restore(encoder.codes[field], expected) - 20) < 4);
  assert(margin > 1);
});

Deno.test("large errors are sure though smaller ones lead up to them without a break", async () => {
  const errors = Array.from({ length: 36 }, (_, i) => 4 * 1.08 ** i);
  const changes = errors.map((error, i) => {
    const inside = i % 2 ? 5 + i / 2 : 95 - i / 2;
    return { inside, wall: inside, roof: inside + (i % 2 ? error : -error) };
  });
  const { found } = await examine(reading, changes, 4000);
  for (const row of [32, 33, 34, 35]) assert(found.includes(`${row} roof context`), found.join());
  assert(found.every((cell) => parseInt(cell) < errors.length), found.join());
});

Deno.test("of two numbers that contradict each other, the rarer is blamed", async () => {
  const pair = (random) => {
    const air = random.normal();
    return { air, oven: air + 0.2 * random.normal() };
  };
  const changes = [{ air: 1.6, oven: -0.3 }, { air: 0.4, oven: -1.6 }, { air: -1.6, oven: 0.5 }];
  const { result } = await examine(pair, changes);
  assert.deepEqual(changes.map((_, row) => argmax(rowOf(result.blame, row))), [0, 1, 0]);
});

Deno.test("a label that its row decides is sure", async () => {
  const bird = (random, row) => ({
    species: row % 2 ? "wren" : "swan",
    wing: (row % 2 ? 5 : 60) + random.normal(),
    beak: (row % 2 ? 1 : 9) + 0.2 * random.normal(),
  });
  assert.deepEqual((await examine(bird, [{ species: "wren" }])).found, ["0 species context"]);
});

Deno.test("a value between two modes is out of range", async () => {
  const modes = (random) => ({
    size: random.pick([20, 60]) + 3 * random.normal(),
    other: random.normal(),
  });
  assert.deepEqual((await examine(modes, [{ size: 40 }])).found, ["0 size range"]);
});

Deno.test("long tails, rare amounts and one expensive product are not wrong", async () => {
  const order = (random, row) => ({
    amount: Math.exp(4 + 1.5 * random.normal()),
    refund: row % 50 ? 0 : random.uniform(20, 60),
    product: row % 25 ? "pen" : "desk",
    price: (row % 25 ? 2 : 400) * random.uniform(0.9, 1.1),
  });
  assert.deepEqual((await examine(order, [], 2000)).found, []);
});

Deno.test("a price that conflicts with its product is blamed, and not the product", async () => {
  const item = (random, row) => ({
    product: `p${row % 12}`,
    price: 10 * (1 + row % 12) + 0.3 * random.normal(),
  });
  const { result, data } = await examine(item, [{ price: 60 }, { price: 70 }, { price: 80 }]);
  for (const row of [0, 1, 2]) assert.equal(argmax(rowOf(result.blame, row)), data.fields[1].start);
});

Deno.test("a row's results are the same alone, and when those of others are already known", async () => {
  const { result, data, state } = await examine(reading, FAULTS);
  const rows = Uint32Array.of(7, 1, 300);
  const apart = await cells.score(state, takeEncoded(data, rows));
  assert.deepEqual(apart, takeScores(result, rows));
  assert.deepEqual(await memberScorer(data, { rows, scores: [apart] })(cells, state, 0), result);
});
