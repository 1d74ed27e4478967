import type { Data } from "apache-arrow";
// @ts-types="@types/pg"
import pg from "pg";
import { messageOf, OddrowError } from "../../../errors.ts";
import { batchRows, dataOf } from "../cells.ts";
import type { Database, ForeignKey, Rows, TableName } from "../database.ts";
import { connect } from "./connect.ts";
import { type Column, columnOf } from "./types.ts";

type Result = pg.QueryArrayResult<(string | null)[]>;
type Run = (statement: string) => Promise<Result>;

/** One snapshot, values in the text that `types.ts` parses, and rows from the table's start. */
const BEGIN = `
  BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY;
  SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = postgres; SET LOCAL bytea_output = hex;
  SET LOCAL extra_float_digits = 3; SET LOCAL client_encoding = UTF8;
  SET LOCAL synchronize_seqscans = off; SET LOCAL cursor_tuple_fraction = 1`;

const RELATIONS = `
  SELECT c.oid, nspname::text AS schema, relname::text AS name,
    CASE WHEN pg_table_is_visible(c.oid) THEN '' ELSE nspname || '.' END || relname AS label
  FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^(pg_|information_schema$)'`;

const columnNames = (relation: string, numbers: string): string =>
  `ARRAY(
  SELECT attname FROM unnest(${numbers}) WITH ORDINALITY AS key(number, place)
  JOIN pg_attribute ON attrelid = ${relation} AND attnum = number ORDER BY place)`;

/** The copies of a key that point at its parent's partitions are left out. */
const FOREIGN_KEYS = `
  WITH relations AS (${RELATIONS})
  SELECT child.label AS "table", ${columnNames("conrelid", "conkey")} AS columns,
    parent.label AS parent, ${columnNames("confrelid", "confkey")} AS "parentColumns"
  FROM pg_constraint JOIN relations child ON child.oid = conrelid
  JOIN relations parent ON parent.oid = confrelid
  WHERE contype = 'f' AND conparentid = 0 ORDER BY 1, conname`;

/** Connects to a server, in a read-only transaction. `signal` drops the connection. */
export async function openPostgres(address: string, signal?: AbortSignal): Promise<Database> {
  const client = await connect(address);
  const close = (): void => {
    signal?.removeEventListener("abort", close);
    client.end();
  };
  signal?.addEventListener("abort", close);
  await client.query(BEGIN).catch((error) => {
    close();
    fail(error);
  });
  // The extended protocol takes one statement, so a query cannot end the transaction and go on.
  const run: Run = (text) =>
    client.query({ text, rowMode: "array", queryMode: "extended" } as pg.QueryArrayConfig)
      .catch(fail);
  return {
    format: "postgres",
    tables: () => all<TableName>(run, `${RELATIONS} ORDER BY label`),
    foreignKeys: () => all<ForeignKey>(run, FOREIGN_KEYS),
    select: (query) => select(run, query),
    [Symbol.dispose]: close,
  };
}

function fail(cause: unknown): never {
  const isRefusal = cause instanceof pg.DatabaseError && cause.severity !== "FATAL";
  throw new OddrowError(
    isRefusal
      ? `The database reports: ${cause.message}.`
      : `The connection was lost before the last row (${messageOf(cause)}). Try again.`,
    { cause },
  );
}

async function all<Row>(run: Run, query: string): Promise<Row[]> {
  const { rows } = await run(`SELECT row_to_json(found) FROM (${query}) AS found`);
  return rows.map(([json]) => JSON.parse(json!));
}

async function select(run: Run, query: string): Promise<Rows> {
  await run(`DECLARE oddrow_rows NO SCROLL CURSOR FOR ${query}`);
  const first = await run("FETCH 1 FROM oddrow_rows");
  const columns = await describe(run, first.fields);

  async function* batches(): AsyncIterable<Data[]> {
    for (let { rows } = first; rows.length > 0;) {
      yield columns.map(({ field, parse }, i) =>
        dataOf(field.type, rows.map((row) => row[i] === null ? null : parse(row[i])))
      );
      ({ rows } = await run(`FETCH ${batchRows(columns.length)} FROM oddrow_rows`));
    }
  }
  return { fields: columns.map(({ field }) => field), batches: batches() };
}

async function describe(run: Run, fields: readonly pg.FieldDef[]): Promise<Column[]> {
  const types = await all<{ id: number; type: string; isArray: boolean }>(
    run,
    `SELECT own.oid::bigint AS id, coalesce(element.typname, own.typname) AS type,
       element.oid IS NOT NULL AS "isArray"
     FROM pg_type own LEFT JOIN pg_type element ON element.typarray = own.oid AND element.typdelim = ','
     WHERE own.oid = ANY('{${fields.map(({ dataTypeID }) => dataTypeID)}}')`,
  );
  const byId = new Map(types.map((type) => [type.id, type]));
  return fields.map(({ name, dataTypeID, dataTypeModifier }) =>
    columnOf({ ...byId.get(dataTypeID)!, name, modifier: dataTypeModifier })
  );
}
