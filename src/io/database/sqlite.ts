import { DatabaseSync, type StatementSync } from "node:sqlite";
import { Binary, Bool, type Data, Field, Float64, Int64, Utf8 } from "apache-arrow";
import { messageOf, OddrowError } from "../../errors.ts";
import { withTraits } from "../arrow/columns.ts";
import { batchRows, type Cell, dataOf } from "./cells.ts";
import type { Database, ForeignKey, Rows } from "./database.ts";

type Value = null | number | bigint | string | Uint8Array;

/** How long to wait for a writer to release its lock. */
const BUSY_MILLISECONDS = 10_000;

/** Opens an SQLite file read-only. All that is read comes from one snapshot of it. */
export function openSqlite(path: string): Database {
  const connection = attempt(() => new DatabaseSync(path, { readOnly: true }));
  connection.exec(`PRAGMA busy_timeout = ${BUSY_MILLISECONDS}; BEGIN`);
  const later = <T>(work: () => T): Promise<T> => Promise.try(() => attempt(work));
  return {
    format: "sqlite",
    tables: () => later(() => tableNames(connection).map((name) => ({ name, label: name }))),
    foreignKeys: () => later(() => foreignKeys(connection)),
    select: (query) => later(() => select(connection, query)),
    [Symbol.dispose]: () => connection.close(),
  };
}

function attempt<T>(work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof OddrowError) throw cause;
    throw new OddrowError(`The database reports: ${messageOf(cause)}.`, { cause });
  }
}

function tableNames(connection: DatabaseSync): string[] {
  return connection.prepare(
    `SELECT name FROM pragma_table_list
     WHERE schema = 'main' AND type != 'shadow' AND name NOT GLOB 'sqlite_*' ORDER BY name`,
  ).all().map(({ name }) => String(name));
}

function foreignKeys(connection: DatabaseSync): ForeignKey[] {
  // A key that names no columns of its parent means the parent's primary key.
  const lines = connection.prepare(
    `SELECT child.name AS child, key.id, parent.name AS parent, key."from" AS own, (
       SELECT name FROM pragma_table_info(parent.name)
       WHERE iif(key."to" IS NULL, pk = key.seq + 1, name = key."to" COLLATE NOCASE)
     ) AS other
     FROM sqlite_schema AS child, pragma_foreign_key_list(child.name) AS key
     JOIN sqlite_schema AS parent
       ON parent.type = 'table' AND parent.name = key."table" COLLATE NOCASE
     WHERE child.type = 'table' ORDER BY child.name, key.id, key.seq`,
  ).all();
  return [...Map.groupBy(lines, ({ child, id }) => `${id} ${child}`).values()]
    .filter((key) => key.every(({ other }) => other !== null))
    .map((key) => ({
      table: String(key[0].child),
      columns: key.map(({ own }) => String(own)),
      parent: String(key[0].parent),
      parentColumns: key.map(({ other }) => String(other)),
    }));
}

function select(connection: DatabaseSync, query: string): Rows {
  const statement = connection.prepare(query);
  const declared = statement.columns();
  if (declared.length === 0) throw new OddrowError("The query must be one SELECT.");
  // Any cell may have any type in SQLite, so a first pass finds the types that each column holds.
  // Only a single SELECT can stand in these brackets, so this also refuses any other statement.
  const aliases = declared.map((_, i) => `c${i}`);
  const held = connection.prepare(
    `WITH oddrow_rows(${aliases}) AS (\n${query}\n)
     SELECT ${aliases.map(storageClasses)} FROM oddrow_rows`,
  ).get()!;
  const columns = Object.values(held).map((classes, i) =>
    columnOf(declared[i].name, declared[i].type ?? "", String(classes ?? ""))
  );
  return { fields: columns.map(({ field }) => field), batches: batchesOf(statement, columns) };
}

/** Lists a column's storage classes. Integers are `bit` if 0 or 1, and `long` beyond a double. */
function storageClasses(column: string): string {
  const safe = Number.MAX_SAFE_INTEGER;
  return `group_concat(DISTINCT CASE
    WHEN typeof(${column}) != 'integer' THEN nullif(typeof(${column}), 'null')
    WHEN ${column} IN (0, 1) THEN 'bit'
    WHEN ${column} BETWEEN -${safe} AND ${safe} THEN 'integer' ELSE 'long' END)`;
}

interface Column {
  readonly field: Field;
  /** A value in the field's type, or undefined if it has another type. */
  cell(value: NonNullable<Value>): Cell | undefined;
}

/** The narrowest type that holds all of a column's values exactly. */
function columnOf(name: string, declared: string, classes: string): Column {
  const only = (...allowed: string[]): boolean =>
    classes !== "" && classes.split(",").every((found) => allowed.includes(found));
  const typed = (type: Field["type"], cell: Column["cell"]): Column => (
    { field: new Field(name, type, true), cell }
  );
  if (only("bit") && /^bool/i.test(declared)) {
    return typed(new Bool(), (value) => value === 0n || value === 1n ? value === 1n : undefined);
  }
  if (only("bit", "integer", "long")) {
    return typed(new Int64(), (value) => typeof value === "bigint" ? value : undefined);
  }
  if (only("bit", "integer", "real")) {
    return typed(
      new Float64(),
      (value) => typeof value === "bigint" || typeof value === "number" ? Number(value) : undefined,
    );
  }
  if (only("blob")) {
    return typed(new Binary(), (value) => value instanceof Uint8Array ? value : undefined);
  }
  const { field, cell } = typed(
    new Utf8(),
    (value) => value instanceof Uint8Array ? `\\x${value.toHex()}` : String(value),
  );
  return {
    field: classes.includes("real") ? withTraits(field, { decimalPoint: true }) : field,
    cell,
  };
}

function* batchesOf(statement: StatementSync, columns: readonly Column[]): Iterable<Data[]> {
  statement.setReadBigInts(true);
  statement.setReturnArrays(true);
  const rows = attempt(() => statement.iterate()) as unknown as Iterator<Value[]>;
  const size = batchRows(columns.length);
  for (let done = false; !done;) {
    const batch: Value[][] = [];
    attempt(() => {
      while (!done && batch.length < size) {
        const next = rows.next();
        if (next.done) done = true;
        else batch.push(next.value);
      }
    });
    if (batch.length === 0) return;
    yield columns.map((column, i) =>
      dataOf(column.field.type, batch.map((row) => fit(column, row[i])))
    );
  }
}

function fit({ field, cell }: Column, value: Value): Cell {
  const fitted = value === null ? null : cell(value);
  if (fitted !== undefined) return fitted;
  throw new OddrowError(
    `The query gives other values each time, and column "${field.name}" has no one type. ` +
      "Cast it, or take random() out of the query.",
  );
}
