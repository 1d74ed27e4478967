import assert from "node:assert/strict";
import { check, rowsOf } from "./support.ts";

const sale = (random) => ({
  shop: random.pick(["north", "south", "east"]),
  amount: +random.uniform(1, 900).toFixed(2),
  kg: +random.uniform(1, 90).toFixed(2),
});

Deno.test("later copies of a row, and later rows with an earlier key, are duplicates", () => {
  const rows = rowsOf(500, (random, row) => ({ id: `S-${1000 + row}`, ...sale(random) }));
  rows[100] = { ...rows[20] };
  rows[200].id = rows[30].id;
  const { cells, problems } = check(rows);
  assert.deepEqual(cells, [[100, null, "duplicate", null], [200, "id", "duplicate", null]]);
  assert.equal(problems[0].cells[0].reason, "the row repeats row 21");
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
