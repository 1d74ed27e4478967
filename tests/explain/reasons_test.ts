import assert from "node:assert/strict";
import { rank } from "../../mod.ts";
import { sum } from "../../src/stats/summary.ts";
import { QUICK, sales } from "../support/tables.ts";

const ORDINARY = {
  country: "Germany",
  city: "Berlin",
  item: "lamp",
  quantity: 2,
  total: 60,
  paid: "yes",
  days: 20,
};
const FAULTS = [
  { total: 60_000 },
  { total: 400 },
  { country: "Gremany" },
  { city: "Paris" },
  { days: null },
  { quantity: "two" },
];
const rows = [
  ...FAULTS.map((fault, i) => ({ ref: `F-${i}`, ...ORDINARY, ...fault })),
  ...sales(1500),
];
/** A problem would replace these sentences with its own. */
const NO_RULES = { ignoreProblems: ["all"] };
const ranking = await rank(rows, { ...QUICK, ...NO_RULES });
const reasonOf = async (row, name) =>
  (await ranking.explain(row)).cells.find(({ column }) => column === name).reason;

Deno.test("the detectors put every kind of fault at the top, and with the judge each is flagged", async () => {
  assert.deepEqual(new Set(ranking.order.subarray(0, FAULTS.length)), new Set(FAULTS.keys()));
  const { flags } = await rank(rows, QUICK);
  assert(FAULTS.every((_, row) => flags[row]));
});

Deno.test("a wild number is set against what its own row should hold", () => {
  assert.match(
    ranking.at(0).reason,
    /^total is 60,000; most rows with item "lamp" and quantity 2 /,
  );
});

Deno.test("a number that contradicts its row is set against rows like it", () => {
  const pattern = /^total is 400; most rows with item "lamp" and quantity 2 have (\S+) to (\S+)$/;
  const [, low, high] = ranking.at(1).reason.match(pattern).map(Number);
  const peers = rows.filter(({ item, quantity }) => item === "lamp" && quantity === 2).map((
    { total },
  ) => total);
  assert(peers.includes(low) && peers.includes(high));
  const ordinary = peers.filter((total) => total < 400);
  assert(peers.filter((total) => total >= low && total <= high).length >= 0.9 * ordinary.length);
});

Deno.test("a rare label is set against the length of the table", () => {
  assert.equal(ranking.at(2).reason, 'country "Gremany" occurs once in 1,506 rows');
});

Deno.test("a label or a gap that contradicts its row names the column that it contradicts", async () => {
  assert.match(
    await reasonOf(3, "country"),
    /^country is "Germany"; 99.\d% of rows with city "Paris" have "France"$/,
  );
  assert.match(
    await reasonOf(4, "days"),
    /^days is missing; >?99.9% of rows with paid "yes" have a value$/,
  );
});

Deno.test("a word among numbers is named, whatever the method", async () => {
  assert.equal(ranking.at(5).reason, 'quantity is "two", which is not a number');
  const forest = await rank(rows, { method: "iforest", ...NO_RULES });
  assert.equal(forest.at(5).column, "quantity");
  const judged = await rank(rows, { method: "iforest" });
  assert.deepEqual([judged.at(5).flag, judged.at(5).column], [true, "quantity"]);
});

Deno.test("every row's reason is about its blamed column, and quotes its own cell", () => {
  rows.forEach((record, row) => {
    const { column, reason } = ranking.at(row);
    const cell = record[column];
    const written = cell === null
      ? "missing"
      : typeof cell === "number"
      ? cell.toLocaleString("en")
      : `"${cell}"`;
    assert(reason.replace(" is ", " ").startsWith(`${column} ${written}`), reason);
  });
});

Deno.test("an explanation shares out the blame and the votes, and finds ordinary rows alike", async () => {
  const { cells, votes, neighbours } = await ranking.explain(1);
  for (const parts of [cells, votes]) {
    assert(Math.abs(sum(parts.map(({ share }) => share)) - 1) < 1e-6);
  }
  assert.deepEqual(
    votes.map(({ method }) => method),
    ranking.model.members.map(({ method }) => method),
  );
  const { column, observed, expected } = cells.toSorted((a, b) => b.share - a.share)[0];
  assert.deepEqual([column, observed], ["total", 400]);
  assert(expected.low >= 57 && expected.high <= 63);
  assert.equal(neighbours.length, 3);
  assert(neighbours.every((row) => rows[row].item === "lamp" && !ranking.flags[row]));
});

Deno.test("counts are those of the whole table, though the members see a sample", async () => {
  const many = Array.from(
    { length: 30_000 },
    (_, i) => ({ unit: i === 7 ? "ltire" : i % 3 ? "litre" : "gram" }),
  );
  const sampled = await rank(many, { method: "cells", ...NO_RULES });
  assert.equal(sampled.at(7).reason, 'unit "ltire" occurs once in 30,000 rows');
});

Deno.test("dates are quoted as dates", async () => {
  const day = (i) => new Date(Date.UTC(2025, 0, 1 + i)).toISOString().slice(0, 10);
  const dated = Array.from(
    { length: 200 },
    (_, i) => ({ due: i === 0 ? "1925-03-04" : day(i), n: i % 5 }),
  );
  assert.match(
    (await rank(dated, { ...QUICK, ...NO_RULES })).at(0).reason,
    /^due is 1925-03-04; most rows have 2025-01-\d\d to 2025-07-\d\d$/,
  );
});

Deno.test("a method with groups names the group to blame", async () => {
  const grouped = await rank(rows, {
    ...NO_RULES,
    method: "mivae",
    set: { "mivae.groups": "money:total+item", "mivae.steps": 100 },
  });
  assert.match(grouped.at(0).reason, /^total is 60,000.*\(in group money\)$/);
  assert.equal((await grouped.explain(0)).group, "money");
});
