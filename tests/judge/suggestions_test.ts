import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import { toTable } from "../../src/io/rows.ts";
import { consistent } from "../../src/judge/consistency.ts";
import { Examination } from "../../src/judge/examination.ts";
import { InputLayout } from "../../src/judge/inputs.ts";
import { causeOf } from "../../src/rules/contract.ts";
import { textValue } from "../../src/schema/parsed_column.ts";
import { ParsedTable } from "../../src/schema/parsed_table.ts";
import { check, learnCells, rowsOf, word } from "../rules/support.ts";

const PLACES = rowsOf(
  30,
  (random, at) => ({ town: word(random, 4), region: `Region ${"ABCDEF"[at % 6]}` }),
);
const orders = (count) =>
  rowsOf(count, (random) => {
    const [items, price] = [2 + random.integer(8), +random.uniform(5, 9).toFixed(2)];
    const net = +(items * price).toFixed(2);
    const fee = +random.uniform(1, 3).toFixed(2);
    return { ...random.pick(PLACES), items, price, net, fee, total: +(net + fee).toFixed(2) };
  });

/** The verdicts on row 0, if the judge were sure of these changes to it. */
function withChanges(rows, changes, options) {
  const { rules } = learnCells(rows, options);
  const examination = new Examination(
    rules,
    new ParsedTable(toTable(rows), rules.specs),
    new InputLayout([]),
  );
  const decided = Object.entries(changes).map(([column, meant]) => ({
    ...{ row: 0, column, reason: "", confidence: 0.99, sure: true },
    cause: causeOf({ kind: "range", columns: [column], summary: "", evidence: "" }),
    value: typeof meant === "string"
      ? textValue(meant)
      : { key: `${meant}`, text: `${meant}`, number: meant },
  }));
  return consistent(examination, decided).map((
    { column, suggestion, guess },
  ) => [column, suggestion, guess]);
}

Deno.test("a suggestion is completed through every formula that depends on it", () => {
  const rows = orders(400);
  Object.assign(rows[0], { items: 3, price: 645, net: 1935, fee: 2, total: 1937 });
  assert.deepEqual(withChanges(rows, { price: 6.45 }), [
    ["price", "6.45", undefined],
    ["net", "19.35", undefined],
    ["total", "21.35", undefined],
  ]);
});

Deno.test("a suggestion that would break a rule which held is only a guess", () => {
  const rows = orders(400);
  const elsewhere = PLACES.find(({ region }) => region !== rows[0].region);
  assert.deepEqual(withChanges(rows, { town: elsewhere.town }), [[
    "town",
    undefined,
    elsewhere.town,
  ]]);
  assert.deepEqual(withChanges(rows, { total: 1 }), [["total", undefined, "1"]]);
  assert.deepEqual(
    withChanges(rows, elsewhere).map(([, suggestion]) => suggestion),
    Object.values(elsewhere),
  );
});

Deno.test("so is one that would break the user's own rule", () => {
  const rows = orders(400);
  assert.deepEqual(withChanges(rows, { fee: 9 }, { stated: ["fee < 5"] }), [[
    "fee",
    undefined,
    "9",
  ]]);
  assert.equal(withChanges(rows, { fee: 4 }, { stated: ["fee < 5"] })[0][1], "4");
});

Deno.test("a spelling that another column tells apart is not merged, and one that it confirms is", () => {
  const rows = rowsOf(900, (random, row) => ({
    ...row % 10 === 0 ? { town: "Georgetown", region: "Guyana" } : random.pick(PLACES),
    x: random.normal(),
  }));
  for (const row of [1, 2, 3]) {
    Object.assign(rows[row], { town: "George Town", region: "Cayman Islands" });
  }
  assert.deepEqual(check(rows).cells, []);
  for (const row of [1, 2, 3]) rows[row].region = "Guyana";
  assert.deepEqual(
    check(rows).found.map(({ suggestion }) => suggestion),
    Array(3).fill("Georgetown"),
  );
});

Deno.test("a suggestion and its reason come from the same evidence", () => {
  const rows = orders(600).map((row) => ({
    ...row,
    terms: row.region < "Region D" ? "FFP" : "Cost plus",
  }));
  rows.find(({ terms }) => terms === "FFP").terms = "T&amp;M";
  const [{ suggestion, guess, reason }] = check(rows).found;
  assert.equal(/HTML escape/.test(reason), (suggestion ?? guess) === "T&M", reason);
});

Deno.test("a key that a formula computes decides nothing", () => {
  const rows = rowsOf(3000, (random) => {
    const [items, price] = [
      1 + random.integer(5),
      random.pick([19, 45, 229, 286.25, 31.5, 12, 77.7]),
    ];
    return { items, price, total: items * price, x: random.normal() };
  });
  const { statements, cells } = check(rows);
  assert.deepEqual(statements.filter((text) => /^total decides/.test(text)), []);
  assert.deepEqual(cells, []);
});

Deno.test("the commoner spelling does not win against the dictionary, nor a country against another", () => {
  const rows = rowsOf(800, (random) => ({
    status: random.pick(["aquired", "closed", "operating"]),
    country: random.pick(["Iran", "Peru", "Norway"]),
    x: random.normal(),
  }));
  [rows[5].status, rows[9].country] = ["acquired", "Iraq"];
  assert.deepEqual(check(rows).found.filter(({ suggestion }) => suggestion), []);
});

Deno.test("a value that is far off outranks untidy writing and gaps, and its problem says what it costs", async () => {
  const rows = rowsOf(1000, (random) => ({
    age: 20 + random.integer(45),
    sex: random.pick(["Male", "Female"]),
    hours: +(38 + 3 * random.normal()).toFixed(1),
    pay: +(3000 + 400 * random.normal()).toFixed(),
  }));
  for (let row = 0; row < 40; row++) rows[row].sex = rows[row].sex.toLowerCase();
  for (let row = 40; row < 44; row++) Object.assign(rows[row], { hours: null, pay: null });
  [rows[500].age, rows[600].hours] = [99_999_999_999, 70];
  const ranking = await rank(rows);
  assert.deepEqual([...ranking.order.subarray(0, 2)], [500, 600]);
  assert(ranking.at(3).flag && ranking.at(41).flag);
  assert.equal(ranking.problems[0].consequence, "it makes >99.9% of the sum of age");
  assert.doesNotMatch(ranking.at(3).reason, /misspel/);
});

Deno.test("minConfidence lists cells down to that confidence, and must be a chance", async () => {
  const rows = orders(300);
  rows[4].town += "x";
  rows[9].total += 1;
  rows[12].town = "Elsewhere";
  rows[13].town = "Elsewhere";
  const [usual, all] = await Promise.all(
    [undefined, 0.001].map(async (minConfidence) =>
      (await rank(rows, { method: "hbos", minConfidence })).problems.flatMap(({ cells }) => cells)
    ),
  );
  assert(usual.length > 0 && usual.every(({ confidence }) => confidence >= 0.5));
  assert(all.some(({ confidence }) => confidence < 0.5));
  await assert.rejects(rank(rows, { minConfidence: 90 }), /a number from 0 to 1/);
});
