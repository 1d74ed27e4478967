import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import * as XLSX from "@e965/xlsx";
import { strToU8, unzipSync, zipSync } from "fflate";
import { nonDataRows } from "../../../src/io/non_data/marks.ts";
import { listSheets, readingOf, readTable } from "../../../src/io/read.ts";
import { locateTable } from "../../../src/io/workbook/read.ts";
import { fixture, grid, readText, seen, times, writerFile } from "../support.ts";

const file = (name) => writerFile(`workbooks/${name}`);
const notesOf = (table) => readingOf(table).notes.join("\n");

function workbook(rows, bookType = "xlsx") {
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(rows), "Data");
  return XLSX.write(book, { type: "buffer", bookType });
}

for (const name of ["formats.xlsx", "formats_1904.xlsx", "formats.xls"]) {
  Deno.test(`${name} gives each cell by its number format, with every digit`, async () => {
    assert.deepEqual(grid(await readTable(file(name))), [
      ["zip", "share", "price", "day", "at", "clock", "paid", "city"],
      ["01067", "7.0%", "1234.50", "2024-02-01", "2024-02-01 09:30:15", "09:30:00", "TRUE", "Köln"],
      [
        "80331",
        "12.345%",
        "-0.125",
        "1999-12-31",
        "2024-02-02 00:00:00",
        "00:00:00",
        "FALSE",
        "007",
      ],
      ["00501", "100.0%", "3.00", "2024-02-29", null, "23:59:59", null, "a & <b>\nc"],
    ]);
  });
}

Deno.test("OpenDocument and binary workbooks are read", async () => {
  assert.deepEqual(grid(await readTable(file("plain.ods")))[1], [
    "1067",
    "2024-02-01",
    "2024-02-01 09:30:15",
    "TRUE",
  ]);
  assert.deepEqual(grid(await readText(workbook([["a"], [1.5]], "xlsb"))), [["a"], ["1.5"]]);
});

Deno.test("a report with a cover, a title, merged cells and totals reads like its CSV", async () => {
  const table = await readTable(file("report.xlsx"));
  const csv = await readText(
    [
      "Sales by region,,,,,",
      "",
      "region,Sales,,Costs,,ratio",
      ",Q1,Q2,Q1,Q2,",
      "North,5,10,15,20,0.5",
      "North,6,12,18,24,#DIV/0!",
      "North,7,14,21,28,#N/A",
      "South,9,18,27,36,2",
      "Total,27,54,81,108,",
    ].join("\n"),
  );
  assert.deepEqual(grid(csv)[0], [
    "region",
    "Sales Q1",
    "Sales Q2",
    "Costs Q1",
    "Costs Q2",
    "ratio",
  ]);
  assert.deepEqual(grid(table), grid(csv));
  assert.deepEqual(nonDataRows(table), [{ row: 4, kind: "totals" }]);
  assert.match(notesOf(table), /Read the sheet "Sales 2024".*--sheet with "Cover", "Lookup"/);
  const { rows, columns } = await locateTable(file("report.xlsx"), {});
  assert.deepEqual([[...rows], columns], [[4, 5, 6, 8, 9], [1, 2, 3, 4, 5, 6]]);
});

Deno.test("a sheet is chosen by its name or its place", async () => {
  const path = file("report.xlsx");
  assert.deepEqual((await listSheets(path)).map(({ hidden }) => hidden), [
    false,
    true,
    false,
    false,
  ]);
  assert.deepEqual(await listSheets(fixture("orders.csv")), []);
  for (const sheet of ["lookup", 2, "2"]) {
    assert.deepEqual(grid(await readTable(path, { sheet })), [["code", "name"], ["1", "one"]]);
  }
  assert.equal(grid(await readTable(path, { header: 4 }))[0][1], "Q1");
  await assert.rejects(readTable(path, { sheet: "Sales" }), /Did you mean "Sales 2024"/);
  await assert.rejects(readTable(path, { sheet: "Empty" }), /"Empty" is empty/);
});

Deno.test("formulas without a stored value are missing, not zero", async () => {
  const table = await readTable(file("uncalculated.xlsx"));
  assert.deepEqual(grid(table).slice(1), [["5400", "2024-02-01", null], [
    "135000",
    "2024-02-01",
    null,
  ]]);
  assert.match(notesOf(table), /No value is stored for 2 formulas/);
});

Deno.test("numbers keep their point beside text with decimal commas", async () => {
  const rows = times(30, (i) => [i === 9 ? "n/a" : 1.101 + i % 4, `${i % 4},5`]);
  const { a, b } = seen(await readText(workbook([["a", "b"], ...rows])));
  assert.deepEqual([a[0], b[0]], [1.101, 0.5]);
});

Deno.test("a large workbook gives the cells of its CSV, and can be stopped", async () => {
  const csv = await readTable(fixture("orders.csv"));
  const rows = grid(csv).slice(0, 1500);
  const bytes = workbook(rows.map((cells) => cells.map((c) => c && `${+c}` === c ? +c : c)));
  assert(bytes.length > 2 ** 19, "large enough for a worker");
  assert.deepEqual(grid(await readText(bytes)), rows);
  await assert.rejects(readText(bytes, { sheet: "Other" }), { name: "UsageError" });
  await assert.rejects(readText(bytes, { signal: AbortSignal.timeout(20) }), {
    name: "TimeoutError",
  });
});

Deno.test("a workbook that is too large, damaged or none at all is refused", async () => {
  const parts = unzipSync(workbook([["a", "b"], [1, 2]]));
  const stored = Buffer.from(zipSync(parts, { level: 0 }));
  const withSize = (zip, size) => {
    const copy = Buffer.from(zip);
    copy.writeUInt32LE(size, copy.lastIndexOf("xl/worksheets/sheet1.xml") - 22);
    return copy;
  };
  const ods = unzipSync(workbook([["a"], [1]], "ods"));
  const repeated = Buffer.from(ods["content.xml"]).toString()
    .replace("<table:table-row", '$& table:number-rows-repeated="99999999"');
  for (
    const [content, message] of [
      [withSize(stored, 2 ** 30), /more than 300 MB, which is the limit/],
      [withSize(zipSync(parts), 10), /damaged/],
      [stored.with(stored.indexOf("<v>2") + 3, 0x33), /sheet1.xml fails its checksum/],
      [zipSync({ ...ods, "content.xml": strToU8(repeated) }), /repeats cells/],
      [zipSync({ "table.csv": strToU8("a,b") }), /zip archive, not a workbook/],
    ]
  ) await assert.rejects(readText(content), message);
});

/** A workbook with the text of each part changed. */
function edited(bytes, change) {
  const parts = Object.entries(unzipSync(bytes));
  return zipSync(Object.fromEntries(
    parts.map(([path, part]) => [path, strToU8(change(Buffer.from(part).toString()))]),
  ));
}

Deno.test("character references past U+FFFF are read whole", async () => {
  for (const [bookType, bookSST] of [["xlsx", true], ["xlsx", false], ["ods"]]) {
    const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet([["name"], ["WIDE"]]), "WIDE");
    const table = await readText(edited(
      XLSX.write(book, { type: "buffer", bookType, bookSST }),
      (xml) => xml.replaceAll("WIDE", "&#134071;&#x1F600;&#21513;&#xe9;"),
    ));
    assert.deepEqual(grid(table)[1], ["𠮷😀吉é"]);
    if (bookType === "xlsx") assert.equal(readingOf(table).sheet, "𠮷😀吉é");
  }
});

Deno.test("a format with digits is no date, and a time may pass midnight", async () => {
  const cases = [
    [12345.5, "0.00e+00", "12345.5"],
    [12345.5, "##0.0e-0", "12345.5"],
    [7, "0.0 kg", "7.0"],
    [1, "h:mm", "24:00:00"],
    [1.0625, "h:mm", "25:30:00"],
    [-0.0625, "h:mm", "-01:30:00"],
    [0.5 / 86400, "mm:ss.0", "00:00:00.500"],
    [45323.5, "h:mm", "2024-02-01 12:00:00"],
  ];
  const rows = cases.map(([v, z]) => [{ t: "n", v, z }]);
  const table = await readText(workbook([["x"], ...rows]), { header: 1, allRows: true });
  assert.deepEqual(grid(table).slice(1).flat(), cases.map(([, , text]) => text));
});

Deno.test("OpenDocument's hidden sheets, column styles and signed times are followed", async () => {
  const row = (...cells) => `<table:table-row>${cells.join("")}</table:table-row>`;
  const cell = (type, key, value) =>
    `<table:table-cell office:value-type="${type}" office:${key}="${value}"><text:p>x</text:p></table:table-cell>`;
  const time = (value) => cell("time", "time-value", value);
  const rows = row(...["took", "at"].map((name) => cell("string", "string-value", name))) +
    row(time("-PT01H30M00S"), time("PT09H30M00.25S")) + row(time("PT37H00M00.5S"), time("-PT1H"));
  const content = `<office:document-content><office:automatic-styles>
    <style:style style:name="off" style:family="table"><style:table-properties table:display="false"/></style:style>
    <number:time-style style:name="N" number:truncate-on-overflow="false"><number:hours/></number:time-style>
    <style:style style:name="elapsed" style:family="table-cell" style:data-style-name="N"/>
    </office:automatic-styles><office:body><office:spreadsheet>
    <table:table table:name="Old" table:style-name="off">${rows}</table:table>
    <table:table table:name="New"><table:table-column table:default-cell-style-name="elapsed"/>${rows}</table:table>
    </office:spreadsheet></office:body></office:document-content>`;
  const table = await readText(
    edited(workbook([["a"]], "ods"), (xml) => xml.includes(":document-content") ? content : xml),
  );
  assert.equal(readingOf(table).sheet, "New");
  assert.deepEqual(grid(table).slice(1), [["-5400", "09:30:00.250"], ["133200.5", "-01:00:00"]]);
});
