import assert from "node:assert/strict";
import * as arrow from "apache-arrow";
import { rowFingerprints } from "../../../src/io/fingerprint.ts";
import { Footer } from "../../../src/io/parquet/footer.ts";
import { decodeStruct, encodeStruct } from "../../../src/io/parquet/thrift.ts";
import { readingOf, readTable, streamTable } from "../../../src/io/read.ts";
import { toTable } from "../../../src/io/rows.ts";
import { writeTable } from "../../../src/io/write.ts";
import { fixture, grid, scratch, sql, times, writerFile } from "../support.ts";

const { SECOND, MILLISECOND, MICROSECOND, NANOSECOND } = arrow.TimeUnit;
const ticks = (type, ...values) =>
  arrow.makeVector(arrow.makeData({ type, data: BigInt64Array.from(values) }));
const typesOf = (table) => table.schema.fields.map(({ name, type }) => `${name}: ${type}`);

Deno.test("zones, nanoseconds, durations and names by case are read as Arrow wrote them, and kept", async () => {
  using folder = scratch();
  const table = await readTable(writerFile("types/times.parquet"));
  await writeTable(folder.at("out.parquet"), table);
  for (const read of [table, await readTable(folder.at("out.parquet"))]) {
    assert.deepEqual(typesOf(read), [
      "at: Timestamp<NANOSECOND, Europe/Berlin>",
      "AT: Timestamp<MILLISECOND, +05:30>",
      "took: Duration<NANOSECOND>",
      "laps: List<Duration<SECOND>>",
    ]);
    assert.deepEqual(grid(read).slice(1), [
      ["2023-11-14 23:13:20.123456789+01:00", "1970-01-01 05:30:00.001+05:30", "1.5", "[60]"],
      ["2024-07-03 11:46:40+02:00", null, null, "[]"],
    ]);
  }
  const [[, zoned]] = await sql("DESCRIBE FROM read_parquet($1)", folder.at("out.parquet"));
  assert.equal(zoned, "TIMESTAMP WITH TIME ZONE");
});

Deno.test("rows with zones and durations keep the fingerprints of verdict file 1", async () => {
  const asHashed = toTable([{
    a: "2023-11-14 22:13:20.123456Z",
    b: "1970-01-01 00:00:00.001Z",
    c: "1500000000",
    d: "[60]",
  }]);
  const table = await readTable(writerFile("types/times.parquet"));
  assert.equal(rowFingerprints(table)(0), rowFingerprints(asHashed)(0));
});

Deno.test("parts and inputs in different units give the same seconds and instants", async () => {
  using folder = scratch();
  const part = (took, at, factor) =>
    new arrow.Table({
      took: ticks(new arrow.Duration(took), 90n * factor),
      at: ticks(new arrow.Timestamp(at, "Asia/Tokyo"), 60n * factor),
    });
  const parts = [part(SECOND, SECOND, 1n), part(NANOSECOND, NANOSECOND, 10n ** 9n)];
  parts.push(part(MILLISECOND, MILLISECOND, 1000n), part(MICROSECOND, MICROSECOND, 10n ** 6n));
  await Deno.mkdir(folder.at("parts"));
  for (const [i, table] of parts.entries()) {
    await writeTable(folder.at(`parts/${i}.parquet`), table);
  }
  await writeTable(folder.at("joined.parquet"), parts);
  for (const name of ["parts", "joined.parquet"]) {
    assert.deepEqual(
      grid(await readTable(folder.at(name))).slice(1),
      times(4, () => ["90", "1970-01-01 09:01:00+09:00"]),
    );
  }
});

Deno.test("geometry keeps its shapes and its reference system", async () => {
  using folder = scratch();
  const [input, output] = [folder.at("in.parquet"), folder.at("out.parquet")];
  const crs = `{"type":"ProjectedCRS","name":"it''s","id":{"authority":"EPSG","code":3857}}`;
  await sql(`COPY (SELECT st_setcrs('POINT(1.5 2)'::GEOMETRY, '${crs}') AS g) TO $1`, input);
  await writeTable(output, streamTable(input));
  const query = "SELECT typeof(g), st_astext(g) FROM read_parquet($1)";
  assert.deepEqual(await sql(query, output), await sql(query, input));
  assert.match(`${await sql(query, output)}`, /3857.*POINT \(1.5 2\)/);
});

Deno.test("a footer is written back byte for byte", async () => {
  for (
    const path of [
      fixture("orders.parquet"),
      ...["spark", "polars"].map((w) => writerFile(`${w}.parquet`)),
    ]
  ) {
    const footer = (await Deno.readFile(path)).subarray((await Footer.read(path)).start, -8);
    assert.deepEqual(encodeStruct(decodeStruct(footer)), footer);
  }
});

Deno.test("damage in a late row group or a late part is an error, not the end", async () => {
  using folder = scratch();
  const path = folder.at("2.parquet");
  const rows = "SELECT i, 'text' || i AS s FROM range(150000) t(i)";
  await sql(`COPY (${rows}) TO $1 (ROW_GROUP_SIZE 30000, COMPRESSION uncompressed)`, path);
  const query = "SELECT max(data_page_offset) FROM parquet_metadata($1)";
  const page = Number(await sql(query, path));
  const sound = await Deno.readFile(path);
  await Deno.writeFile(path, sound.slice().fill(255, page, page + 40));
  await assert.rejects(readTable(path), /damaged or cut short/);
  await Deno.writeFile(path, sound.with(sound.indexOf("x".charCodeAt(0), page + 500), 255));
  await assert.rejects(readTable(path), /damaged or cut short.*UTF8/);
  folder.file("1.parquet", sound);
  await assert.rejects(readTable(folder.path), /in 2\.parquet/);
});

Deno.test("only the folders inside a table are its columns", async () => {
  using folder = scratch();
  const root = folder.at("run=7/env=prod/table");
  for (const [city, run] of [["K%C3%B6ln", 1], ["__HIVE_DEFAULT_PARTITION__", 2]]) {
    await Deno.mkdir(`${root}/day=2024-01-0${run}/city=${city}`, { recursive: true });
    const part = `${root}/day=2024-01-0${run}/city=${city}/part`;
    await writeTable(part, toTable([run === 1 ? { run } : { late: "x", run }]), {
      format: "parquet",
    });
  }
  await Deno.writeTextFile(`${root}/more.csv`, "run\n3");
  const table = await readTable(root);
  assert.deepEqual(grid(table), [
    ["run", "late", "city", "day"],
    ["1", null, "Köln", "2024-01-01"],
    ["2", "x", null, "2024-01-02"],
  ]);
  assert.equal(typesOf(table)[3], "day: Date32<DAY>");
  assert.match(readingOf(table).notes[0], /Skipped 1 file other than Parquet: "more.csv"/);
});

Deno.test("rows of a kilobyte each are written within the limit on memory", async () => {
  using folder = scratch();
  const note = (i) => `${i} `.padEnd(1024, "abcdefg");
  const chunk = toTable(times(10_000, (i) => ({ note: note(i) })));
  await writeTable(folder.at("out.parquet"), times(7, () => chunk));
  const query = "SELECT count(*), min(length(note)) FROM read_parquet($1)";
  assert.equal(`${await sql(query, folder.at("out.parquet"))}`, "70000,1024");
});

Deno.test("a timestamp that overflowed in Spark's INT96 is read as Spark reads it", async () => {
  const table = await readTable(writerFile("types/int96.parquet"));
  assert.deepEqual([...table.getChild("at").data[0].values], [0n, 9_050_000_000_000_000_001n]);
});
