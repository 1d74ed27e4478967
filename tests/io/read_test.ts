import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { gzipSync } from "node:zlib";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import * as fc from "fast-check";
import { inspectTable } from "../../src/schema/inspect.ts";
import { readingOf, readTable, sampleTable, streamTable } from "../../src/io/read.ts";
import { writeTable } from "../../src/io/write.ts";
import {
  fixture,
  grid,
  readColumn,
  readText,
  scratch,
  SEEDED,
  seen,
  specsOf,
  times,
} from "./support.ts";

const LONG = 70_000;
const longCsv = (last: string) =>
  `n,x\n${times(LONG, (i) => `${i},${i % 97}`).join("\n")}\n${last}`;

Deno.test("a CSV column is numeric exactly where that loses nothing", async () => {
  const typeOf = async (...cells: string[]) => `${(await readColumn(cells)).schema.fields[0].type}`;
  assert.equal(await typeOf("1", "-2", ""), "Int32");
  assert.equal(await typeOf("1", "9007199254740993"), "Int64");
  assert.equal(await typeOf("1.50", "2.00"), "Float64");
  assert.equal(await typeOf("3.0", "0.30000000000000004"), "Float64");
  for (const odd of ["007", "n/a", "+1", "1.50", "1e3", " 2", "99999999999999999999"]) {
    assert.equal(await typeOf("1", odd), "Utf8", odd);
  }
});

Deno.test("whatever type it gets, a column gives its cells back as they were written", async () => {
  const cell = fc.oneof(
    fc.stringMatching(/^-?\d{1,3}(\.[05]{1,2})?$/),
    fc.stringMatching(/^-?\d{1,20}(\.\d{1,20})?$/),
    fc.double().map(String),
  );
  await fc.assert(
    fc.asyncProperty(fc.array(cell, { minLength: 1, maxLength: 3 }), async (cells) => {
      assert.deepEqual(grid(await readColumn(cells)).slice(1).map(([text]) => text), cells);
    }),
    SEEDED,
  );
});

Deno.test("the CSV and the Parquet fixture give the same roles and cells", async () => {
  const [csv, parquet] = await Promise.all(
    ["orders.csv", "orders.parquet"].map((f) => readTable(fixture(f))),
  );
  assert.equal(Object.keys(seen(csv)).length, 13);
  assert.deepEqual(seen(parquet), seen(csv));
  assert.deepEqual(seen(parquet, specsOf(csv)), seen(csv, specsOf(parquet)));
});

Deno.test("chunks share a schema, and a word on the last line is a stray among numbers", async () => {
  using folder = scratch();
  const path = folder.file("long.csv", longCsv(`${LONG},oops`));
  const chunks = await Array.fromAsync(streamTable(path));
  assert.equal(chunks.length, 2);
  assert.equal(`${chunks[0].schema}`, `${chunks[1].schema}`);
  assert.deepEqual(seen(chunks[1], specsOf(await readTable(path))).x.slice(-2), [
    (LONG - 1) % 97,
    "oops",
  ]);
});

Deno.test("a sample is even, seeded, and the same in every format", async () => {
  using folder = scratch();
  const csv = folder.file("long.csv", longCsv(""));
  await writeTable(folder.at("long.parquet"), streamTable(csv));
  const { table, rows, total } = await sampleTable(csv, 2000, 7);
  assert.deepEqual([total, new Set(rows).size], [LONG, 2000]);
  assert.deepEqual([...table.getChild("n")!], [...rows.toSorted()]);
  for (const share of [0.25, 0.5, 0.95]) {
    assert.ok(Math.abs(rows[2000 * share] / LONG - share) < 0.04);
  }
  assert.deepEqual((await sampleTable(folder.at("long.parquet"), 2000, 7)).rows, rows);
  assert.notDeepEqual((await sampleTable(csv, 2000, 8)).rows, rows);
  assert.deepEqual(specsOf(table).map(({ name }) => name), ["x"]);
});

Deno.test("an inspection counts over the whole file", async () => {
  using folder = scratch();
  const text = `a,b\n${
    times(LONG, (i) => `${i % 7 ? i % 5 : "NA"},${i === LONG - 1 ? "y" : "x"}`).join("\n")
  }`;
  const { rows, columns } = await inspectTable(folder.file("long.csv", text));
  assert.deepEqual([rows, columns[0].missing], [LONG, LONG / 7]);
  assert.equal(columns[1].role, "category");
});

Deno.test("JSON Lines: late keys, nesting, large integers and Python's NaN", async () => {
  const table = await readText(
    '{"id":9007199254740993,"at":{"x":1.5},"s":"}\\"NaN"}\r\n\n{"id":2,"at":{"x":NaN},"tags":[1]}',
  );
  assert.deepEqual(grid(table), [["id", "at.x", "s", "tags"], [
    "9007199254740993",
    "1.5",
    '}"NaN',
    null,
  ], ["2", null, null, "[1]"]]);
  assert.match(readingOf(table).notes[0], /not scored: "tags"/);
  assert.deepEqual(grid(await readText('[\n {"a": "007"},\n {"a": "8"}\n]')), [["a"], ["007"], [
    "8",
  ]]);
  await assert.rejects(readText('{"a":1}\n{"a":\n{"a":3}'), /line 2 does not hold/);
});

Deno.test("Arrow IPC is read as a file and as a stream", async () => {
  const table = tableFromArrays({ n: Int8Array.of(1, 2), label: ["a", "b"] });
  for (const form of ["file", "stream"] as const) {
    assert.deepEqual(grid(await readText(tableToIPC(table, form))), [["n", "label"], ["1", "a"], [
      "2",
      "b",
    ]]);
  }
});

Deno.test("what cannot be read gets a message with the way out", async () => {
  const parquet = await Deno.readFile(fixture("orders.parquet"));
  const cases: [string | Uint8Array, RegExp][] = [
    ["", /is empty/],
    ["PK\x03\x04....[Content_Types].xml", /damaged or cut short/],
    [Buffer.from("d0cf11e0a1b11ae1", "hex"), /damaged or cut short/],
    ["<!DOCTYPE html><p>Sign in", /HTML/],
    [parquet.subarray(0, 5000), /damaged or cut short/],
    [gzipSync(longCsv("")).subarray(0, 5000), /damaged or cut short/],
  ];
  for (const [content, message] of cases) {
    await assert.rejects(readText(content), { name: "OddrowError", message });
  }
  await assert.rejects(readTable("no such.csv"), /"no such.csv": there is no such file/);
});

Deno.test("reading stops when it is aborted", async () => {
  const signal = AbortSignal.abort();
  await assert.rejects(readTable(fixture("orders.csv"), { signal }), { name: "AbortError" });
});

Deno.test("rows wrapped in one JSON object are pointed out", async () => {
  const notesOf = async (text: string) => readingOf(await readText(text)).notes.join();
  assert.match(await notesOf('{"data": [{"a": 1}, {"a": 2}]}'), /one JSON object/);
  assert.match(await notesOf('{"a": {"0": 1, "1": 2}}'), /orient="records"/);
  assert.equal(await notesOf('{"a": 1}'), "");
});
