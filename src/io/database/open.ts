import { OddrowError } from "../../errors.ts";
import { fileFailure } from "../files/failures.ts";
import { openSource, startsWith } from "../files/source.ts";
import { locate } from "../location.ts";
import type { Database, ForeignKey, TableName } from "./database.ts";

/** The kind of database that starts with these bytes, if any does. */
export function databaseFormat(head: Uint8Array): "sqlite" | "duckdb" | undefined {
  if (startsWith(head, "SQLite format 3\0")) return "sqlite";
  // After a checksum and this mark comes a small version number, which text cannot hold.
  return startsWith(head.subarray(8), "DUCK") && head[19] === 0 ? "duckdb" : undefined;
}

/** Opens a database file. Each driver is loaded only when it is needed. */
export async function openDatabaseFile(
  format: "sqlite" | "duckdb",
  path: string,
): Promise<Database> {
  return format === "sqlite"
    ? (await import("./sqlite.ts")).openSqlite(path)
    : await (await import("./duckdb.ts")).openDuckDb(path);
}

/** Connects to the server at an address. */
export async function openServer(address: string, signal?: AbortSignal): Promise<Database> {
  if (!/^postgres(ql)?(\+\w+)?:/i.test(address)) {
    throw new OddrowError("Only addresses that start with postgres:// are read. Export a file.");
  }
  return await (await import("./postgres/postgres.ts")).openPostgres(address, signal);
}

/** What a database declares. */
export interface Catalog {
  readonly tables: readonly TableName[];
  readonly foreignKeys: readonly ForeignKey[];
}

/** The catalog of the database that `input` names or is a table of; undefined for any other input. */
export async function readCatalog(
  input: string,
  signal?: AbortSignal,
): Promise<Catalog | undefined> {
  try {
    using database = await openIfDatabase(input, signal);
    return database &&
      { tables: await database.tables(), foreignKeys: await database.foreignKeys() };
  } catch (error) {
    throw fileFailure("read", input, error);
  }
}

/** The names of a database's tables and views, and none for any other input. */
export async function listTables(input: string): Promise<string[]> {
  return (await readCatalog(input))?.tables.map(({ label }) => label) ?? [];
}

async function openIfDatabase(input: string, signal?: AbortSignal): Promise<Database | undefined> {
  const { kind, path } = locate(input);
  if (kind === "address") return await openServer(input, signal);
  // What is read from a pipe would be lost to the reader of the table.
  if (kind === "pattern" || path === "-" || !(await Deno.stat(path)).isFile) return undefined;
  using source = await openSource(path);
  const format = source.seekable ? databaseFormat(source.head) : undefined;
  return format && await openDatabaseFile(format, path);
}
