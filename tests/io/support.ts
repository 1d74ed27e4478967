import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Table } from "apache-arrow";
import { readFrame } from "../../src/schema/read_frame.ts";
import { temporaryFolder } from "../../src/io/files/temporary.ts";
import { type ProfileOptions, profileTable } from "../../src/schema/profile.ts";
import { type ReadOptions, readTable } from "../../src/io/read.ts";
import { cellTexts } from "../../src/io/rows.ts";
import type { ColumnSpec } from "../../src/schema/spec.ts";

export const SEEDED = { seed: 1, numRuns: 300 };

export function fixture(name: string) {
  return fileURLToPath(new URL(`../../fixtures/${name}`, import.meta.url));
}

/** A file that another program wrote: see writers/make.py. */
export function writerFile(name: string) {
  return fileURLToPath(new URL(`writers/${name}`, import.meta.url));
}

/** The rows that DuckDB gives for a query, with `paths` for `$1` and so on. */
export async function sql(query: string, ...paths: string[]) {
  const { openDatabase } = await import("../../src/io/parquet/database.ts");
  using database = await openDatabase();
  return (await database.connection.runAndReadAll(query, paths)).getRowsJson();
}

/** A folder for one test, with `file` to put something in it. */
export function scratch() {
  const folder = temporaryFolder();
  const path = (name: string) => join(folder.path, name);
  return {
    ...folder,
    at: path,
    list: () => [...Deno.readDirSync(folder.path)].map(({ name }) => name).sort(),
    file(name: string, content: string | Uint8Array) {
      if (typeof content === "string") Deno.writeTextFileSync(path(name), content);
      else Deno.writeFileSync(path(name), content);
      return path(name);
    },
  };
}

export async function readText(content: string | Uint8Array, options?: ReadOptions) {
  using folder = scratch();
  return await readTable(folder.file("table", content), options);
}

/** A table of one column `x`, beside another so that no row is blank. */
export function readColumn(cells: readonly unknown[], options?: ReadOptions, name = "x") {
  const rows = cells.map((cell) => `"${cell}"\tk`);
  return readText([`${name}\tother`, ...rows].join("\n"), { header: 1, ...options });
}

/** The names, then every row as text. */
export function grid(table: Table) {
  const readers = table.schema.fields.map((_, i) => cellTexts(table, i));
  const rows = Array.from({ length: table.numRows }, (_, row) => readers.map((read) => read(row)));
  return [table.schema.fields.map(({ name }) => name), ...rows];
}

export function specsOf(table: Table, options?: ProfileOptions) {
  return profileTable(table, options)
    .filter(({ role }) => ["number", "category", "datetime"].includes(role)) as ColumnSpec[];
}

/** What a model sees of each column: values, the text of invalid, and null where missing. */
export function seen(table: Table, specs = specsOf(table)) {
  return Object.fromEntries(
    readFrame(table, specs).columns.map((column) => [
      column.name,
      column.role === "category"
        ? Array.from(column.codes, (code) => column.levels[code] ?? null)
        : Array.from(
          column.values,
          (v, row) => Number.isNaN(v) ? column.invalid.get(row) ?? null : v,
        ),
    ]),
  );
}

export function times<T>(count: number, make: (index: number) => T) {
  return Array.from({ length: count }, (_, index) => make(index));
}
