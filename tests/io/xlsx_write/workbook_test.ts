import assert from "node:assert/strict";
import * as XLSX from "@e965/xlsx";
import { tableFromArrays } from "apache-arrow";
import { strFromU8, unzipSync } from "fflate";
import { readTable, streamTable } from "../../../src/io/read.ts";
import { writeTable } from "../../../src/io/write.ts";
import { SHEET_ROWS } from "../../../src/io/xlsx_write/limits.ts";
import { grid, scratch } from "../support.ts";

const CSV = `ref,zip,total,day,at,note
12345678901234567890,02134,1.50,2025-01-31,2025-01-31 09:30:00,=1+1
2,10001,n/a,1899-01-01,2025-02-01 00:00:00," <b>&""x"" "
3,10002,-7,2025-02-02,,"_x0041_ \u0001\u{1f600}
@SUM(A1)"
`;

Deno.test("a workbook reads back as its table, with numbers and dates typed and no formula", async () => {
  using folder = scratch();
  const [input, output] = [folder.file("in.csv", CSV), folder.at("out.xlsx")];
  for (const chunks of [await readTable(input), streamTable(input)]) {
    await writeTable(output, chunks);
    assert.deepEqual(grid(await readTable(output)), grid(await readTable(input)));
    const bytes = Deno.readFileSync(output);
    const sheet = XLSX.read(bytes).Sheets.Rows;
    const types = (row) => [..."ABCDF"].map((column) => sheet[column + row].t).join("");
    assert.deepEqual([types(2), types(3)], ["ssnns", "nssss"]);
    assert(!/<f[ >]/.test(strFromU8(unzipSync(bytes)["xl/worksheets/sheet1.xml"])));
  }
});

Deno.test("what a sheet cannot hold is refused, and leaves no file", async () => {
  using folder = scratch();
  const write = (columns) => writeTable(folder.at("out.xlsx"), tableFromArrays(columns));
  await assert.rejects(write({ n: new Int8Array(SHEET_ROWS + 1) }), /holds 1,048,575 rows/);
  await assert.rejects(write({ note: ["x".repeat(40_000)] }), /32,767 characters/);
  assert.deepEqual(folder.list(), []);
});
