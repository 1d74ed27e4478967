import assert from "node:assert/strict";
import type { ColumnSpec } from "../../src/schema/spec.ts";
import { Random } from "../../src/stats/random.ts";
import { range } from "../../src/stats/summary.ts";
import { profileTable } from "../../src/schema/profile.ts";
import { toTable } from "../../src/io/rows.ts";
import { readColumn, readText, seen, specsOf, times } from "../io/support.ts";

const random = new Random(1);
const draw = (...choices: unknown[]) => times(300, () => random.pick(choices));

const ROLES: [what: string, role: string, cells: unknown[], name?: string][] = [
  ["zeros and ones", "number", draw(0, 1)],
  ["small integer codes", "number", draw(1, 2, 3, 4)],
  ["measurements that all differ", "number", times(300, () => random.normal())],
  ["sorted whole measurements that all differ", "number", times(300, (i) => i * i)],
  ["numbers with a common word", "number", times(300, (i) => i % 4 ? i % 50 : "refused")],
  ["a few numbers and a word", "number", [3, 9, 4, "oops", 7]],
  ["times of day", "number", times(300, (i) => `${i % 24}:30`)],
  ["a row counter", "id", times(300, (i) => i + 1)],
  ["a shuffled row counter", "id", [...random.shuffle(range(300))]],
  ["numbers named as an identifier", "id", times(300, () => random.integer(200)), "customerID"],
  ["64-bit keys", "id", times(300, (i) => 2n ** 62n + BigInt(i))],
  ["near-unique codes", "id", times(300, (i) => `K-${Math.min(i, 290)}`)],
  ["postcodes with leading zeros", "category", draw("01067", "10115", "80331")],
  ["keys that repeat", "category", times(300, (i) => 1 + i % 60), "product_id"],
  ["postcodes by their name", "category", draw(10115, 80331, 20095), "billing_zip"],
  ["postcodes by their look", "category", draw(10001, 10451, 11201, 19103, 94110, 15213)],
  ["round prices", "number", draw(100, 250, 400, 750, 995, 120)],
  ["years", "number", draw(2019, 2020, 2021, 2022, 2023, 2024)],
  ["ages at diagnosis", "number", times(300, (i) => 30 + i % 50), "age_at_diagnosis"],
  ["small steps named dx", "number", times(300, () => random.normal()), "dx"],
  ["diagnoses by their name", "category", draw("401.9", "250.00", "486"), "icd9"],
  ["diagnoses with leading zeros", "category", draw("401.9", "008.45", "486")],
  ["diagnoses with letters", "category", times(300, (i) => i % 99 ? `40${i % 9}.1` : "V58.61")],
  ["readings mostly below a limit", "number", times(300, (i) => i % 9 ? "<1.2" : 1.25 + i / 100)],
  ["readings mostly not detected", "number", times(300, (i) => i % 9 ? "ND" : 1.25 + i / 100)],
  ["two limits alone", "category", draw("<18", ">65")],
  ["readings, a third with remarks", "number", times(300, (i) => i % 3 ? i / 7 : `${i} (guess)`)],
  ["bands", "category", draw(1, 2, 3, "4+")],
  ["thousands of repeating labels", "category", times(9000, () => `shop ${random.integer(3000)}`)],
  ["long labels", "category", draw("Returned to sender by post", "Left with a neighbour nearby")],
  ["prose", "text", times(300, (i) => `The parcel came ${i} minutes late`)],
  ["dates", "datetime", times(300, (i) => `2024-01-${10 + i % 20}`)],
  ["one value", "ignored", draw("same", "")],
  ["no value", "ignored", draw("", "NA", "?")],
];

for (const [what, role, cells, name] of ROLES) {
  Deno.test(`a column of ${what} has the role ${role}`, async () => {
    assert.equal(profileTable(await readColumn(cells, {}, name))[0].role, role);
  });
}

Deno.test("missing markers depend on what the column holds", async () => {
  const cellsOf = async (cells: string[], missing?: string[]) =>
    seen(await readColumn([...cells, ...cells], { missing })).x.slice(0, cells.length);
  assert.deepEqual(await cellsOf(["1", "2", "n/a", "None", "-", "NULL"]), [
    1,
    2,
    null,
    null,
    null,
    null,
  ]);
  assert.deepEqual(await cellsOf(["mild", "none", "unknown", "NA"]), [
    "mild",
    "none",
    "unknown",
    null,
  ]);
  assert.deepEqual(await cellsOf(["DE", "ZA", "NA", "N/A"]), ["DE", "ZA", "NA", null]);
  assert.deepEqual(await cellsOf(["1.5", "2.5", "-999.0"], ["-999"]), [1.5, 2.5, null]);
});

Deno.test("a value below a limit counts as half of it, and a code keeps its zeros", async () => {
  assert.deepEqual(seen(await readColumn(["<1.2", "> 9", 2, 3, 4, 5])).x, [0.6, 9, 2, 3, 4, 5]);
  const codes = times(40, (i) => i % 2 ? "250.00" : "008.45");
  assert.deepEqual(seen(await readColumn(codes)).x, codes);
});

Deno.test("a key is seen to repeat in a table too large to count whole", () => {
  const keys = times(300_000, (i) => ({ product_id: i % 60_000, order_id: i }));
  assert.deepEqual(profileTable(toTable(keys)).map(({ role }) => role), ["category", "id"]);
});

Deno.test("a stated role wins, and a wrong name gets a suggestion", async () => {
  const table = await readText("zip,at,n\n10115,1700000000,1\n80331,1700000060,2\n");
  const roles = { zip: "category", at: "datetime", n: "ignored" } as const;
  const specs = profileTable(table, { roles }).slice(0, 2) as ColumnSpec[];
  assert.deepEqual(seen(table, specs), { zip: ["10115", "80331"], at: [1.7e12, 1.7e12 + 60_000] });
  assert.throws(() => profileTable(table, { roles: { zpi: "id" } }), /Did you mean "zip"/);
});

Deno.test("a large table is counted whole, and its one odd cell keeps a column in", () => {
  const rows = times(
    120_000,
    (i) => ({ x: i % 10 ? i % 7 : null, flag: i === 77 ? "b" : "a", one: 1 }),
  );
  const [x, flag, one] = profileTable(toTable(rows));
  assert.deepEqual([x.missing, flag.role, one.role, one.constant], [
    12_000,
    "category",
    "ignored",
    "number",
  ]);
});

Deno.test("one date on the last line settles the order of a whole column", async () => {
  for (const [last, first] of [["13/01/2024", "2024-02-01"], ["01/13/2024", "2024-01-02"]]) {
    const table = await readColumn([...times(70_000, (i) => `01/0${2 + i % 5}/2024`), last]);
    assert.equal(profileTable(table)[0].note, undefined);
    assert.equal(seen(table).x[0], Date.parse(first));
  }
});

Deno.test("two-digit years are found at either end", async () => {
  for (const spell of [(day: number) => `24/03/${day}`, (day: number) => `${day}/03/24`]) {
    assert.equal(
      seen(await readColumn(times(31, (i) => spell(i + 1)).map((d) => d.replace(/\b\d\b/, "0$&"))))
        .x[30],
      Date.parse("2024-03-31"),
    );
  }
});

Deno.test("an ambiguous column is read by a guess that names its flag", async () => {
  const dates = ["01/02/2024", "03/04/2024"];
  assert.match(profileTable(await readColumn(dates))[0].note!, /month first.*--date-order dmy/);
  assert.equal(seen(await readColumn(dates, { dateOrder: "dmy" })).x[0], Date.parse("2024-02-01"));
  const amounts = ["1,234", "5,678"];
  assert.match(profileTable(await readColumn(amounts))[0].note!, /as 1234.*--decimal comma/);
  assert.deepEqual(seen(await readColumn(amounts, { decimal: "," })).x, [1.234, 5.678]);
});

Deno.test("other columns settle an ambiguous one, but a single slip does not", async () => {
  assert.deepEqual(seen(await readText("a;b\n1.234;0,5\n5.678;1,25")).a, [1234, 5678]);
  const { x } = seen(await readColumn([...times(200, (i) => `1.${200 + i}`), "1,5"]));
  assert.deepEqual([x[0], x[200]], [1.2, "1,5"]);
});

Deno.test("numbers that share a unit are numbers, and another unit is invalid", async () => {
  const weights = times(40, (i) => `${i},5 kg`);
  assert.deepEqual(seen(await readColumn([...weights, "900 g"])).x.slice(-2), [39.5, "900 g"]);
  assert.deepEqual(seen(await readColumn(["1 day", "2 days", "14 days"])).x, [1, 2, 14]);
  assert.deepEqual(seen(await readColumn(["4G", "5G", "4G"])).x, ["4G", "5G", "4G"]);
});

Deno.test("numbers are dates where both their name and their range say so", async () => {
  const days = times(20, (i) => Date.UTC(2024, 0, 20 + i));
  const spellings = [
    (time: number) => time / 1000,
    (time: number) => time,
    (time: number) => 45_311 + (time - days[0]) / 86_400_000,
    (time: number) => new Date(time).toISOString().slice(0, 10).replaceAll("-", ""),
  ];
  for (const spell of spellings) {
    const cells = days.map((time) => spell(time));
    const table = await readColumn(cells, {}, "createdAt");
    assert.equal(profileTable(table)[0].role, "datetime");
    assert.deepEqual(seen(table).createdAt, days);
    const unnamed = await readColumn(cells, {}, "salary");
    const stated = specsOf(unnamed, { roles: { salary: "datetime" } });
    assert.deepEqual(seen(unnamed, stated).salary, days);
    assert.notEqual(profileTable(unnamed)[0].role, "datetime");
  }
  const roleOf = async (name) =>
    profileTable(await readColumn(times(20, (i) => 40_000 + i * i), {}, name))[0].role;
  for (const name of ["day", "Ship Day"]) assert.equal(await roleOf(name), "datetime", name);
  for (const name of ["response_time", "sales_per_day", "bbl/day", "second_of_day"]) {
    assert.equal(await roleOf(name), "number", name);
  }
});
