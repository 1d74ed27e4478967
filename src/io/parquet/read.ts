import { type DuckDBConnection, type DuckDBDataChunk, listValue } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import type { Data, DataType, Field, Table } from "apache-arrow";
import { formatNumber } from "../../text/numbers.ts";
import { tableOf } from "../arrow/columns.ts";
import { retype } from "../arrow/retype.ts";
import { checkColumnCount, CHUNK_BYTES, chunkRows } from "../limits.ts";
import { readingMetadata } from "../reading.ts";
import { restoreField } from "./arrow_schema.ts";
import { openDatabase } from "./database.ts";
import { type Dataset, inPart, openDataset, type Part } from "./dataset.ts";
import { repairInt96 } from "./int96.ts";
import { identifier, literalPattern } from "./sql.ts";
import { toArrow } from "./to_arrow.ts";
import { arrowField } from "./types.ts";

const FILE = "read_parquet($file, hive_partitioning = false)";

/** Reads a Parquet file in chunks, or a folder of parts with its `key=value` folders as columns. */
export async function* readParquet(path: string): AsyncIterable<Table> {
  using dataset = await openDataset(path);
  using database = await openDatabase();
  const { connection } = database;
  const { parts, index, notes } = dataset;
  const select = await selector(connection, dataset);

  const [query, values] = select(0);
  const empty = await connection.run(`FROM (${query}) LIMIT 0`, values);
  checkColumnCount(empty.columnCount);
  const types = empty.columnTypes();
  const stored = empty.columnNames().map((name, i) =>
    arrowField(parts[0].names[i] ?? name, types[i])
  );
  const declared = parts.map((part) => new Map(part.declared.map((f) => [f.name, f.type])));
  const restored = (i: number, by: readonly Map<string, DataType>[]): Field =>
    restoreField(stored[i], by.flatMap((types) => types.get(stored[i].name) ?? stored[i].type));
  const fields = [...stored.map((_, i) => restored(i, declared)), ...index ? [index.field] : []];

  let batches: Data[][] = [];
  let rows = 0;
  let bytes = 0;
  const chunk = (partial?: true): Table =>
    tableOf(
      fields.map((field, i) => ({ field, pieces: batches.map((batch) => batch[i]) })),
      readingMetadata({ format: "parquet", partial, notes }),
    );
  for (const [p, part] of parts.entries()) {
    const own = stored.map((_, i) => restored(i, [declared[p]]).type);
    for await (const { chunk: source, rowCount } of everyChunk(connection, part, select(p))) {
      if (rows > 0 && (rows + rowCount > chunkRows(fields.length) || bytes > CHUNK_BYTES)) {
        yield chunk(true);
        [batches, rows, bytes] = [[], 0, 0];
      }
      const batch = stored.map(({ name, type }, i) => {
        const data = toArrow(duckdb.data_chunk_get_vector(source, i), rowCount, types[i], type);
        if (part.int96Names.includes(name)) repairInt96(data);
        return retype(retype(data, own[i]), fields[i].type);
      });
      // The collector cannot see how much memory a chunk holds, and would leave it for long.
      duckdb.data_chunk_reset(source);
      batches.push(index ? [...batch, index.next(rowCount)] : batch);
      rows += rowCount;
      for (const piece of batch) bytes += piece.byteLength;
    }
  }
  yield chunk();
}

type Query = readonly [sql: string, values: Record<string, string | null>];

/** Gives the query for each part. All have the same columns: every part's, then the partitions. */
async function selector(
  connection: DuckDBConnection,
  { parts, partitions }: Dataset,
): Promise<(part: number) => Query> {
  const files = parts.map(({ path }) => literalPattern(path));
  let source = FILE;
  if (parts.length > 1) {
    await connection.run(
      "CREATE TABLE all_columns AS FROM " +
        "read_parquet($files, union_by_name = true, hive_partitioning = false) LIMIT 0",
      { files: listValue(files) },
    );
    source = `(FROM all_columns UNION ALL BY NAME FROM ${FILE})`;
  }
  // Where the files hold a partition's column themselves, their values are the exact ones.
  const held = new Set(parts.flatMap(({ names }) => names.map((name) => name.toLowerCase())));
  const added = partitions.filter(({ name }) => !held.has(name.toLowerCase()));
  const columns = added.map(({ name, type }, i) => `, $key${i}::${type} AS ${identifier(name)}`);
  return (part) => [`SELECT *${columns.join("")} FROM ${source}`, {
    file: files[part],
    ...Object.fromEntries(added.map(({ values }, i) => [`key${i}`, values[part]])),
  }];
}

/** DuckDB's stream ends in the same way on an error as after the last row, so the rows are counted. */
export async function* everyChunk(
  connection: DuckDBConnection,
  part: Pick<Part, "label" | "rows">,
  [query, values]: Query,
): AsyncIterable<DuckDBDataChunk> {
  try {
    let rows = 0;
    for await (const chunk of await connection.stream(query, values)) {
      rows += chunk.rowCount;
      yield chunk;
    }
    if (rows === part.rows) return;
    // A query that is not streamed meets the same error, and reports it.
    await connection.run(`SELECT max(hash(COLUMNS(*))) FROM (${query})`, values);
    throw new Error(`it gave ${formatNumber(rows)} of its ${formatNumber(part.rows)} rows`);
  } catch (error) {
    throw inPart(part.label, error);
  }
}
