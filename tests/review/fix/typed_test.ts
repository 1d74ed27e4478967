import assert from "node:assert/strict";
import * as arrow from "apache-arrow";
import { fix, fixFile } from "../../../src/api/fix.ts";
import { tableOf } from "../../../src/io/arrow/columns.ts";
import { openDatabase } from "../../../src/io/parquet/database.ts";
import {
  declaredFields,
  declaredSchema,
  declareFields,
  declareSchema,
} from "../../../src/io/parquet/arrow_schema.ts";
import { Footer } from "../../../src/io/parquet/footer.ts";
import { readTable } from "../../../src/io/read.ts";
import { writeTable } from "../../../src/io/write.ts";
import { grid, scratch, sql } from "../../io/support.ts";
import { correct } from "./support.ts";

/** For each column: its SQL type, its value, a new value, and a value that it cannot hold. */
const COLUMNS = {
  small: ["TINYINT", "1", "-128", "128"],
  big: ["UBIGINT", "1", "18446744073709551615", "1.5"],
  price: ["DECIMAL(9,2)", "1.50", "-1234567.89", "1.234"],
  ratio: ["FLOAT", "0.1", "0.25", "1,5"],
  sold: ["BOOLEAN", "true", "false", "maybe"],
  day: ["DATE", "2025-01-31", "1969-12-31", "01/02/2025"],
  seen: ["TIMESTAMP_NS", "2025-01-31 09:30:00", "2025-02-01 10:00:00.000000001", "soon"],
  clock: ["TIME", "09:30:00", "23:59:59.500", "25:00"],
};

Deno.test("Parquet keeps its types and its structs, and refuses what a type cannot hold", async () => {
  using folder = scratch();
  using database = await openDatabase();
  const query = async (sql) => (await database.connection.runAndReadAll(sql)).getRowsJson();
  const [input, output] = [folder.at("in.parquet"), folder.at("out.parquet")];
  const columns = Object.entries(COLUMNS);
  const values = columns.map(([name, [type, value]]) => `'${value}'::${type} AS ${name}`);
  await query(
    `COPY (SELECT range AS id, {'city': 'Bnon', 'zip': 5} AS place, [range] AS tags, ${values}
      FROM range(4)) TO '${input}'`,
  );
  const corrections = columns.map(([name, [, value, to]]) => correct(2, name, value, to));
  corrections.push(correct(2, "place.city", "Bnon", "Bonn"), correct(3, "place.zip", "5", ""));
  await fixFile(input, output, { corrections, anomalies: [0] });

  assert.deepEqual(await query(`DESCRIBE '${output}'`), await query(`DESCRIBE '${input}'`));
  const [names, , untouched, , last] = grid(await readTable(input));
  assert.deepEqual(grid(await readTable(output)), [
    names,
    untouched,
    ["2", "Bonn", "5", "[2]", ...columns.map(([, [, , to]]) => to)],
    last.with(2, null),
  ]);
  const table = await readTable(input);
  for (const [name, [, value, , misfit]] of columns) {
    await assert.rejects(
      fix(table, { corrections: [correct(0, name, value, misfit)] }),
      new RegExp(`"${name}" in row 1 takes .*, not "${misfit}"`),
    );
  }
});

Deno.test("Arrow keeps its dictionaries, with their order, and its wide offsets", async () => {
  using folder = scratch();
  const size = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8(), 7, true);
  const table = new arrow.Table({
    size: arrow.vectorFromArray(["small", "large", "smal", null], size),
    name: arrow.vectorFromArray(["a", "b", "c", "d"], new arrow.LargeUtf8()),
  });
  const input = folder.file("in.arrow", arrow.tableToIPC(table, "file"));
  await fixFile(input, folder.at("out.arrow"), {
    corrections: [
      correct(2, "size", "smal", "small"),
      correct(3, "size", "", "huge"),
      correct(3, "name", "d", "e"),
    ],
    anomalies: [0],
  });
  const fixed = arrow.tableFromIPC(Deno.readFileSync(folder.at("out.arrow")));
  assert.deepEqual(fixed.schema.fields.map(String), table.schema.fields.map(String));
  assert.deepEqual([...fixed.getChild("size")], ["large", "small", "huge"]);
  assert.deepEqual([...fixed.getChild("size").data[0].dictionary], [
    "small",
    "large",
    "smal",
    "huge",
  ]);
  assert.deepEqual([...fixed.getChild("name")], ["b", "c", "e"]);
});

Deno.test("a CSV column whose one word is corrected becomes numbers in another format", async () => {
  using folder = scratch();
  await fixFile(folder.file("in.csv", "id,n\n1,5\n2,six\n3,7\n"), folder.at("out.jsonl"), {
    corrections: [correct(1, "n", "six", "6")],
    anomalies: [2],
  });
  assert.equal(Deno.readTextFileSync(folder.at("out.jsonl")), '{"id":1,"n":5}\n{"id":2,"n":6}\n');
});

Deno.test("a file from pandas keeps its categories, and what pandas recorded", async () => {
  using folder = scratch();
  const [input, output] = [folder.at("in.parquet"), folder.at("out.parquet")];
  const city = arrow.vectorFromArray(
    ["Ulm", "Bonn"],
    new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8()),
  );
  const at = arrow.vectorFromArray([0, 0], new arrow.TimestampMicrosecond("Europe/Berlin"));
  const table = new arrow.Table({ city, at });
  await writeTable(input, table);
  const footer = await Footer.read(input);
  declareFields(footer, table.schema.fields);
  footer.addMetadata("pandas", "{}");
  await footer.write(input);

  const corrections = ["2025-06-01 12:00:00", "2025-06-01 12:00:00Z"]
    .map((to, row) => correct(row, "at", "1970-01-01 01:00:00+01:00", to));
  await fixFile(input, output, { corrections });
  const copy = await Footer.read(output);
  assert.deepEqual(declaredFields(copy).map(String), table.schema.fields.map(String));
  assert.equal(copy.metadata("pandas"), "{}");
  assert.deepEqual(grid(await readTable(output)).slice(1), [
    ["Ulm", "2025-06-01 12:00:00+02:00"],
    ["Bonn", "2025-06-01 14:00:00+02:00"],
  ]);
});

Deno.test("a JSON array becomes JSON Lines if the name asks for that", async () => {
  using folder = scratch();
  await fixFile(folder.file("in.json", '[{"a": 1}, {"a": 2}]'), folder.at("out.jsonl"), {
    anomalies: [0],
  });
  assert.equal(Deno.readTextFileSync(folder.at("out.jsonl")), '{"a":2}\n');
});

Deno.test("Parquet keeps a UUID within a struct or a list", async () => {
  using folder = scratch();
  const [input, output] = [folder.at("in.parquet"), folder.at("out.parquet")];
  const key = "'5f0c2a9e-1b7d-4c3a-8e21-0a1b2c3d4e5f'::UUID";
  await sql(
    `COPY (SELECT range AS n, {'key': ${key}} AS s, [${key}] AS l FROM range(2)) TO '${input}'`,
  );
  await fixFile(input, output, { anomalies: [1] });
  assert.deepEqual(await sql(`DESCRIBE '${output}'`), await sql(`DESCRIBE '${input}'`));
  assert.deepEqual(await sql(`FROM '${output}'`), await sql(`FROM '${input}' LIMIT 1`));
});

const RANGE_INDEX =
  '{"index_columns": [{"kind": "range", "name": "key", "start": 10, "stop": 16, ' +
  '"step": 2}], "columns": []}';

Deno.test("Parquet keeps its metadata where pyarrow looks for it, and the keys of a range index", async () => {
  using folder = scratch();
  const [input, output] = [folder.at("in.parquet"), folder.at("out.parquet")];
  await sql(`COPY (SELECT range AS month FROM range(3)) TO '${input}'`);
  const extension = new Map([["ARROW:extension:name", "pandas.period"]]);
  const metadata = new Map([["pandas", RANGE_INDEX], ["owner", "sales"]]);
  const footer = await Footer.read(input);
  const month = new arrow.Field("month", new arrow.Int64(), true, extension);
  declareSchema(footer, new arrow.Schema([month], metadata));
  metadata.forEach((value, key) => footer.addMetadata(key, value));
  await footer.write(input);

  await fixFile(input, output, { anomalies: [1] });
  const copy = await Footer.read(output);
  const schema = declaredSchema(copy);
  assert.deepEqual(schema.fields[0].metadata, extension);
  for (const kept of [schema.metadata, copy.allMetadata]) {
    assert.equal(kept.get("owner"), "sales");
    assert.deepEqual(JSON.parse(kept.get("pandas")).index_columns, ["key"]);
  }
  assert.deepEqual(await sql(`FROM '${output}'`), [["0", "10"], ["2", "14"]]);
});

Deno.test("Arrow stores a range index if rows are dropped, and allows gaps only where it makes one", async () => {
  using folder = scratch();
  const member = (name) => new arrow.Field(name, new arrow.Int32(), false);
  const points = arrow.vectorFromArray(
    [{ x: 1, y: 2 }, { x: 3, y: 4 }, { x: 5, y: 6 }],
    new arrow.Struct([member("x"), member("y")]),
  );
  const table = new arrow.Table({ at: points });
  table.schema.metadata.set("pandas", RANGE_INDEX);
  const [input, output] = [
    folder.file("in.arrow", arrow.tableToIPC(table)),
    folder.at("out.arrow"),
  ];
  await fixFile(input, output, { anomalies: [1] });
  const shorter = arrow.tableFromIPC(Deno.readFileSync(output));
  assert.deepEqual([...shorter.getChild("key")], [10n, 14n]);
  assert.deepEqual(JSON.parse(shorter.schema.metadata.get("pandas")).index_columns, ["key"]);

  await fixFile(input, output, { corrections: [correct(0, "at.y", "2", "")] });
  const { schema } = arrow.tableFromIPC(Deno.readFileSync(output));
  assert.deepEqual(schema.fields[0].type.children.map(({ nullable }) => nullable), [false, true]);
  assert.equal(schema.metadata.get("pandas"), RANGE_INDEX);
});

Deno.test("Parquet keeps the marks of a column of nulls, and of an older writer's instants", async () => {
  using folder = scratch();
  const [input, output] = [folder.at("in.parquet"), folder.at("out.parquet")];
  await sql(
    `COPY (SELECT NULL::INT AS a, NULL::INT AS b, '2025-01-31'::TIMESTAMP AS c) TO '${input}'`,
  );
  // In parquet.thrift, 2 is the schema, 6 a converted type, 10 a logical type and 11 its UNKNOWN.
  const footer = await Footer.read(input);
  const [a, b, c] = footer.root.get(2).items.slice(1).map(({ fields }) => fields);
  const unknown = { type: 12, fields: new Map([[11, { type: 12, fields: new Map() }]]) };
  for (const element of [a, b]) element.set(10, unknown).delete(6);
  c.delete(10);
  await footer.write(input);

  await fixFile(input, output, { corrections: [correct(0, "b", "", "5")] });
  const marks = "SELECT converted_type, logical_type FROM parquet_schema($1) OFFSET 1";
  const [before, after] = [await sql(marks, input), await sql(marks, output)];
  assert.deepEqual([after[0], after[2]], [before[0], before[2]]);
  assert.equal(grid(await readTable(output))[1][1], "5");
});

/** Writes a file of either format with one column and some metadata, and drops its second row. */
async function withoutSecondRow(format, name, metadata) {
  using folder = scratch();
  const [input, output, notes] = [folder.at(`in.${format}`), folder.at(`out.${format}`), []];
  const table = arrow.tableFromArrays({ [name]: Int32Array.of(1, 2, 3) });
  if (format === "arrow") {
    Object.entries(metadata).forEach((pair) => table.schema.metadata.set(...pair));
    Deno.writeFileSync(input, arrow.tableToIPC(table, "file"));
  } else {
    await writeTable(input, arrow.tableFromArrays({ n: Int32Array.of(1, 2, 3) }));
    const footer = await Footer.read(input);
    footer.rename([name]);
    Object.entries(metadata).forEach((pair) => footer.addMetadata(...pair));
    await footer.write(input);
  }
  await fixFile(input, output, { anomalies: [1], onNote: (note) => notes.push(note) });
  return { rows: grid(await readTable(output)), notes: notes.join("\n") };
}

for (const format of ["arrow", "parquet"]) {
  Deno.test(`${format} keeps an index that has a column's name, and a column without a name`, async () => {
    const { rows } = await withoutSecondRow(format, "key", { pandas: RANGE_INDEX });
    assert.deepEqual(rows, [["key", "__index_level_0__"], ["1", "10"], ["3", "14"]]);
    assert.deepEqual((await withoutSecondRow(format, "", {})).rows, [["column_1"], ["1"], ["3"]]);
  });

  Deno.test(`${format} tells of an unnamed index and of metadata that it cannot keep`, async () => {
    const pandas = RANGE_INDEX.replace('"key"', "null");
    const { notes } = await withoutSecondRow(format, "n", { pandas, raw: "\ufffd" });
    assert.match(notes, /number the copy's rows from 0.*\n.*not UTF-8.*"raw"/);
    const plain = pandas.replace(/10.*2/, '0, "stop": 3, "step": 1');
    assert.equal((await withoutSecondRow(format, "n", { pandas: plain })).notes, "");
  });
}

Deno.test("a value outside a Polars Enum is refused, since Polars would read it as null", async () => {
  using folder = scratch();
  const metadata = new Map([["_PL_ENUM_VALUES2", "5;Köln3;a;b3;Ulm"]]);
  const schema = new arrow.Schema([new arrow.Field("city", new arrow.Utf8(), true, metadata)]);
  const table = new arrow.Table({ city: arrow.vectorFromArray(["Ulm"], new arrow.Utf8()) });
  const parquet = folder.at("in.parquet");
  await writeTable(parquet, table);
  const footer = await Footer.read(parquet);
  declareSchema(footer, schema);
  await footer.write(parquet);
  metadata.forEach((value, key) => table.schema.fields[0].metadata.set(key, value));
  for (const input of [parquet, folder.file("in.arrow", arrow.tableToIPC(table))]) {
    const change = (to) =>
      fixFile(input, folder.at("out"), { corrections: [correct(0, "city", "Ulm", to)] });
    await change("Köln");
    await change("a;b");
    await assert.rejects(change("Bonn"), /takes the values of its Enum, not "Bonn"/);
  }
});

Deno.test("Arrow keeps columns that share a name but not a type", async () => {
  using folder = scratch();
  const { data: [{ children }] } = arrow.tableFromJSON([{ a: 1, b: true }, { a: 2, b: false }]);
  const field = ({ type }) => new arrow.Field("x", type, true);
  const table = tableOf(children.map((piece) => ({ field: field(piece), pieces: [piece] })));
  const output = folder.at("out.arrow");
  await fixFile(folder.file("in.arrow", arrow.tableToIPC(table)), output, { anomalies: [0] });
  assert.deepEqual(grid(await readTable(output)), [["x", "x_2"], ["2", "false"]]);
});
