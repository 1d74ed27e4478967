import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { oddrow } from "../support/command.ts";
import { fixture } from "../io/support.ts";
import { POSIX, shell } from "./shell.ts";

const EXPORT = Buffer.from(
  "Bericht\nStadt;Preis;Tag\nKöln;1.234;01.02.2024\nBonn;n/a;03.02.2024\nKöln;2.500;04.02.2024\n",
  "latin1",
);

Deno.test("inspect shows each guess beside its flag, and doubts as notes", POSIX, async () => {
  using sh = shell();
  sh.file("export", EXPORT);
  const { out } = await sh.run("oddrow inspect export");
  for (
    const line of [
      /^export: CSV, 3 rows and 3 columns\.$/m,
      /^--encoding +windows-1252$/m,
      /^--delimiter +semicolon$/m,
      /^--header +line 2$/m,
      /^--decimal +point$/m,
      /^--date-order +day first$/m,
      /^--missing +empty cells, "n\/a"$/m,
      /^Preis +number +1 +2 +1\.234 +numbers$/m,
      /^note: Nothing in column "Preis" .* use --decimal comma\.$/m,
    ]
  ) assert.match(out, line);
});

Deno.test("a flag overrides each guess, and the JSON report says so", POSIX, async () => {
  using sh = shell();
  sh.file("export", EXPORT);
  const flags = "--encoding cp1251 --delimiter semicolon --header 2 --decimal comma " +
    "--date-order mdy --missing n/a,Bonn --role Stadt=text";
  const { out } = await sh.run(`oddrow inspect - ${flags} --format json < export`);
  const { rows, encoding, header, notes, columns: [city, price, day] } = JSON.parse(out);
  assert.deepEqual([rows, encoding, header, notes], [3, "windows-1251", 2, []]);
  assert.deepEqual([city.name, city.role, city.missing, city.example], [
    "Stadt",
    "text",
    1,
    "Kцln",
  ]);
  assert.deepEqual([price.role, price.decimal, price.markers], ["number", ",", ["n/a"]]);
  assert.deepEqual([day.role, day.dateOrder], ["datetime", "mdy"]);
});

Deno.test("inspect knows a model by its content, and names a damaged workbook", POSIX, async () => {
  using sh = shell();
  await sh.fit();
  assert.match((await sh.run("oddrow inspect m")).out, /^An oddrow model.* 200 rows with iforest/);
  sh.file("book.xlsx", "PK\x03\x04");
  const { code, err } = await sh.run("oddrow inspect book.xlsx");
  assert.equal(code, 1);
  assert.match(err, /^error: .*damaged or cut short.*\n$/);
});

Deno.test("a permission that Parquet needs is named", async () => {
  const { stderr } = await oddrow(["inspect", fixture("orders.parquet")], { permissions: ["-R"] });
  assert.match(stderr, /^error: Cannot read .*: it requires ffi access.*--allow-ffi/);
});
