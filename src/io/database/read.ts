import type { Data, Table } from "apache-arrow";
import { OddrowError, UsageError } from "../../errors.ts";
import { suggest } from "../../text/nearest.ts";
import { identifier } from "../../text/sql.ts";
import { tableOf } from "../arrow/columns.ts";
import { checkColumnCount, CHUNK_BYTES, chunkRows } from "../limits.ts";
import type { ReadOptions } from "../options.ts";
import { readingMetadata } from "../reading.ts";
import type { Database, TableName } from "./database.ts";

/** Reads a table or a query in chunks. With neither named, the database must have just one table. */
export async function* readDatabase(
  database: Database,
  { table: wanted, query }: Pick<ReadOptions, "table" | "query">,
): AsyncIterable<Table> {
  if (wanted !== undefined && query !== undefined) {
    throw new UsageError("Give --table or --query, not both.");
  }
  const tables = query === undefined ? await database.tables() : undefined;
  const table = tables && chooseTable(tables, wanted);
  const reading = {
    format: database.format,
    table: table?.label,
    tables: tables?.map(({ label }) => label),
    notes: [],
  };
  const { fields, batches } = await database.select(
    table ? `SELECT * FROM ${qualifiedName(table)}` : query!.replace(/[\s;]+$/, ""),
    table !== undefined,
  );
  if (fields.length === 0) throw new OddrowError("The table has no columns.");
  checkColumnCount(fields.length);

  let held: (readonly Data[])[] = [];
  let [rows, bytes] = [0, 0];
  const chunk = (partial?: true): Table =>
    tableOf(
      fields.map((field, i) => ({ field, pieces: held.map((batch) => batch[i]) })),
      readingMetadata({ ...reading, partial }),
    );
  for await (const batch of batches) {
    if (rows > 0 && (rows + batch[0].length > chunkRows(fields.length) || bytes > CHUNK_BYTES)) {
      yield chunk(true);
      [held, rows, bytes] = [[], 0, 0];
    }
    held.push(batch);
    rows += batch[0].length;
    for (const piece of batch) bytes += piece.byteLength;
  }
  yield chunk();
}

function qualifiedName({ schema, name }: TableName): string {
  return [schema ?? [], name].flat().map(identifier).join(".");
}

/** The table that is meant: by its exact name, or else by one that differs only in case. */
export function chooseTable(tables: readonly TableName[], wanted?: string): TableName {
  const labels = tables.map(({ label }) => label);
  if (tables.length === 0) throw new OddrowError("The database has no tables.");
  if (wanted === undefined) {
    if (tables.length === 1) return tables[0];
    throw new UsageError(
      `The database has ${tables.length} tables. Give --table or --query. ${suggest("", labels)}`,
    );
  }
  const namesOf = ({ schema, name, label }: TableName): string[] =>
    schema === undefined ? [label] : [label, `${schema}.${name}`];
  for (const fold of [(name: string) => name, (name: string) => name.toLowerCase()]) {
    const found = tables.filter((table) => namesOf(table).map(fold).includes(fold(wanted)));
    if (found.length === 1) return found[0];
  }
  throw new UsageError(`The database has no table "${wanted}". ${suggest(wanted, labels)}`);
}
