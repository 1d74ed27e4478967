import assert from "node:assert/strict";
import { check, rowsOf, word } from "./support.ts";

/** What is found in one column of `count` cells from `make`, once some are replaced. */
function found(make, changes = {}, { name = "value", count = 600, seed = 1 } = {}) {
  const rows = rowsOf(
    count,
    (random, row) => ({ [name]: make(random, row), x: random.normal() }),
    seed,
  );
  for (const [row, value] of Object.entries(changes)) rows[row][name] = value;
  return check(rows).cells.map(([row, , kind, suggestion]) => [row, kind, suggestion]);
}

const weight = (random) => (70 + 8 * random.normal()).toFixed(1);
const day = (random) =>
  new Date(Date.UTC(2024, 0, 1 + random.integer(700))).toISOString().slice(0, 10);

Deno.test("placeholders are found among numbers and dates", () => {
  const placeholders = (...rows) => rows.map((row) => [row, "placeholder", null]);
  assert.deepEqual(found(weight, { 3: "-999", 9: "9999", 20: "9999" }), placeholders(3, 9, 20));
  assert.deepEqual(found(weight, { 5: "0", 6: "0" }), placeholders(5, 6));
  assert.deepEqual(found(day, { 7: "1900-01-01", 8: "9999-12-31" }), placeholders(7, 8));
});

Deno.test("nines and zeros that are real values are no placeholders", () => {
  const amount = (random) => Math.round(Math.exp(5 + 1.2 * random.normal()));
  assert.deepEqual(found(amount, { 1: 999, 2: 999, 3: 99 }), []);
  assert.deepEqual(found((random) => random.uniform() < 0.3 ? 0 : 20 + random.integer(40)), []);
  const rows = rowsOf(600, (random) => {
    const product = random.pick(["pen", "ink", "pad", "pad", "pen", "laptop"]);
    return {
      product,
      price: product === "laptop" ? 999 : 2 + random.integer(30),
      x: random.normal(),
    };
  });
  assert.deepEqual(check(rows).cells, []);
});

Deno.test("a placeholder in most rows is a convention", () => {
  assert.deepEqual(found((random) => random.uniform() < 0.9 ? 999 : random.integer(25)), []);
});

Deno.test("words among numbers are invalid, and a number is read out of them where it can be", () => {
  assert.deepEqual(
    found(weight, { 1: "heavy", 2: "71.5 (est.)", 3: "7O.2", 4: "68,4", 5: "12 million" }),
    [[1, "invalid", null], [2, "invalid", "71.5"], [3, "invalid", "70.2"], [4, "invalid", "68.4"], [
      5,
      "invalid",
      null,
    ]],
  );
  assert.deepEqual(found(day, { 4: "2024-02-30" }), [[4, "invalid", null]]);
});

Deno.test("a common word among numbers means no value", () => {
  assert.deepEqual(found((random) => random.uniform() < 0.1 ? "refused" : weight(random)), []);
});

Deno.test("a second unit is converted", () => {
  const kilograms = (random) => `${weight(random)} kg`;
  assert.deepEqual(found(kilograms, { 1: "154 lb", 2: "68500 g" }), [
    [1, "format", "69.85 kg"],
    [2, "format", "68.5 kg"],
  ]);
});

Deno.test("a second notation is rewritten in the first", () => {
  const share = (random) => random.uniform(0.1, 0.6).toFixed(2);
  assert.deepEqual(found(share, { 1: "25%", 2: "40%" }), [[1, "format", "0.25"], [
    2,
    "format",
    "0.40",
  ]]);
  assert.deepEqual(found(day, { 6: "25/03/2024", 7: "Mar 26, 2024" }), [
    [6, "format", "2024-03-25"],
    [7, "format", "2024-03-26"],
  ]);
  const dollars = (random) =>
    `$${
      random.uniform(10, 3000).toLocaleString("en", {
        minimumFractionDigits: 2,
        maximumFractionDigits: 2,
      })
    }`;
  assert.deepEqual(found(dollars, { 1: "1200.5", 2: "€40.00" }), [[1, "format", "$1,200.50"], [
    2,
    "format",
    null,
  ]]);
});

Deno.test("a later file that is written in a new way throughout has no problem", () => {
  const rows = rowsOf(300, (random) => ({ day: day(random), x: random.normal() }));
  const later = rows.map((row) => ({ ...row, day: row.day.split("-").reverse().join(".") }));
  assert.deepEqual(check(rows, later).cells, []);
});

Deno.test("a negative amount is wrong, but not the tail of a spread that crosses zero", () => {
  const amount = (random) => +Math.exp(3 + random.normal()).toFixed(2);
  assert.deepEqual(found(amount, { 10: -42.5 }), [[10, "order", "42.5"]]);
  for (let seed = 0; seed < 10; seed++) {
    assert.deepEqual(
      found((random) => +(13 + 5 * random.normal()).toFixed(2), {}, { seed, count: 2000 }),
      [],
    );
  }
});

const COUNTRIES = ["Germany", "France", "Italy", "México", "New Zealand"];
const country = (random) => random.pick(COUNTRIES);

Deno.test("typos, case, spaces, accents and garbled text lead to the common spelling", () => {
  const changes = {
    1: "Iatly",
    2: "FRANCE",
    3: "Germany ",
    4: "Mexico",
    5: "MÃ©xico",
    6: "NewZealand",
  };
  assert.deepEqual(
    found(country, changes),
    ["Italy", "France", "Germany", "México", "México", "New Zealand"].map((
      right,
      at,
    ) => [at + 1, "typo", right]),
  );
});

Deno.test("rare labels are no typos: others, members of a series, opposites, names", () => {
  assert.deepEqual(found(country, { 1: "Portugal", 2: "Iceland" }), []);
  assert.deepEqual(
    found((random) => random.pick(["Type A", "Type B", "Room 12"]), { 1: "Type C", 2: "Room 13" }),
    [],
  );
  assert.deepEqual(
    found((random) => random.pick(["employed", "retired"]), { 1: "unemployed" }),
    [],
  );
  const names = rowsOf(3000, (random) => word(random, 2));
  assert.deepEqual(
    found((random) => names[Math.floor(3000 * random.uniform() ** 3)], {}, { count: 3000 }),
    [],
  );
});

Deno.test("escapes and stray symbols are found even among names", () => {
  assert.deepEqual(
    found((random) => `${word(random)} ${word(random)}`, {
      1: "Pat O''Neil",
      2: "Lo &amp; Co",
      3: "Zoë Müller",
      4: "Ada Lo*",
    }).filter(([, , meant]) => meant !== null),
    [[1, "typo", "Pat O'Neil"], [2, "typo", "Lo & Co"], [4, "format", "Ada Lo"]],
  );
});

Deno.test("a word that most labels have is spelt alike in all", () => {
  const ward = (random) => `${word(random, 1)} hospital`;
  const cells = found(ward, { 1: "Qy hosptial" }, { count: 900 });
  assert.deepEqual(cells.map(([row, kind]) => [row, kind]), [[1, "typo"]]);
});

Deno.test("codes keep their pattern", () => {
  const code = (random) => `AB-${String(random.integer(100_000)).padStart(5, "0")}`;
  assert.deepEqual(
    found(code, { 1: "AB12345", 2: "ab-54321", 3: "AB-123", 4: "unknown" }, { count: 600 }),
    [
      [1, "format", "AB-12345"],
      [2, "format", "AB-54321"],
      [3, "format", null],
      [4, "format", null],
    ],
  );
});

Deno.test("a counter may grow longer, in its own table and in a later one", () => {
  assert.deepEqual(found((_, row) => `N${990 + row}`, {}, { count: 3000 }), []);
  const counted = (first) =>
    rowsOf(300, (random, row) => ({ id: `N${first + row}`, x: random.normal() }));
  assert.deepEqual(check(counted(9600), counted(510_900)).cells, []);
});

Deno.test("a gap is a problem only where there is nearly always a value", () => {
  assert.deepEqual(found(weight, { 8: null }), [[8, "missing", null]]);
  assert.deepEqual(found((random) => random.uniform() < 0.05 ? null : weight(random)), []);
});

Deno.test("many gaps in one row are one problem", () => {
  const rows = rowsOf(
    300,
    (random) => Object.fromEntries([..."abcd"].map((name) => [name, random.normal()])),
  );
  Object.assign(rows[4], { a: null, b: null, c: null });
  const { problems } = check(rows);
  assert.deepEqual(problems.map(({ columns, rows }) => [columns, [...rows]]), [[["a", "b", "c"], [
    4,
  ]]]);
});
