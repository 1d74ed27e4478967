import assert from "node:assert/strict";
import * as fc from "fast-check";
import { Random } from "../../../src/stats/random.ts";
import { range } from "../../../src/stats/summary.ts";
import { encode, fitEncoder } from "../../../src/encode/encoder.ts";
import type { Column } from "../../../src/schema/frame.ts";
import { formGroups, groupOfInputs, GROUPS_PATTERN } from "../../../src/tabular/mivae/groups.ts";

const ROWS = 200;
const random = new Random(1);
const draw = () => Float64Array.from({ length: ROWS }, () => random.normal());
const [money, size] = [draw(), draw()];

function near(name: string, source: Float64Array, sign = 1): Column {
  const values = source.map((value) => sign * value + 0.1 * random.normal());
  return { role: "number", name, values, invalid: new Map() };
}

function encoded(columns: Column[]) {
  const frame = { rows: ROWS, columns };
  return encode(fitEncoder(frame), frame);
}

const numbers = [
  near("price", money),
  near("weight", size),
  near("total", money, -1),
  near("w+h", size),
];
const data = encoded([
  ...numbers,
  { role: "datetime", name: "sent", values: draw().map((days) => days * 1e10), invalid: new Map() },
  {
    role: "category",
    name: "shop",
    codes: Int32Array.from(range(ROWS), (row) => row % 3),
    levels: ["a", "b", "c"],
  },
]);

async function columnsOf(spec: string, automatic: number, table = data) {
  const groups = await formGroups(table, spec, automatic, new Random(0));
  return groups.map((
    { name, fields },
  ) => [name, ...new Set(fields.map((i) => table.fields[i].name))]);
}

Deno.test("named groups come first, and the other columns are grouped for the user", async () => {
  assert.deepEqual(await columnsOf(" money : price + total; size:w+h+weight;", 1), [
    ["money", "price", "total"],
    ["size", "w+h", "weight"],
    ["sent+shop", "sent", "shop"],
  ]);
});

Deno.test("automatic groups keep together the columns that move together", async () => {
  assert.deepEqual(await columnsOf("", 2, encoded(numbers)), [
    ["price+total", "price", "total"],
    ["weight+w+h", "weight", "w+h"],
  ]);
});

Deno.test("every field is in one group, with the other fields and inputs of its column", async () => {
  assert.ok(data.fields.filter(({ name }) => name === "sent").length > 1);
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 9 }), async (count) => {
      const groups = await formGroups(data, "", count, new Random(count));
      assert.equal(groups.length, Math.min(count, 6));
      assert.deepEqual(
        Uint32Array.from(groups.flatMap(({ fields }) => fields)).sort(),
        range(data.fields.length),
      );
      const groupOf = groupOfInputs(data, groups);
      for (const fields of Map.groupBy(data.fields, ({ column }) => column).values()) {
        const found = fields.flatMap((
          { start, width },
        ) => [...groupOf.subarray(start, start + width)]);
        assert.equal(new Set(found).size, 1);
      }
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("a wrong group is refused with the way out", async () => {
  const refusals = {
    "money:price+totl": /"money" names "totl".*Did you mean "total"\?/,
    "a:price;b:price": /"price" is in groups "a" and "b"/,
    "a:price;a:total": /Two groups are named "a"/,
  };
  for (const [spec, message] of Object.entries(refusals)) {
    await assert.rejects(columnsOf(spec, 1), { name: "UsageError", message });
  }
});

Deno.test("the option takes named lists only", () => {
  for (const spec of ["", "a:x", "a:x+y;b:z;", "a b: c:d"]) assert.match(spec, GROUPS_PATTERN);
  for (const spec of ["x+y", "a:", ":x", "a:x;y"]) assert.doesNotMatch(spec, GROUPS_PATTERN);
});
