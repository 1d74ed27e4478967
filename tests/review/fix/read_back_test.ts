import assert from "node:assert/strict";
import * as arrow from "apache-arrow";
import { fixFile } from "../../../src/api/fix.ts";
import { columnsOf, tableOf } from "../../../src/io/arrow/columns.ts";
import { plainData } from "../../../src/io/arrow/gather.ts";
import { plainType } from "../../../src/io/arrow/plain_type.ts";
import { TableCells } from "../../../src/io/edit/cells.ts";
import { checkCopy } from "../../../src/io/edit/read_back.ts";
import { joinBytes } from "../../../src/io/files/source.ts";
import { writeParquet } from "../../../src/io/parquet/write.ts";
import { readingOf, readTable } from "../../../src/io/read.ts";
import { differenceOutsideTable } from "../../../src/io/workbook/edit/outside_table.ts";
import { Parts } from "../../../src/io/workbook/edit/parts.ts";
import { writeTable } from "../../../src/io/write.ts";
import { workbookBytes } from "../../../src/io/xlsx_write/workbook.ts";
import { Random } from "../../../src/stats/random.ts";
import { grid, scratch, sql } from "../../io/support.ts";
import { LEAVES, NESTINGS, newTexts, randomTable, randomType, storedRows } from "./arrow_tables.ts";
import { correct, fixedText } from "./support.ts";

const FORMATS = ["arrow", "parquet", "csv", "jsonl", "json", "xlsx"];

/** First every type, bare and in each nesting; then random ones. */
function* schemas(random, count) {
  yield LEAVES.map(([type]) => type);
  for (const nest of NESTINGS) yield LEAVES.map(([type]) => nest(() => type, random));
  for (let i = 0; i < count; i++) yield Array.from({ length: 6 }, () => randomType(random));
}

async function write(path, table) {
  if (path.endsWith(".arrow")) return Deno.writeFileSync(path, arrow.tableToIPC(table, "file"));
  if (!path.endsWith(".parquet")) return await writeTable(path, table);
  const columns = columnsOf(table).map(({ field, pieces }) => ({
    field: new arrow.Field(field.name, plainType(field.type), true),
    pieces: pieces.map(plainData),
  }));
  await writeParquet(path, ReadableStream.from([tableOf(columns)]), path);
}

/** Options that drop some rows, and correct or empty some cells of others; and the grid after them. */
function randomFix(random, [names, ...rows], texts) {
  const [corrections, anomalies] = [[], []];
  const after = rows.flatMap((cells, row) => {
    if (row > 0 && random.integer(4) === 0) return anomalies.push(row), [];
    return [cells.map((cell, column) => {
      if (column === 0 || random.integer(6) > 0) return cell;
      const text = random.pick([texts[column] ?? "", ""]);
      corrections.push(correct(row, names[column], cell ?? "", text));
      return text === (cell ?? "") ? cell : text || null;
    })];
  });
  return { options: { corrections, anomalies }, expected: [names, ...after] };
}

async function forEachFix(format, count, check, target = () => format) {
  using folder = scratch();
  const random = new Random(FORMATS.indexOf(format));
  for (const types of schemas(random, count)) {
    const [input, output] = [folder.at(`in.${format}`), folder.at(`out.${target(random)}`)];
    await write(input, randomTable(random, types));
    const texts = [undefined, ...types.flatMap(newTexts)];
    const before = grid(await readTable(input, { header: 1 }));
    const { options, expected } = randomFix(random, before, texts);
    await fixFile(input, output, { ...options, header: 1 });
    await check({ input, output, expected, names: before[0], ...options });
  }
}

/** The rows that stay, in the input and in the copy, with nothing where a cell was corrected. */
function untouched(before, after, { names, corrections, anomalies }) {
  const rows = [...before.keys()].filter((row) => !anomalies.includes(row));
  const edited = new Set(corrections.map(({ row, column }) => `${row} ${column}`));
  return [rows.map((row) => before[row]), after].map((all) =>
    all.map((cells, at) => cells.filter((_, i) => !edited.has(`${rows[at]} ${names[i]}`)))
  );
}

Deno.test("Arrow of any schema keeps its types, its metadata and the bytes of every other cell", () =>
  forEachFix("arrow", 60, async ({ input, output, expected, ...fix }) => {
    const [before, after] = [input, output].map((path) =>
      arrow.tableFromIPC(Deno.readFileSync(path))
    );
    const described = (
      { name, type, nullable, metadata },
    ) => [name, `${type}`, type.isOrdered, nullable, metadata, type.children?.map(described)];
    assert.deepEqual(after.schema.fields.map(described), before.schema.fields.map(described));
    assert.deepEqual(after.schema.metadata, before.schema.metadata);
    assert.deepEqual(...untouched(storedRows(before), storedRows(after), fix));
    assert.deepEqual(grid(await readTable(output)), expected);
  }));

Deno.test("Parquet of any schema keeps its types and every other cell", () =>
  forEachFix("parquet", 8, async ({ input, output, expected }) => {
    assert.deepEqual(await sql(`DESCRIBE '${output}'`), await sql(`DESCRIBE '${input}'`));
    assert.deepEqual(grid(await readTable(output)), expected);
  }));

for (const format of ["csv", "jsonl", "json", "xlsx"]) {
  Deno.test(`a table of any schema in ${format} keeps every other cell`, () =>
    forEachFix(format, 8, async ({ input, output, ...fix }) => {
      const [before, after] = await Promise.all(
        [input, output].map(async (path) => grid(await readTable(path, { header: 1 })).slice(1)),
      );
      assert.deepEqual(...untouched(before, after, fix));
      assert.deepEqual(after.map(([id]) => id), fix.expected.slice(1).map(([id]) => id));
    }));
}

for (const format of FORMATS.slice(1)) {
  Deno.test(`a table of any schema passes the check on its way from Arrow to ${format}`, () =>
    forEachFix("arrow", 4, async ({ output, expected }) => {
      const ids = grid(await readTable(output, { header: 1 })).map(([id]) => id);
      assert.deepEqual(ids, expected.map(([id]) => id));
    }, () => format));
}

Deno.test("the check names what differs in a copy of any format", async () => {
  using folder = scratch();
  const rows = [{ id: "A", n: 1.5 }, { id: "B", n: 2.5 }, { id: "C", n: 3.5 }];
  const edits = { cells: new Map([[2, new Map([[1, "9.5"]])]]), dropped: new Set([0]) };
  const right = [rows[1], { id: "C", n: 9.5 }];
  for (const ending of FORMATS) {
    const path = folder.at(`table.${ending}`);
    await writeTable(path, arrow.tableFromJSON(rows));
    const cells = new TableCells(await readTable(path));
    const { format } = readingOf(cells.table);
    const check = async (copy) => {
      await writeTable(path, arrow.tableFromJSON(copy));
      await checkCopy(path, { cells, edits, format, options: {}, converted: false });
    };
    await check(right);
    await assert.rejects(check(rows.slice(1)), /"n" in row 3 reads "3.5" in place of "9.5"/);
    await assert.rejects(check(right.with(0, { id: "B", n: 2.25 })), /"n" in row 2 reads "2.25"/);
    await assert.rejects(check(rows), /3 rows in place of 2/);
    await assert.rejects(check(right.map((row) => ({ ...row, x: 1 }))), /new column "x"/);
    await assert.rejects(check(right.map(({ id, n }) => ({ id, m: n }))), /"m"/);
    if (format !== "parquet" && format !== "arrow") continue;
    await assert.rejects(
      check(right.map(({ id, n }) => ({ id, n: `${n}` }))),
      /"n" of Float64 has become Utf8/,
    );
  }
});

Deno.test("a copy that would lose another cell is not written, and an older file stays", async () => {
  using folder = scratch();
  const input = folder.file("in.jsonl", '{"id":1,"a":"x"}\n{"id":2,"a":{"b":"kept"}}\n');
  const output = folder.file("out.jsonl", "older");
  await assert.rejects(
    fixFile(input, output, { corrections: [correct(1, "a", "", "y")], log: folder.at("log.csv") }),
    /nothing was written: "a.b" in row 2 reads nothing in place of "kept"/,
  );
  assert.deepEqual(folder.list(), ["in.jsonl", "out.jsonl"]);
  assert.equal(Deno.readTextFileSync(output), "older");
});

Deno.test("in JSON, a key with a dot is not taken for a member of an object", async () => {
  const text = '{"a.b":1,"a":{"b":2},"":5}\n{"a":{"b":4},"a.b":3,"":6}\n';
  for (const [column, value] of [["a.b", "3"], ["a.b_2", "4"], ["column_3", "6"]]) {
    const corrections = [correct(1, column, value, "9")];
    assert.equal(await fixedText(text, { corrections }), text.replace(value, "9"));
  }
});

Deno.test("the check of a workbook sees its other sheets, and the lines above its table", async () => {
  const bytes = async (blocks) => joinBytes(await Array.fromAsync(blocks));
  const sheet = (name) => ({
    name,
    chunks: [{ table: arrow.tableFromJSON([{ n: 71 }, { n: 72 }]) }],
  });
  const original = await bytes(workbookBytes([sheet("Data"), sheet("Other")]));
  const difference = async (index, from, header = 1) => {
    const parts = new Parts(original);
    parts.edit(`xl/worksheets/sheet${index}.xml`, (xml) => xml.replace(`>${from}<`, ">9<"));
    return differenceOutsideTable([original, await bytes(parts.archive())], "Data", header);
  };
  assert.equal(await difference(1, 71), undefined);
  assert.equal(await difference(1, 71, 2), 'cell A2 of the sheet "Data" has changed');
  assert.equal(await difference(2, 72), 'cell A3 of the sheet "Other" has changed');
});

Deno.test("another format may spell a value otherwise, but may not make a code a number", async () => {
  using folder = scratch();
  const cells = new TableCells(await readTable(folder.file("in.csv", "zip,n\n02134,1.50\n")));
  const edits = { cells: new Map(), dropped: new Set() };
  const check = (text) =>
    checkCopy(folder.file("copy", text), {
      cells,
      edits,
      format: "json",
      options: {},
      converted: true,
    });
  await check('{"zip":"02134","n":1.5}');
  await assert.rejects(check('{"zip":2134,"n":1.5}'), /reads "2134" in place of "02134"/);
  await fixFile(folder.file("lines.csv", 'a,b\n1,"two\r\nlines"\n'), folder.at("out.xlsx"));
});
