import assert from "node:assert/strict";
import { fixFile, listTables, readTable, streamTable, UsageError } from "../../../mod.ts";
import { readCatalog } from "../../../src/io/database/open.ts";
import { readingOf } from "../../../src/io/reading.ts";
import { grid, scratch, seen } from "../support.ts";
import { duckDbFile, sqliteFile } from "./support.ts";

const typesOf = (table) => table.schema.fields.map(({ type }) => `${type}`);

const SHOP = `
  CREATE TABLE customers (id INTEGER PRIMARY KEY, name TEXT);
  CREATE TABLE "my ""orders""" (id INTEGER, customer INTEGER REFERENCES customers);
  CREATE VIEW named AS SELECT name FROM customers;
  INSERT INTO customers VALUES (1, 'Ana'), (2, 'Bo');
  INSERT INTO "my ""orders""" VALUES (7, 2);`;

for (const [kind, make] of Object.entries({ SQLite: sqliteFile, DuckDB: duckDbFile })) {
  Deno.test(`${kind}: a table is chosen by a flag, by #name or by a query`, async () => {
    using folder = scratch();
    const path = await make(folder.at("shop #1.data"), SHOP);
    assert.deepEqual(await listTables(path), ["customers", 'my "orders"', "named"]);
    const orders = [["id", "customer"], ["7", "2"]];
    assert.deepEqual(grid(await readTable(path, { table: 'MY "orders"' })), orders);
    assert.deepEqual(grid(await readTable(`${path}#my "orders"`, { table: "named" })), orders);
    assert.deepEqual(grid(await readTable(`${path}#named`)), [["name"], ["Ana"], ["Bo"]]);
    const query = "SELECT name, id * 2 AS twice FROM customers ORDER BY id DESC -- last first\n;";
    assert.deepEqual(grid(await readTable(path, { query })).slice(1), [["Bo", "4"], ["Ana", "2"]]);
    const none = await readTable(path, { query: "SELECT id, name, name FROM customers LIMIT 0" });
    assert.deepEqual([none.numRows, none.numCols], [0, 3]);

    await assert.rejects(readTable(path), /has 3 tables.*--table.*customers/);
    await assert.rejects(readTable(`${path}#custmers`), /Did you mean "customers"/);
    await assert.rejects(readTable(path, { table: "named", query }), UsageError);
    await assert.rejects(readTable(path, { query: "SELECT nope FROM named" }), /reports: .*nope/);
    assert.deepEqual((await readCatalog(path)).foreignKeys, [
      { table: 'my "orders"', columns: ["customer"], parent: "customers", parentColumns: ["id"] },
    ]);
  });

  Deno.test(`${kind}: nothing is written, to the database or beside it`, async () => {
    using folder = scratch();
    const path = await make(folder.at("shop.db"), SHOP);
    const before = Deno.readFileSync(path);
    for (
      const query of [
        "DELETE FROM customers RETURNING id",
        "SELECT 1; DROP VIEW named",
        `VACUUM INTO '${folder.at("copy")}'`,
        `COPY customers TO '${folder.at("copy")}'`,
      ]
    ) await assert.rejects(readTable(path, { query }), /Cannot read/, query);
    await assert.rejects(fixFile(`${path}#customers`, path), /it is an input/);
    assert.deepEqual([Deno.readFileSync(path), folder.list()], [before, ["shop.db"]]);

    await fixFile(`${path}#customers`, folder.at("clean.csv"), { anomalies: [0] });
    assert.equal(Deno.readTextFileSync(folder.at("clean.csv")), "id,name\n2,Bo\n");
  });

  Deno.test(`${kind}: a long table comes in chunks, and a late failure is an error`, async () => {
    using folder = scratch();
    const path = await make(
      folder.at("long.db"),
      `CREATE TABLE t AS WITH RECURSIVE n(i) AS (
         SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 300
       ) SELECT 300 * (a.i - 1) + b.i AS i FROM n a, n b ORDER BY 1;
       CREATE VIEW failing AS SELECT json(CASE WHEN i < 89000 THEN '1' ELSE '{' END) AS j FROM t`,
    );
    const chunks = await Array.fromAsync(streamTable(`${path}#t`));
    const values = chunks.flatMap((chunk) => Array.from(chunk.getChildAt(0), Number));
    assert(chunks.length > 1 && values.length === 90_000 && values.every((v, i) => v === i + 1));
    await assert.rejects(readTable(`${path}#failing`), /reports: .*JSON/i);
    Deno.truncateSync(path, Deno.statSync(path).size / 2);
    await assert.rejects(readTable(`${path}#t`), /Cannot read/);
  });
}

Deno.test("an SQLite column has the narrowest type that loses nothing", async () => {
  using folder = scratch();
  const table = await readTable(sqliteFile(
    folder.at("t.db"),
    `CREATE TABLE t (big INT, mixed NUMERIC, both_, word INT, ok BOOLEAN, zip TEXT, bytes, none);
     INSERT INTO t VALUES (9007199254740993, 1, 9007199254740993, 1.234, 1, '007', x'00ff', NULL),
       (NULL, 2.5, 0.5, 'n/a', 0, 'Köln', NULL, NULL)`,
  ));
  assert.deepEqual(typesOf(table).join(), "Int64,Float64,Utf8,Utf8,Bool,Utf8,Binary,Utf8");
  assert.deepEqual(grid(table).slice(1).map((row) => row.slice(0, 6)), [
    ["9007199254740993", "1", "9007199254740993", "1.234", "true", "007"],
    [null, "2.5", "0.5", "n/a", "false", "Köln"],
  ]);
  assert.deepEqual([...table.getChild("bytes").get(0)], [0, 255]);
  assert.equal(readingOf(table).table, "t");
});

Deno.test("a DuckDB table is read as its Parquet export is", async () => {
  using folder = scratch();
  const path = await duckDbFile(
    folder.at("t.duckdb"),
    `CREATE SCHEMA sales; CREATE TABLE sales.t AS SELECT i::INT AS i, (i / 8)::DECIMAL(9, 3) AS price,
       if(i % 5 = 0, NULL, i % 2 = 0) AS ok, DATE '2025-01-01' + i::INT AS day,
       TIMESTAMPTZ '2025-03-30 00:30:00.000001+02' + to_hours(i) AS seen,
       (['a', 'b'][i % 2 + 1])::ENUM('a', 'b') AS kind, {x: i % 7, y: 'k' || i % 3} AS point,
       [i, 1]::INT[2] AS pair, md5(i::TEXT)::UUID AS uuid, to_days(i::INT) AS wait
     FROM range(60) AS r(i); COPY sales.t TO '${folder.at("t.parquet")}'`,
  );
  const [table, exported] = [
    await readTable(`${path}#sales.t`),
    await readTable(folder.at("t.parquet")),
  ];
  assert.deepEqual(typesOf(table), typesOf(exported));
  assert.deepEqual([grid(table), seen(table)], [grid(exported), seen(exported)]);
});

Deno.test("a file that is no database has no tables, and says that it is read whole", async () => {
  using folder = scratch();
  const path = folder.file("ducks.csv", "species,DUCK\nteal,1\n");
  assert.deepEqual(await listTables(path), []);
  assert.match(readingOf(await readTable(path, { query: "SELECT 1" })).notes[0], /without --query/);
  await assert.rejects(readTable(`${path}#teal`), /is no database/);
});
