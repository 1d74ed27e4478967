import assert from "node:assert/strict";
import { makeTable } from "apache-arrow";
import { readFrame } from "../../src/schema/read_frame.ts";
import { readTable, streamTable } from "../../src/io/read.ts";
import { toTable } from "../../src/io/rows.ts";
import { readColumn, readText, scratch, seen, specsOf, times } from "../io/support.ts";

Deno.test("words and infinities are invalid, and NaN is missing", async () => {
  const { x } = seen(
    await readColumn([...times(200, (i) => i % 9), "oops", "-inf", "1e999", "NaN"]),
  );
  assert.deepEqual(x.slice(200), ["oops", "-inf", "1e999", null]);
  assert.deepEqual(seen(toTable([1, 2, Infinity, NaN].map((x) => ({ x })))).x, [
    1,
    2,
    "Infinity",
    null,
  ]);
});

Deno.test("a model of text reads a typed copy, and the other way round", async () => {
  const text = await readText(
    "ok,n,day,zip\nt,1,2024-01-31,01067\nF,,2024-02-01,10115\nyes,3,,01067",
  );
  const typed = toTable([
    { ok: true, n: 1, day: new Date("2024-01-31"), zip: 1067 },
    { ok: false, n: NaN, day: new Date("2024-02-01"), zip: 10115 },
    { ok: true, n: 3, day: null, zip: 1067 },
  ]);
  assert.deepEqual(seen(text).ok, ["true", "false", "true"]);
  assert.deepEqual(seen(typed, specsOf(text)), seen(text));
  assert.deepEqual(seen(text, specsOf(typed)), seen(typed));
});

Deno.test("zeros and ones stand in for truth values, both ways", async () => {
  const [digits, words] = await Promise.all([readColumn([0, 1]), readColumn(["False", "True"])]);
  assert.deepEqual(seen(words, specsOf(digits)).x, [0, 1]);
  assert.deepEqual(seen(digits, specsOf(words)).x, ["false", "true"]);
});

Deno.test("float32 cells are the decimals that they stand for", () => {
  assert.deepEqual(seen(makeTable({ x: Float32Array.of(0.1, 452.74, 1e-7) })).x, [
    0.1,
    452.74,
    1e-7,
  ]);
});

Deno.test("a file is read by its own spelling, and by the model's where it shows none", async () => {
  const german = specsOf(await readColumn(["1.234,5", "2,5"]));
  assert.deepEqual(seen(await readColumn(["1,234.5", "1,000"]), german).x, [1234.5, 1000]);
  assert.deepEqual(seen(await readColumn(["1.000"]), german).x, [1000]);
  const british = specsOf(await readColumn(["31/01/2024", "01/02/2024"]));
  assert.deepEqual(seen(await readColumn(["01/02/2024"]), british).x, [Date.parse("2024-02-01")]);
  assert.equal(
    seen(await readColumn(["01/02/2024", "01/31/2024"]), british).x[0],
    Date.parse("2024-01-02"),
  );
});

Deno.test("dates that neither the file nor the model settles are refused", async () => {
  const iso = specsOf(await readColumn(["2024-01-31", "2024-02-01"]));
  const table = await readColumn(["01/02/2024"]);
  assert.throws(
    () => readFrame(table, iso),
    /"01\/02\/2024" can be read in two ways.*--date-order/,
  );
  assert.deepEqual(seen(await readColumn(["01/02/2024"], { dateOrder: "dmy" }), iso).x, [
    Date.parse("2024-02-01"),
  ]);
});

Deno.test("a late chunk that shows the earlier ones were misread is an error", async () => {
  using folder = scratch();
  const british = specsOf(await readColumn(["31/01/2024", "01/02/2024"]));
  const path = folder.file("late.csv", `x\n${"01/02/2024\n".repeat(66_000)}01/31/2024\n`);
  const [first, last] = await Array.fromAsync(streamTable(path));
  readFrame(first, british);
  assert.throws(() => readFrame(last, british), /spelled differently.*--date-order/);
  assert.equal(seen(await readTable(path), british).x[0], Date.parse("2024-01-02"));
});

Deno.test("a column that is absent, or holds something else, is named", async () => {
  const specs = specsOf(toTable([{ price: 1.5 }, { price: 2.5 }]));
  assert.throws(
    () => readFrame(toTable([{ prices: 1 }]), specs),
    /lacks the column "price".*"prices"/,
  );
  const words = await readColumn(times(30, () => "cheap"), {}, "price");
  assert.throws(() => readFrame(words, specs), /"price" should hold numbers, but holds "cheap"/);
});

Deno.test("columns are found despite case and spacing, unless two would fit", () => {
  const specs = specsOf(toTable([{ unit_price: 1.5 }, { unit_price: 2.5 }]));
  assert.deepEqual(seen(toTable([{ "Unit Price": 3 }]), specs), { unit_price: [3] });
  assert.deepEqual(seen(toTable([{ UnitPrice: 3, unit_price: 4 }]), specs), { unit_price: [4] });
  assert.throws(() => seen(toTable([{ UnitPrice: 3, UNIT_PRICE: 4 }]), specs), /lacks/);
  assert.throws(() => seen(toTable([{ "unit_price €": 3 }]), specs), /lacks/);
});

Deno.test("a chunk that holds only a column's usual word is read", async () => {
  const table = await readColumn(times(100, (i) => i < 70 ? i * i : "refused"));
  assert.deepEqual(seen(table.slice(70), specsOf(table)).x, times(30, () => "refused"));
});
