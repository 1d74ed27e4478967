import assert from "node:assert/strict";
import { readingOf, readTable, streamTable } from "../../../src/io/read.ts";
import { takeTableRows, toTable } from "../../../src/io/rows.ts";
import { writeTable } from "../../../src/io/write.ts";
import { fixture, grid, scratch, sql, times } from "../support.ts";

const VALUES = [
  "i % 2 = 0",
  "(i % 100)::TINYINT",
  "(i - 9)::INTEGER",
  "18446744073709551615::UBIGINT - i::UBIGINT",
  "(i / 7)::FLOAT",
  "i / 7",
  "(-i / 100)::DECIMAL(4, 2)",
  "(i / 8)::DECIMAL(18, 3)",
  "(-i * 1e20)::DECIMAL(38, 5)",
  "DATE '1969-12-01' + i::INTEGER",
  "TIME '01:02:03.5'",
  "TIMESTAMP '1950-01-01' + to_seconds(i)",
  "TIMESTAMP_NS '2024-01-01 00:00:00.123456789'",
  "TIMESTAMPTZ '2024-01-01 00:00:00+02'",
  "repeat('é', i % 20)",
  "'\\x00\\xFF'::BLOB",
  "md5(i::TEXT)::UUID",
  "to_days(i::INTEGER)",
  `'{"a": 1}'::JSON`,
  "range(i % 4)",
  "[[i::TEXT, NULL], NULL]",
  `[{'a"b': i}]`,
  "MAP {'k': i}",
];

Deno.test("every type and value survives reading, reordering and writing", async () => {
  using folder = scratch();
  const [input, output] = [folder.at("in.parquet"), folder.at("out.parquet")];
  const columns = VALUES.map((value, k) => `CASE WHEN i % 5 != 3 THEN ${value} END AS c${k}`);
  await sql(`COPY (SELECT i, ${columns} FROM range(2500) t(i)) TO $1`, input);
  await writeTable(output, takeTableRows(await readTable(input), times(2500, (i) => 2499 - i)));
  assert.deepEqual(
    await sql("DESCRIBE FROM read_parquet($1)", output),
    await sql("DESCRIBE FROM read_parquet($1)", input),
  );
  assert.deepEqual(
    await sql("FROM read_parquet($1)", output),
    await sql("FROM read_parquet($1) ORDER BY i DESC", input),
  );
});

Deno.test("every common codec is read, and structs are flattened with a note", async () => {
  using folder = scratch();
  for (const codec of ["uncompressed", "snappy", "gzip", "zstd", "brotli", "lz4_raw"]) {
    await sql(
      `COPY (SELECT {x: 1.50, y: {z: 'a'}} AS s) TO $1 (FORMAT parquet, COMPRESSION ${codec})`,
      folder.at(codec),
    );
    const table = await readTable(folder.at(codec));
    assert.deepEqual(grid(table), [["s.x", "s.y.z"], ["1.50", "a"]]);
    assert.match(readingOf(table).notes[0], /Structs are split.*"s"/);
  }
});

Deno.test("a folder of parts is one table, in order, with its partitions as columns", async () => {
  using folder = scratch();
  for (const [key, part] of [["007", 10], ["007", 2], ["12", 1]]) {
    await Deno.mkdir(folder.at(`shop=${key}`), { recursive: true });
    await writeTable(folder.at(`shop=${key}/part-${part}.parquet`), toTable([{ part }]));
  }
  folder.file("_SUCCESS", "");
  folder.file(".part-1.parquet.crc", "x");
  assert.deepEqual(grid(await readTable(folder.path)), [["part", "shop"], ["2", "007"], [
    "10",
    "007",
  ], ["1", "12"]]);
  assert.deepEqual(grid(await readTable(folder.at("shop=12/part-1.parquet"))), [["part"], ["1"]]);
  await Deno.mkdir(folder.at("_delta_log"));
  await assert.rejects(readTable(folder.path), /Delta.*Export it as plain Parquet/);
});

Deno.test("names of files and columns are never taken for patterns or SQL", async () => {
  using folder = scratch();
  await Deno.copyFile(fixture("orders.parquet"), folder.at("x1.parquet"));
  const column = `a"; DROP TABLE stage0; -- '$1`;
  const names = [
    "x[1].parquet",
    "é 'q'.PARQUET",
    ...Deno.build.os === "windows" ? [] : ["x*.parquet", "a\\[b].parquet"],
  ];
  for (const name of names) {
    await writeTable(folder.at(name), toTable([{ [column]: name }]));
    assert.deepEqual(grid(await readTable(folder.at(name))), [[column], [name]]);
  }
});

Deno.test("a streamed CSV gets numeric types from all of its rows", async () => {
  using folder = scratch();
  const csv = folder.file(
    "in.csv",
    `a,b,c,d\n${"1,1,1.50,1\n".repeat(66_000)}5000000000,n/a,2.25,007`,
  );
  await writeTable(folder.at("out.parquet"), streamTable(csv));
  const table = await readTable(folder.at("out.parquet"));
  assert.equal(table.schema.fields.map(({ type }) => type).join(), "Int64,Utf8,Float64,Utf8");
  assert.deepEqual(grid(table.slice(-1))[1], ["5000000000", "n/a", "2.25", "007"]);
});

Deno.test("inputs of different types share one output without loss", async () => {
  using folder = scratch();
  const chunks = [toTable([{ x: 2n ** 60n + 1n, y: 1 }]), toTable([{ y: "n/a", x: 0.5 }])];
  await writeTable(folder.at("out.parquet"), chunks);
  const [, first, second] = grid(await readTable(folder.at("out.parquet")));
  assert.deepEqual([first[0], ...second], ["1152921504606846977", "0.5", "n/a"]);
});
