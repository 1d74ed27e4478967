import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { fixFile, readTable } from "../../mod.ts";
import { checkWritable } from "../../src/io/files/atomic.ts";
import { nonDataRows } from "../../src/io/non_data/marks.ts";
import { readingOf } from "../../src/io/reading.ts";
import { grid, scratch } from "./support.ts";

Deno.test("a folder of CSV files is one table, with its columns matched by name", async () => {
  using folder = scratch();
  folder.file("day10.csv.gz", gzipSync("city,price,tax\nUlm,5,1\n"));
  folder.file("day2.csv", Buffer.from("price,city\r\n4,Köln\r\n", "latin1"));
  folder.file("day1.csv", "city,price\nBonn,3\nGent,");
  for (const name of ["day3.csv", "_SUCCESS"]) folder.file(name, "");
  for (const name of ["notes.txt", "day1.verdicts.csv"]) folder.file(name, "a\nb\n");
  const table = await readTable(folder.path);
  assert.deepEqual(grid(table), [
    ["city", "price", "tax"],
    ["Bonn", "3", null],
    ["Gent", null, null],
    ["Köln", "4", null],
    ["Ulm", "5", "1"],
  ]);
  const { files, notes } = readingOf(table);
  assert.deepEqual(files.map(({ rows }) => rows), [2, 1, 1]);
  assert.match(notes.join("\n"), /3 files.*\n.*"notes.txt", "day3.csv"\.\n.*"tax".*\nday2.csv: /);
});

Deno.test("a pattern takes the files that match it, unless a file has that very name", async () => {
  using folder = scratch();
  for (const year of [2024, 2025]) {
    Deno.mkdirSync(folder.at(`year=${year}`));
    folder.file(`year=${year}/a.csv`, `k,v\nx,${year - 2000}\n`);
  }
  const pattern = folder.at("**/*.csv");
  assert.deepEqual(grid(await readTable(pattern)), [
    ["k", "v", "year"],
    ["x", "24", "2024"],
    ["x", "25", "2025"],
  ]);
  await fixFile(pattern, folder.at("clean.jsonl"), { anomalies: [0] });
  assert.equal((await readTable(folder.at("clean.jsonl"))).numRows, 1);
  assert.throws(() => checkWritable(folder.at("out.csv"), [pattern]), /matches the input/);
  await assert.rejects(readTable(folder.at("*.json")), /no file has that name or matches it/);

  folder.file("b1.csv", "k,v\nother,1\n");
  assert.equal(grid(await readTable(folder.file("b[1].csv", "k,v\nown,1\n")))[1][0], "own");
});

Deno.test("the totals below each file are found", async () => {
  using folder = scratch();
  for (const name of ["a.csv", "b.csv"]) {
    folder.file(name, "item,price\npen,1\nink,2\ncap,3\nnib,4\nTotal,10\n");
  }
  assert.deepEqual(nonDataRows(await readTable(folder.path)).map(({ row }) => row), [4, 9]);
});

Deno.test("files that are not parts of one table are refused by name", async () => {
  for (
    const [content, message] of [
      ["id,name\n1,Ana\n", /"a.csv" and "b.csv" do not have most of their columns/],
      ["id;price\n1;1.234\n", /different delimiters/],
      ['{"id": 1, "price": 2}\n', /different formats/],
      ["%PDF-1.7", /in "b.csv": it is a PDF/],
    ]
  ) {
    using folder = scratch();
    folder.file("a.csv", "id,price\n1,2\n");
    folder.file("b.csv", content);
    await assert.rejects(readTable(folder.path), message);
  }
});
