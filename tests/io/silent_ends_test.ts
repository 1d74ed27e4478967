import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { Table, tableFromArrays, tableToIPC } from "apache-arrow";
import { checkOutput } from "../../src/io/output.ts";
import { readingOf, readTable } from "../../src/io/read.ts";
import { toTable } from "../../src/io/rows.ts";
import { serialise } from "../../src/model/envelope.ts";
import { grid, readText, scratch, writerFile } from "./support.ts";

const notesOf = async (content) => readingOf(await readText(content)).notes.join("\n");

Deno.test("an Arrow stream that is cut anywhere is refused or pointed out", async () => {
  const batches = [1, 2].flatMap((n) => tableFromArrays({ n: Int32Array.of(n, n) }).batches);
  const stream = tableToIPC(new Table(batches));
  assert.equal(await notesOf(stream), "");
  for (let length = 4; length < stream.length; length += 4) {
    const said = await notesOf(stream.subarray(0, length)).catch(({ message }) => message);
    assert.match(said, /cut short|no end marker/, `${length} bytes`);
  }
});

Deno.test("Arrow streams that follow each other are one table", async () => {
  const stream = (columns) => tableToIPC(tableFromArrays(columns));
  const [first, second] = [stream({ s: ["a"] }), stream({ s: ["b"] })];
  assert.deepEqual(grid(await readText(Buffer.concat([first, second]))), [["s"], ["a"], ["b"]]);
  await assert.rejects(readText(Buffer.concat([first, stream({ n: [1] })])), /different columns/);
});

Deno.test("valid Arrow of a type that cannot be read is not called damaged", async () => {
  const types = { int128: /128-bit integers/, list_view: /list views/, run_ends: /run-end/ };
  for (const [name, message] of Object.entries(types)) {
    await assert.rejects(readTable(writerFile(`types/${name}.arrow`)), message);
  }
});

Deno.test("a later member of a gzip file that is damaged at its start is an error", async () => {
  const [first, second] = [gzipSync("a,b\n1,2\n"), gzipSync("3,4\n")];
  await assert.rejects(readText(Buffer.concat([first, second.with(0, 7)])), /damaged/);
  await assert.rejects(readText(Buffer.concat([first, second.with(0, 0)])), /damaged/);
  assert.equal((await readText(Buffer.concat([first, second, Buffer.alloc(512)]))).numRows, 2);
});

Deno.test("a JSON array that is cut after a row is an error", async () => {
  await assert.rejects(readText('[{"a": 1},\n{"a": 2}'), /cut short.*not closed/);
});

Deno.test("JSON is read below and above comments and fences, with a note", async () => {
  const table = await readText('```json\n// [sic] {\n{"a": "#"}\n\ufeff{"a": "/,}",}\n```');
  assert.deepEqual(grid(table), [["a"], ["#"], ["/,}"]]);
  assert.match(readingOf(table).notes[0], /comment.*lines 1, 2, 5/);
});

Deno.test("nesting has a limit, and the message names it", async () => {
  const lists = (depth) => `{"a": 1}\n{"a": ${"[".repeat(depth - 1)}${"]".repeat(depth - 1)}}`;
  assert.equal((await readText(lists(100))).numRows, 2);
  await assert.rejects(readText(lists(101)), /line 2 is nested more than 100 levels/);
  await assert.rejects(readText('{"a":'.repeat(50_000)), /more than 100 levels/);
  const cycle = {};
  cycle.self = cycle;
  assert.throws(() => toTable([cycle]), /Row 1 is nested more than 100 levels/);
});

Deno.test("rows that two stray quotes join are pointed out, and an address is not", async () => {
  const csv = (middle) => `n,item,size\n1,nut,3\n${middle}\n5,bolt,4\n6,nail,2\n`;
  assert.match(await notesOf(csv('2,"pipe,4\n3,tube,5\n4,hose 5",6')), /look like rows \(line 3/);
  assert.equal(await notesOf(csv('2,"Main St, 4\nBonn",6')), "");
});

Deno.test("standard streams that cannot be asked, as on a Windows console, are no files", () => {
  using folder = scratch();
  const { fstatSync } = fs;
  fs.fstatSync = () => assert.fail("Incorrect function. (os error 1)");
  try {
    assert.doesNotThrow(() => checkOutput("-", ["-"]));
    assert.doesNotThrow(() => checkOutput(folder.at("out.csv"), ["-"]));
  } finally {
    fs.fstatSync = fstatSync;
  }
});

Deno.test("JSON rows that have run together are pointed out by their repeated keys", async () => {
  const notes = await notesOf('{"a": {"b": ":"}}\n{"a": 1, "b": 2, "a": 3, "b": 4}');
  assert.match(notes, /^1 row with a key that comes twice \(line 2\)/);
});

Deno.test("a model file is not taken for a table", async () => {
  await assert.rejects(readText(serialise({ a: 1 })), /is a model file, not a table/);
  assert.deepEqual(grid(await readText("ODDROW\r\nyes\r\n")), [["ODDROW"], ["yes"]]);
});
