import assert from "node:assert/strict";
import { open } from "node:fs/promises";
import { fixFile, readTable } from "../../../mod.ts";
import { declaredFields } from "../../../src/io/parquet/arrow_schema.ts";
import { Footer } from "../../../src/io/parquet/footer.ts";
import { dictionaryOf, readChunk } from "../../../src/io/parquet/pages.ts";
import { grid, scratch, sql, times } from "../../io/support.ts";
import { correct } from "./support.ts";

const fixture = (name) => `${import.meta.dirname}/fixtures/parquet/${name}.parquet`;
const NARROW = fixture("narrow");

const storedTypes = (path) =>
  sql("SELECT name, type, type_length, logical_type, field_id FROM parquet_schema($1)", path)
    .then((rows) => rows.slice(4, -1).concat([rows.at(-1).at(-1)]));

async function categoriesOf(path, column) {
  const footer = await Footer.read(path);
  await using file = await open(path);
  const metadata = footer.rowGroups[0].chunks[footer.firstChunkOf(column)];
  return dictionaryOf(await readChunk(file, metadata)).map(String);
}

Deno.test("Parquet keeps its categories in their order, its narrow types and its field IDs", async () => {
  using folder = scratch();
  const [output, notes] = [folder.at("out.parquet"), []];
  const corrections = [["size", "", "huge"], ["half", "2", "0.25"], ["key", "", "new"]]
    .map((cell) => correct(2, ...cell));
  await fixFile(NARROW, output, { corrections, anomalies: [0], onNote: (n) => notes.push(n) });

  assert.deepEqual(await categoriesOf(output, 1), ["small", "unused", "large", "huge"]);
  assert(declaredFields(await Footer.read(output))[1].type.isOrdered);
  assert.deepEqual(await storedTypes(output), await storedTypes(NARROW));
  const [, second, , fourth] = await sql("FROM read_parquet($1)", NARROW);
  assert.deepEqual(await sql("FROM read_parquet($1)", output), [
    second,
    [second[0], "huge", 0.25, null, "new", "3"],
    fourth,
  ]);
  assert.deepEqual(notes.filter((note) => note.includes("copy")), []);
});

Deno.test("categories are found under every codec", async () => {
  using folder = scratch();
  for (const codec of ["none", "gzip", "brotli", "zstd", "lz4"]) {
    await fixFile(fixture(codec), folder.at("out.parquet"), { anomalies: [1] });
    assert.deepEqual(await categoriesOf(folder.at("out.parquet"), 0), ["small", "unused", "large"]);
  }
});

Deno.test("a new value that a narrow type cannot hold widens its column, with a note", async () => {
  using folder = scratch();
  const [output, notes] = [folder.at("out.parquet"), []];
  const corrections = [correct(2, "half", "2", "100000"), correct(2, "key", "", "longer")];
  await fixFile(NARROW, output, { corrections, onNote: (note) => notes.push(note) });
  assert.match(notes.at(-1), /wider type in the copy: "half", "key"\.$/);
  assert.deepEqual((await sql("SELECT half, key FROM read_parquet($1)", output))[2], [
    1e5,
    "longer",
  ]);
});

Deno.test("a long column of a narrow type keeps every value, over several row groups", async () => {
  using folder = scratch();
  const [input, output] = [folder.at("in.parquet"), folder.at("out.parquet")];
  const values = "CASE WHEN range % 7 > 0 THEN range::INT END";
  await sql(`COPY (SELECT ${values} AS t, range AS n FROM range(150000)) TO '${input}'`);
  // In parquet.thrift, 2 is the schema, 6 a converted type and 7 its TIME_MILLIS.
  const footer = await Footer.read(input);
  footer.root.get(2).items[1].fields.set(6, { type: 5, integer: 7n });
  await footer.write(input);

  await fixFile(input, output, { anomalies: times(10, (row) => row) });
  const copy = await Footer.read(output);
  assert(copy.rowGroups.length > 1);
  assert.equal(copy.storedTypes[0].narrow, "milliseconds");
  const lost = "SELECT count(*) FROM (FROM read_parquet($1) EXCEPT FROM read_parquet($2))";
  assert.deepEqual(await sql(lost, input, output), [["10"]]);
});

Deno.test("instants keep their nanoseconds without an Arrow schema", async () => {
  using folder = scratch();
  await fixFile(fixture("bare_nanoseconds"), folder.at("out.parquet"), { anomalies: [0] });
  assert.deepEqual(grid(await readTable(folder.at("out.parquet")))[1], [
    "1970-01-01 00:00:00.000000002Z",
  ]);
});

Deno.test("a copy is refused if it would lose what our reader does not see", async () => {
  using folder = scratch();
  const output = folder.at("out.parquet");
  await assert.rejects(fixFile(fixture("int96"), output), /"at" would lose its nanoseconds/);
  await assert.rejects(fixFile(fixture("cases"), output), /a member of "s" would be renamed/);
  assert.deepEqual(folder.list(), []);
  await fixFile(`${import.meta.dirname}/../../io/writers/spark.parquet`, output);
});
