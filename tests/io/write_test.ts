import assert from "node:assert/strict";
import { makeVector, type Table, vectorFromArray } from "apache-arrow";
import * as fc from "fast-check";
import { writeAtomically } from "../../src/io/files/atomic.ts";
import { readTable } from "../../src/io/read.ts";
import { takeTableRows, toTable } from "../../src/io/rows.ts";
import { checkOutput, prependColumns, type WriteOptions, writeTable } from "../../src/io/write.ts";
import { fixture, grid, readText, scratch, SEEDED, seen } from "./support.ts";

const EXTENSIONS = ["csv", "parquet", "jsonl", "json", "arrow"];

async function written(name: string, table: Table, options?: WriteOptions) {
  using folder = scratch();
  await writeTable(folder.at(name), table, options);
  return await Deno.readTextFile(folder.at(name));
}

Deno.test("a CSV comes out as it went in", async () => {
  const text =
    'zip,id,price,n,note\n007,9007199254740993,1.50,n/a,"a ""b"",\nc"\n010,2,-2.00,3, é \n';
  assert.equal(await written("out.csv", await readText(text)), text);
  assert.deepEqual(JSON.parse(await written("out.json", await readText(text)))[0], {
    zip: "007",
    id: "9007199254740993",
    price: 1.5,
    n: "n/a",
    note: 'a "b",\nc',
  });
});

Deno.test("every format gives back what a model saw, also in chunks and with no rows", async () => {
  using folder = scratch();
  const table = await readTable(fixture("orders.csv"));
  for (const extension of EXTENSIONS) {
    const path = folder.at(`out.${extension}`);
    await writeTable(path, [table.slice(0, 1001), takeTableRows(table, []), table.slice(1001)]);
    assert.deepEqual(seen(await readTable(path)), seen(table), extension);
    await writeTable(path, takeTableRows(table, []));
    if (!extension.startsWith("json")) {
      assert.deepEqual(grid(await readTable(path)), [table.schema.names]);
    }
  }
});

Deno.test("any text survives CSV, JSON Lines and Arrow", async () => {
  using folder = scratch();
  const text = fc.string({
    unit: fc.oneof(
      fc.constantFrom(...'",;\n\r\t\\= '),
      fc.string({ unit: "grapheme", maxLength: 1 }),
    ),
    minLength: 1,
  }).filter(Boolean);
  await fc.assert(
    fc.asyncProperty(
      fc.array(text, { minLength: 1 }),
      fc.constantFrom("csv", "jsonl", "arrow"),
      async (cells, extension) => {
        const table = toTable(cells.map((cell) => ({ key: "k", cell })));
        await writeTable(folder.at(`out.${extension}`), table, { keepFormulas: true });
        assert.deepEqual(
          grid(await readTable(folder.at(`out.${extension}`), { header: 1 })),
          grid(table),
        );
      },
    ),
    SEEDED,
  );
});

Deno.test("formulas are neutralised in CSV, and numbers are not", async () => {
  const harmless = ["-5", "-1.5e3", "+7", "-$3", "-", "a=b"];
  const formulas = ["=1+1", "@SUM(A1)", "-2+3", "+cmd|x", " =A1"];
  const table = toTable([...harmless, ...formulas].map((cell) => ({ "=name": cell })));
  const lines = async (options?: WriteOptions) =>
    (await written("o.csv", table, options)).trimEnd().split("\n");
  assert.deepEqual(await lines(), ["'=name", ...harmless, ...formulas.map((cell) => `'${cell}`)]);
  assert.deepEqual(await lines({ keepFormulas: true }), ["=name", ...harmless, ...formulas]);
});

Deno.test("JSON spells out what a terminal would act on", async () => {
  assert.equal(
    await written("o.jsonl", toTable([{ x: "\x1b\x9b\u202e" }])),
    '{"x":"\\u001b\\u009b\\u202e"}\n',
  );
});

Deno.test("an input column with the name of an output column is kept", () => {
  const input = toTable([{ Score: "a", input_score: "b" }]);
  const table = prependColumns(input.concat(input), {
    score: makeVector(Float64Array.of(1, 2)),
    why: vectorFromArray(["x", null]),
  });
  assert.deepEqual(grid(table), [["score", "why", "input_Score_2", "input_score"], [
    "1",
    "x",
    "a",
    "b",
  ], ["2", null, "a", "b"]]);
});

Deno.test("a run that fails half way leaves the old file and nothing else", async () => {
  function* failing() {
    yield toTable([{ x: 1 }]);
    throw new RangeError("half way");
  }
  for (const extension of EXTENSIONS) {
    using folder = scratch();
    const path = folder.file(`out.${extension}`, "old");
    await assert.rejects(writeTable(path, failing()), RangeError);
    await assert.rejects(writeTable(path, toTable([{ x: 1 }]), { signal: AbortSignal.abort() }));
    await assert.rejects(writeTable(path, [toTable([{ x: 1 }]), toTable([{ y: 1 }])]), /Only some/);
    assert.deepEqual([folder.list(), await Deno.readTextFile(path)], [[`out.${extension}`], "old"]);
  }
});

Deno.test("an output is refused up front if it is an input under any name, or unwritable", async () => {
  using folder = scratch();
  const input = folder.file("in.csv", "a\n1");
  await Deno.link(input, folder.at("hard.csv"));
  await Deno.symlink(input, folder.at("soft.csv"));
  for (const name of ["in.csv", "hard.csv", "soft.csv"]) {
    assert.throws(() => checkOutput(folder.at(name), [input]), /it is an input/);
  }
  assert.throws(() => checkOutput(folder.at("new.parquet"), [folder.path]), /inside the input/);
  assert.throws(() => checkOutput(folder.at("out.docx")), /\.csv, .*\.parquet/);
  assert.throws(() => checkOutput(folder.at("nowhere/out.csv")), /no such file or folder/);
  checkOutput(folder.at("out.CSV"), [input]);
  assert.deepEqual(folder.list(), ["hard.csv", "in.csv", "soft.csv"]);
});

Deno.test("replacing a file keeps its link and its privacy", {
  ignore: Deno.build.os === "windows",
}, async () => {
  using folder = scratch();
  const path = folder.file("private", "old");
  await Deno.chmod(path, 0o600);
  await Deno.symlink(path, folder.at("link"));
  await writeAtomically(folder.at("link"), "new");
  assert.deepEqual([await Deno.readTextFile(path), (await Deno.stat(path)).mode! & 0o777], [
    "new",
    0o600,
  ]);
});
