import assert from "node:assert/strict";
import { people } from "../../bench/duplicates/people.ts";
import { duplicatesIn, figuresOf } from "../../bench/duplicates/search.ts";
import { rank } from "../../mod.ts";
import { toTable } from "../../src/io/rows.ts";
import { differenceOf } from "../../src/rules/duplicates/compare.ts";
import { Random } from "../../src/stats/random.ts";
import { mean } from "../../src/stats/summary.ts";
import { check, rowsOf, word } from "./support.ts";

const sale = (random) => ({
  shop: random.pick(["north", "south", "east"]),
  amount: +random.uniform(1, 900).toFixed(2),
  kg: +random.uniform(1, 90).toFixed(2),
});

Deno.test("later copies of a row, and later rows with an earlier key, are duplicates", () => {
  const rows = rowsOf(500, (random, row) => ({ id: `S-${1000 + row}`, ...sale(random) }));
  rows[100] = { ...rows[20] };
  rows[200].id = rows[30].id;
  const { cells, found } = check(rows);
  assert.deepEqual(cells, [[100, null, "duplicate", null], [200, "id", "duplicate", null]]);
  assert.equal(found[0].reason, "the row repeats row 21");
});

Deno.test("a file that was appended twice is found without a key", () => {
  const rows = rowsOf(300, sale);
  assert.deepEqual(
    check([...rows, ...rows]).cells.map(([row]) => row),
    rows.map((_, row) => 300 + row),
  );
});

Deno.test("repeats that chance explains are no problem", () => {
  const answers = rowsOf(
    400,
    (random) =>
      Object.fromEntries(
        [..."abcdef"].map((
          name,
        ) => [name, random.pick(["no", "rarely", "often", "yes", "always"])]),
      ),
  );
  assert(new Set(answers.map((row) => JSON.stringify(row))).size < answers.length);
  assert.deepEqual(check(answers).cells, []);
  const phones = rowsOf(
    3000,
    (random) => ({
      phone: `${100 + random.integer(900)}-${100 + random.integer(900)}`,
      ...sale(random),
    }),
  );
  assert(new Set(phones.map(({ phone }) => phone)).size < phones.length);
  assert.deepEqual(check(phones).cells, []);
});

const reasonsIn = (rows) => duplicatesIn(toTable(rows)).map(({ row, reason }) => [row, reason]);

const firm = (random, row) => ({
  id: `F${1000 + row}`,
  firm: `${word(random)} ${random.pick(["Ltd", "GmbH", "& Sons"])}`,
  street: `${1 + random.integer(99)} ${word(random)} Lane`,
  town: random.pick(["Leeds", "Ulm", "Gent", "Graz"]),
  vat: String(10_000_000 + random.integer(89_000_000)),
});

Deno.test("a copy under a new ID, and a re-entry with slips, name the row that they repeat", () => {
  const rows = rowsOf(300, firm);
  Object.assign(rows[7], { firm: "Halvorsen Ltd", street: "4 Mill Lane" });
  rows[100] = { ...rows[20], id: "F1100" };
  rows[200] = { ...rows[7], id: "F1200", firm: "Halvrosen Ltd", street: "4 MILL LANE" };
  assert.deepEqual(reasonsIn(rows), [
    [100, "the row repeats row 21 under another id"],
    [
      200,
      'the row repeats row 8 under another id, with firm "Halvrosen Ltd" for "Halvorsen Ltd" and street "4 MILL LANE" for "4 Mill Lane"',
    ],
  ]);
});

Deno.test("re-entries are found in lists of people, whatever their columns", () => {
  const scores = [101, 102, 103, 104].map((seed) => {
    const { rows, persons } = people(480, seed);
    return figuresOf(duplicatesIn(toTable(rows)), persons).f1;
  });
  assert(mean(scores) >= 0.9, scores.join());
});

Deno.test("households, second visits and panels are no duplicates", () => {
  for (const seed of [101, 102, 103, 104]) {
    assert.deepEqual(
      reasonsIn(people(300, seed, 0).rows).filter(([, why]) => /repeats/.test(why)),
      [],
    );
  }
  const firms = rowsOf(150, firm).map(({ id: _, ...row }) => row);
  for (const yearsOf of [(at) => at % 5 === 0 ? 2 : 1, () => 2, () => 6]) {
    const random = new Random(2);
    const panel = firms.flatMap((row, at) =>
      Array.from({ length: yearsOf(at) }, (_, year) => (
        { ...row, year: 2015 + year, staff: 20 + at + random.integer(3) }
      ))
    );
    assert.deepEqual(reasonsIn(panel), []);
  }
});

Deno.test("a column that is named as an ID may not repeat even as often as random codes do", () => {
  const rowsWith = (name) =>
    rowsOf(1000, (random) => ({ [name]: `K${10_000 + random.integer(90_000)}`, ...sale(random) }));
  const repeats = 1000 - new Set(rowsWith("code").map(({ code }) => code)).size;
  assert(repeats > 0);
  assert.equal(reasonsIn(rowsWith("tag_id")).length, repeats);
  assert.deepEqual(reasonsIn(rowsWith("postcode")), []);
});

Deno.test("exact copies are counted even where chance explains them", async () => {
  const rows = rowsOf(60, (random) => ({ a: random.pick("xy"), b: random.pick("uvw") }));
  const { exactCopies, problems } = await rank(rows, { method: "hbos", workers: 0 });
  assert.deepEqual([exactCopies, problems], [60 - 6, []]);
});

Deno.test("two texts differ by a typo, are close, or are other values", () => {
  const differences = {
    typo: [["Jonathan", "Jonahtan"], ["O'Neil", "ONEIL"]],
    close: [["Unit A", "Unit B"], ["1984-03-07", "1984-07-03"], ["J.", "Julia"], ["4711", "4171"]],
    gap: [["", "Ulm"]],
    other: [["Maria", "Peter"], ["4711", "5820"], ["F", "M"]],
  };
  for (const [kind, pairs] of Object.entries(differences)) {
    for (const [a, b] of pairs) {
      assert.deepEqual([differenceOf(a, b), differenceOf(b, a)], [kind, kind], a);
    }
  }
});
