import {
  type DuckDBConnection,
  type DuckDBType,
  DuckDBTypeId,
  LIST,
  StatementType,
} from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import type { Data, Field } from "apache-arrow";
import { messageOf, OddrowError } from "../../errors.ts";
import { openDatabase } from "../parquet/database.ts";
import { everyChunk } from "../parquet/read.ts";
import { identifier, sqlOf } from "../parquet/sql.ts";
import { toArrow } from "../parquet/to_arrow.ts";
import { arrowField } from "../parquet/types.ts";
import type { Database, ForeignKey, Rows, TableName } from "./database.ts";

/** The memory past which a query spills to disk. */
const MEGABYTES = 1024;

/** The SQL for a table's label. */
const labelOf = (table: string): string =>
  `if(schema_name = 'main', '', schema_name || '.') || ${table}`;

const TABLES = `
  SELECT schema_name AS schema, name, ${labelOf("name")} AS label FROM (
    SELECT database_name, schema_name, table_name AS name FROM duckdb_tables() UNION ALL
    SELECT database_name, schema_name, view_name FROM duckdb_views() WHERE NOT internal
  ) WHERE database_name = current_database() ORDER BY label`;

const FOREIGN_KEYS = `
  SELECT ${labelOf("table_name")} AS "table", constraint_column_names AS "columns",
    ${labelOf("referenced_table")} AS parent, referenced_column_names AS "parentColumns"
  FROM duckdb_constraints() WHERE constraint_type = 'FOREIGN KEY' ORDER BY ALL`;

/** Opens a DuckDB file read-only. */
export async function openDuckDb(path: string): Promise<Database> {
  const database = await openDatabase(MEGABYTES, path).catch(fail);
  const { connection } = database;
  const all = async <Row>(query: string): Promise<Row[]> =>
    (await connection.runAndReadAll(query).catch(fail)).getRowObjectsJson() as Row[];
  return {
    format: "duckdb",
    tables: () => all<TableName>(TABLES),
    foreignKeys: () => all<ForeignKey>(FOREIGN_KEYS),
    select: (query, isTable) => select(connection, query, isTable).catch(fail),
    [Symbol.dispose]: () => database[Symbol.dispose](),
  };
}

function fail(cause: unknown): never {
  if (cause instanceof OddrowError) throw cause;
  const [message] = messageOf(cause).replace(/^Failed to .*?: /, "").split("\n");
  throw new OddrowError(
    /Could not set lock/.test(message)
      ? "Another program has it open for writing. Close it there."
      : `The database reports: ${message.replace(/[.!]?$/, ".")}`,
    { cause },
  );
}

async function select(
  connection: DuckDBConnection,
  query: string,
  isTable: boolean,
): Promise<Rows> {
  const statement = await connection.prepare(query);
  if (statement.statementType !== StatementType.SELECT) {
    throw new OddrowError("The query must be one SELECT.");
  }
  let source = `(\n${query}\n)`;
  // The rows are counted before they are streamed, and a query may give other rows each time.
  if (!isTable) {
    await connection.run(`CREATE TEMPORARY TABLE oddrow_rows AS FROM ${source}`);
    source = "temp.oddrow_rows";
  }
  const [[rows]] = (await connection.runAndReadAll(`SELECT count(*) FROM ${source}`)).getRows();
  const empty = await connection.run(`FROM ${source} LIMIT 0`);
  const [names, stored] = [empty.columnNames(), empty.columnTypes()];
  const types = stored.map(exportedType);
  const columns = names.map((name, i) =>
    identifier(name) + (types[i] === stored[i] ? "" : `::${sqlOf(types[i])}`)
  );
  const fields = names.map((name, i): Field => arrowField(name, types[i]));

  async function* batches(): AsyncIterable<Data[]> {
    const whole = { label: "", rows: Number(rows) };
    try {
      const chunks = everyChunk(connection, whole, [`SELECT ${columns} FROM ${source}`, {}]);
      for await (const { chunk, rowCount } of chunks) {
        const batch = fields.map(({ type }, i) =>
          toArrow(duckdb.data_chunk_get_vector(chunk, i), rowCount, types[i], type)
        );
        duckdb.data_chunk_reset(chunk);
        yield batch;
      }
    } catch (error) {
      fail(error);
    }
  }
  return { fields, batches: batches() };
}

/** Parquet has no arrays of a fixed size, so an export has lists for them. */
function exportedType(type: DuckDBType): DuckDBType {
  return type.typeId === DuckDBTypeId.ARRAY ? LIST(exportedType(type.valueType)) : type;
}
