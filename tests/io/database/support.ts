import { existsSync, globSync } from "node:fs";
import { DatabaseSync } from "node:sqlite";
import { run } from "../../support/command.ts";
import { scratch } from "../support.ts";

/** Makes an SQLite file from statements, and from the records of some tables. */
export function sqliteFile(path: string, statements: string, tables = {}) {
  using database = new DatabaseSync(path);
  database.exec(`PRAGMA foreign_keys = OFF; BEGIN; ${statements}`);
  for (const [name, records] of Object.entries<object[]>(tables)) {
    const columns = Object.keys(records[0]);
    database.exec(`CREATE TABLE IF NOT EXISTS ${name} (${columns.map((c) => `"${c}"`)})`);
    const insert = database.prepare(`INSERT INTO ${name} VALUES (${columns.map(() => "?")})`);
    for (const record of records) {
      insert.run(...Object.values(record).map((cell) => typeof cell === "boolean" ? +cell : cell));
    }
  }
  database.exec("COMMIT");
  return path;
}

/** Makes a DuckDB file from statements. */
export async function duckDbFile(path: string, statements: string) {
  const { DuckDBInstance } = await import("@duckdb/node-api");
  const instance = await DuckDBInstance.create(path, { autoinstall_known_extensions: "false" });
  const connection = await instance.connect();
  await connection.run(statements);
  connection.closeSync();
  instance.closeSync();
  return path;
}

const PROGRAMS = globSync("/usr/lib/postgresql/*/bin").findLast((bin) =>
  existsSync(`${bin}/initdb`)
);

/** For the tests that need Debian's PostgreSQL. CI does not let them be skipped. */
export const POSTGRES = { ignore: PROGRAMS === undefined && !Deno.env.has("ODDROW_TEST_POSTGRES") };

/** Starts a server of the test's own, on a free port of loopback, with the user `ana`. */
export async function startPostgres(password: string) {
  const folder = scratch();
  // The server refuses to run as root.
  const owner = Deno.uid() === 0 ? { uid: 65534, gid: 65534 } : {};
  const control = async (program: string, ...args: string[]) => {
    const options = { ...owner, cwd: folder.path };
    const { code, stderr } = await run(`${PROGRAMS}/${program}`, ["-D", "data", ...args], options);
    if (code !== 0) throw new Error(`${program}: ${stderr}`);
  };
  folder.file("password", password);
  if (owner.uid) Deno.chownSync(folder.path, owner.uid, owner.gid);
  await control(
    "initdb",
    ..."-N -U ana -A scram-sha-256 --pwfile password -E UTF8 --no-locale".split(" "),
  );
  const probe = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const { port } = probe.addr;
  probe.close();
  const settings = `-h 127.0.0.1 -p ${port} -k '' -F -c timezone=Asia/Kolkata -c datestyle=German`;
  await control("pg_ctl", "start", "-w", "-l", "log", "-o", settings);
  return {
    port,
    address: `postgres://ana:${encodeURIComponent(password)}@127.0.0.1:${port}/postgres`,
    /** Runs statements with `psql`, and gives what they print. */
    async sql(statements: string) {
      const args = ["-XAtq", "-v", "ON_ERROR_STOP=1", `postgres://ana@127.0.0.1:${port}/postgres`];
      const options = {
        input: statements,
        env: { PGPASSWORD: password, PGCLIENTENCODING: "UTF8" },
      };
      const { code, stdout, stderr } = await run(`${PROGRAMS}/psql`, args, options);
      if (code !== 0) throw new Error(stderr);
      return stdout.trim();
    },
    async [Symbol.asyncDispose]() {
      await control("pg_ctl", "stop", "-m", "immediate");
      folder[Symbol.dispose]();
    },
  };
}
