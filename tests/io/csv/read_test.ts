import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { readingOf } from "../../../src/io/read.ts";
import { grid, readText, SEEDED, seen, times } from "../support.ts";

const ROWS = [
  ["city", "price", "day"],
  ...times(
    12,
    (i) => [["Köln", "Málaga", "Lyon"][i % 3], `${1000 + 37 * i}.5`, `2024-03-${10 + i}`],
  ),
];
const lines = (delimiter = ",", rows = ROWS) => rows.map((cells) => cells.join(delimiter));
const CLEAN = lines().join("\n");
const respelled = (spell: (cells: string[]) => string[]) =>
  lines(";", [ROWS[0], ...ROWS.slice(1).map(spell)]).join("\n");

const VARIANTS: Record<string, string | Uint8Array> = {
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16": Buffer.from(`\ufeff${CLEAN}`, "utf16le"),
  "big-endian UTF-16 without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
  "a Windows code page": Buffer.from(CLEAN, "latin1"),
  "decomposed accents": CLEAN.normalize("NFD"),
  "gzip in two members": Buffer.concat([gzipSync(CLEAN.slice(0, 50)), gzipSync(CLEAN.slice(50))]),
  "mixed line ends": lines().map((line, i) => line + ["\r", "\r\n", "\n"][i % 3]).join(""),
  "a sep= line": `sep=^\r\n${lines("^").join("\r\n")}`,
  "a title": `Sales, by city\nExported 2024-04-01\n\n${CLEAN}`,
  "a spreadsheet's padded title": `Sales,,\n,,\n${CLEAN}\n,,\n,,\n`,
  "blank rows": `\n\n${lines().join("\n\n")}\n   \n`,
  "trailing separators": lines().map((line) => `${line},,`).join("\n"),
  "trailing separators below the header only": lines().join(",\n").replace(",\n", "\n"),
  "spaces around cells": lines(" , ").join(" \n"),
  "spaces before quotes": lines('", "').map((line) => `"${line}"`).join("\n"),
  "German numbers and dates": respelled((
    [city, price, day],
  ) => [city, `${Number(price).toLocaleString("de")} €`, day.split("-").reverse().join(".")]),
  "American numbers and dates": respelled((
    [city, price, day],
  ) => [city, `$${Number(price).toLocaleString("en")}`, `3/${day.slice(8)}/24`]),
};

for (const [name, content] of Object.entries(VARIANTS)) {
  Deno.test(`a file with ${name} reads like its clean copy`, async () => {
    assert.deepEqual(seen(await readText(content)), seen(await readText(CLEAN)));
  });
}

Deno.test("the delimiter, the title and the header are found in any table", async () => {
  const word = fc.stringMatching(/^[g-m]{2,6}([,;|] ?[g-m]{2,6})?$/);
  const row = fc.tuple(
    fc.integer({ min: 1, max: 999 }).map(String),
    word,
    fc.integer().map((n) => `${n},5`),
  );
  const tables = fc.array(row, { minLength: 3, maxLength: 30 });
  const titles = fc.constantFrom("", "Report\n", "Report\n\nMarch 2024\n");
  await fc.assert(
    fc.asyncProperty(
      tables,
      fc.constantFrom(..."\t;|,"),
      titles,
      async (body, delimiter, title) => {
        const rows = [["count", "label", "amount"], ...body];
        const quoted = rows.map((cells) =>
          cells.map((cell) => cell.includes(delimiter) ? `"${cell}"` : cell)
        );
        assert.deepEqual(grid(await readText(title + lines(delimiter, quoted).join("\n"))), rows);
      },
    ),
    SEEDED,
  );
});

Deno.test("any bytes give a table or a message", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab12.,;"\\\n\r\t {}[é\0') });
  await fc.assert(
    fc.asyncProperty(fc.oneof(text, fc.uint8Array()), async (content) => {
      await readText(content).then(seen, (error) => assert.equal(error.cause?.name, "OddrowError"));
    }),
    SEEDED,
  );
});

Deno.test("a file without a header loses no row, and says so", async () => {
  const table = await readText(lines().slice(1).join("\n"));
  assert.deepEqual(grid(table), [["column_1", "column_2", "column_3"], ...ROWS.slice(1)]);
  assert.match(readingOf(table).notes[0], /--header 1/);
});

Deno.test("headers of every shape", async () => {
  const namesOf = async (text: string) => grid(await readText(text))[0];
  assert.deepEqual(await namesOf("a,,a,a_2\n1,2,3,4"), ["a", "column_2", "a_3", "a_2"]);
  assert.deepEqual(await namesOf("land,2021,2022\nDE,5,7\nFR,3,1"), ["land", "2021", "2022"]);
  assert.deepEqual(await namesOf("0,1,2\n.5,.1,.7\n.3,.9,.2"), ["0", "1", "2"]);
  assert.deepEqual(await namesOf(",x\n0,5\n1,7"), ["column_1", "x"]);
  assert.deepEqual(await namesOf("x,y\nr1,5,6\nr2,7,8\nr3,1,1"), ["column_1", "x", "y"]);
  assert.deepEqual(await namesOf("price\n1,5\n2,25\n3"), ["price"]);
});

Deno.test("options override each guess about the layout", async () => {
  const text = Buffer.from("a;b|c\n1;2|\xb3\n3;4|5", "latin1");
  const table = await readText(text, { delimiter: "|", encoding: "windows-1250", header: 2 });
  assert.deepEqual(grid(table), [["1;2", "ł"], ["3;4", "5"]]);
  assert.equal((await readText(CLEAN, { header: false })).numRows, ROWS.length);
  await assert.rejects(readText(CLEAN, { encoding: "klingon" }), { name: "UsageError" });
  await assert.rejects(readText(CLEAN, { header: 99 }), /no header on line 99/);
});

Deno.test("ragged rows are kept whole and reported with their lines", async () => {
  const table = await readText(`${CLEAN}\nOslo,5\n\nRome,1,200.5,2024-03-01\n`);
  assert.deepEqual(grid(table).slice(-2), [["Oslo", "5", null], ["Rome", "1", "200.5,2024-03-01"]]);
  assert.match(
    readingOf(table).notes.join("\n"),
    /too few cells \(line 14\).*\n.*too many cells \(line 16\)/,
  );
});

Deno.test("quotes escaped with backslashes are understood", async () => {
  assert.deepEqual(grid(await readText('a,b\n"say \\"hi\\", ok",1\n'))[1], ['say "hi", ok', "1"]);
  assert.deepEqual(grid(await readText('a,b\n"C:\\",1\n'))[1], ["C:\\", "1"]);
});

Deno.test("a code page that first shows after a megabyte is still noticed", async () => {
  const table = await readText(
    Buffer.from(`a,b\n${`${"x".repeat(999)},1\n`.repeat(1100)}Köln,2`, "latin1"),
  );
  assert.deepEqual(grid(table).at(-1), ["Köln", "2"]);
  assert.match(readingOf(table).notes[0], /"Köln".*--encoding/);
});

Deno.test("a few bytes of a code page in UTF-8 are read as such, with their lines", async () => {
  const content = Buffer.concat([Buffer.from(`${CLEAN}\n`), Buffer.from("Göße,1,é", "latin1")]);
  const table = await readText(content);
  assert.deepEqual(grid(table), [...ROWS, ["Göße", "1", "é"]]);
  assert.match(readingOf(table).notes[0], /^1 row with bytes that are not UTF-8 \(line 14\)/);
  await assert.rejects(readText(content, { encoding: "utf-8" }), /line 14 is not valid utf-8/);
});

Deno.test("tables past the limits are refused, and those within are read", async () => {
  await assert.rejects(readText(times(10_001, (i) => `c${i}`).join()), /more than 10,000 columns/);
  await assert.rejects(
    readText(`a,b\n1,2\n3,"${"x".repeat(2 ** 25 + 2 ** 21)}`),
    /line 3 is longer than 32 MB/,
  );
  const long = "x".repeat(3 * 2 ** 20);
  assert.ok(grid(await readText(`a,b\n1,${long}\n2,y`))[1][1] === long);
});
