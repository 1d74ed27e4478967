import assert from "node:assert/strict";
import { listTables, readTable, streamTable, writeTable } from "../../../mod.ts";
import { passwordOf, withoutPassword } from "../../../src/io/address.ts";
import { readCatalog } from "../../../src/io/database/open.ts";
import { oddrow } from "../../support/command.ts";
import { grid, scratch, sql } from "../support.ts";
import { POSTGRES, startPostgres } from "./support.ts";

const PASSWORD = "hunter2@/#x";

/** By column: its type in PostgreSQL, its type in DuckDB, and values that both can parse. */
const COLUMNS = {
  small: ["smallint", "SMALLINT", "-3", "32767"],
  big: ["bigint", "BIGINT", "9007199254740993", "-1"],
  single: ["real", "FLOAT", "0.1", "-Infinity"],
  double: ["float8", "DOUBLE", "0.30000000000000004", "NaN"],
  price: ["numeric(30, 2)", "DECIMAL(30, 2)", "-0.05", "1234567890123456789012345.60"],
  ok: ["boolean", "BOOLEAN", "true", "false"],
  name: ["varchar(9)", "VARCHAR", "Köln 🦆", ""],
  day: ["date", "DATE", "0044-03-15", "infinity"],
  clock: ["time", "TIME", "23:59:59.000001", "00:00:00"],
  local: ["timestamp", "TIMESTAMP", "1969-12-31 23:59:59.5", "2025-03-30 02:30:00"],
  instant: [
    "timestamptz",
    "TIMESTAMPTZ",
    "1900-01-01 00:00:00+00",
    "2025-03-30 02:30:00.123456-07",
  ],
  wait: ["interval", "INTERVAL", "1 year 2 months 3 days 04:05:06", "1 month"],
  uuid: [
    "uuid",
    "UUID",
    "00000000-0000-0000-0000-00000000002a",
    "ffffffff-0000-0000-0000-000000000000",
  ],
};

/** A query of two rows of {@link COLUMNS} and a row of nulls, with the types of one database. */
function allTypes(dialect: 0 | 1) {
  return [2, 3, 4].map((row) =>
    "SELECT " + Object.entries(COLUMNS).map(([name, column]) =>
      `${row in column ? `'${column[row]}'` : "NULL"}::${column[dialect]} AS "${name}"`
    ) + `, ARRAY[${row}, NULL]::int[] AS list`
  ).join(" UNION ALL ");
}

Deno.test("a password is found in an address however it is written, and taken out", () => {
  for (
    const [address, shown, password] of [
      ["postgres://ana:a%40b@host/db#t", "postgres://ana@host/db#t", "a@b"],
      ["postgresql://ana:a@b/c#d@host:5/db", "postgresql://ana@host:5/db", "a@b/c#d"],
      ["postgres://host:5/db?password=a&user=ana", "postgres://host:5/db?user=ana", "a"],
      ["postgres://host/db?user=ana&password=a#t", "postgres://host/db?user=ana#t", "a"],
      ["mysql://ana:a@host/db", "mysql://ana@host/db", "a"],
      ["postgres://ana@host:5/db", "postgres://ana@host:5/db", undefined],
    ]
  ) assert.deepEqual([withoutPassword(address), passwordOf(address)], [shown, password]);
  assert.equal(withoutPassword("C://a:b@c.csv"), "C://a:b@c.csv");
  assert.equal(
    withoutPassword("postgres://host/db?sslpassword=a&Password=b"),
    "postgres://host/db",
  );
});

Deno.test("an address of another form is refused without its password", async () => {
  for (
    const address of [
      "jdbc:postgresql://127.0.0.1/shop?user=ana&password=secret",
      "host=127.0.0.1 password = 'a secret'",
      "postgres:/ana:secret@127.0.0.1/shop",
      " postgres://ana:secret@127.0.0.1/shop",
    ]
  ) {
    await assert.rejects(
      readTable(address),
      ({ message }) => /^Cannot read(?!.*secret)/.test(message),
    );
  }
});

Deno.test(
  "PostgreSQL",
  { ...POSTGRES, sanitizeOps: false, sanitizeResources: false },
  async (t) => {
    await using server = await startPostgres(PASSWORD);
    using folder = scratch();
    const { address } = server;
    await server.sql(`
    CREATE TABLE kinds AS ${allTypes(0)};
    CREATE SCHEMA sales;
    CREATE TABLE shops (land text, number int, PRIMARY KEY (land, number));
    CREATE TABLE sales."Orders" (n int, l text, FOREIGN KEY (l, n) REFERENCES shops);
    CREATE TABLE long AS SELECT i, i % 7 + 0.5 AS x, i % 3 AS y FROM generate_series(1, 150000) AS i;`);

    await t.step(
      "a table is read as its Parquet export is, and can be written as one",
      async () => {
        await sql(`COPY (${allTypes(1)}) TO '${folder.at("export.parquet")}'`);
        const table = await readTable(address, { table: "kinds" });
        await writeTable(folder.at("copy.parquet"), table);
        for (const name of ["export.parquet", "copy.parquet"]) {
          const file = await readTable(folder.at(name));
          assert.deepEqual(grid(table), grid(file));
          assert.equal(`${table.schema.fields}`, `${file.schema.fields}`);
        }
      },
    );

    await t.step("numbers of any length, and types that Arrow lacks, keep their text", async () => {
      const query = `SELECT 1.234 AS a, 1e25 + 0.1 AS b, '[1,3)'::int4range AS c, 'x'::bytea AS d`;
      const table = await readTable(address, { query });
      assert.deepEqual(table.toArray().map((row) => row.toArray()), [
        [1.234, "10000000000000000000000000.1", "[1,3)", Uint8Array.of(120)],
      ]);
    });

    await t.step("tables and foreign keys are listed", async () => {
      assert.deepEqual(await listTables(address), ["kinds", "long", "sales.Orders", "shops"]);
      assert.deepEqual(grid(await readTable(`${address}#sales.orders`)), [["n", "l"]]);
      assert.deepEqual((await readCatalog(address)).foreignKeys, [
        {
          table: "sales.Orders",
          columns: ["l", "n"],
          parent: "shops",
          parentColumns: ["land", "number"],
        },
      ]);
    });

    await t.step("no query writes", async () => {
      await server.sql("CREATE SEQUENCE counter");
      for (
        const query of [
          "DELETE FROM kinds RETURNING *",
          "SELECT 1; COMMIT; DELETE FROM kinds",
          "WITH gone AS (DELETE FROM kinds RETURNING *) SELECT * FROM gone",
          "SELECT nextval('counter')",
        ]
      ) await assert.rejects(readTable(address, { query }), /the database reports/, query);
      assert.equal(await server.sql("SELECT count(*), nextval('counter') FROM kinds"), "3|1");
    });

    await t.step("a connection that drops, or a late failure, is an error", async () => {
      assert.equal((await readTable(`${address}#long`)).numRows, 150_000);
      await assert.rejects(async () => {
        for await (const _ of streamTable(`${address}#long`)) {
          await server.sql(
            "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'oddrow'",
          );
        }
      }, /connection was lost/);
      const query = "SELECT 1 / (9000 - i) FROM long";
      await assert.rejects(readTable(address, { query }), /division by zero/);
    });

    await t.step("a signal stops a query that has given no row yet", async () => {
      const options = { query: "SELECT pg_sleep(600)", signal: AbortSignal.timeout(500) };
      await assert.rejects(readTable(address, options), { name: "TimeoutError" });
    });

    await t.step("the password is in no message and no file", async () => {
      const wrong = address.replace("hunter2", "hunter3");
      await assert.rejects(
        readTable(wrong),
        ({ message }) => /authentication failed/.test(message) && !/hunter/.test(message),
      );
      const query = "SELECT * FROM long LIMIT 200";
      const { code, stdout, stderr } = await oddrow(
        [
          "scan",
          address,
          `--reference=${address}`,
          "--query",
          query,
          "--method",
          "knn",
          "--report",
          "r.html",
        ],
        { cwd: folder.path },
      );
      assert.equal(code, 0, stderr);
      assert.match(stderr, /200 rows .* postgres:\/\/ana@127/);
      assert.doesNotMatch(stdout + stderr + Deno.readTextFileSync(folder.at("r.html")), /hunter/);
    });

    await t.step("the password may come from PGPASSWORD or a password file", async () => {
      const args = ["inspect", `${withoutPassword(address)}#shops`];
      const file = folder.file("pgpass", `127.0.0.1:${server.port}:*:ana:${PASSWORD}\n`);
      Deno.chmodSync(file, 0o600);
      for (const env of [{ PGPASSWORD: PASSWORD }, { PGPASSFILE: file }]) {
        const { stdout, stderr } = await oddrow(args, { env });
        assert.match(stderr + stdout, /^postgres.*PostgreSQL, 0 rows/);
      }
      const { stderr } = await oddrow(args, { env: { PGPASSFILE: folder.at("none") } });
      assert.match(stderr, /asks for a password/);
    });
  },
);
