import { join, resolve } from "node:path";
import { type DuckDBConnection, type DuckDBDataChunk, listValue } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import type { Data, Table } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { tableOf } from "../arrow/columns.ts";
import { checkColumnCount, CHUNK_BYTES, chunkRows } from "../limits.ts";
import { readingMetadata } from "../reading.ts";
import { openDatabase } from "./database.ts";
import { rangeIndexOf } from "./range_index.ts";
import { toArrow } from "./to_arrow.ts";
import { arrowField } from "./types.ts";

/** Reads a Parquet file in chunks, or a folder of parts with its `key=value` folders as columns. */
export async function* readParquet(path: string): AsyncIterable<Table> {
  const root = resolve(path);
  const folder = (await Deno.stat(root)).isDirectory;
  const files = folder ? await partsIn(root) : [root];
  const partitioned = files.some((file) => file.includes("=", root.length));
  if (files.length === 0) {
    throw new OddrowError("The folder holds no Parquet files. Name a file instead.");
  }
  using database = await openDatabase();
  await refuseWideDecimals(database.connection, files[0]);
  const index = folder ? undefined : await rangeIndexOf(database.connection, literalPattern(root));
  const result = await database.connection.stream(
    "FROM read_parquet($files, union_by_name = $folder, hive_partitioning = $partitioned)",
    { files: listValue(files.map(literalPattern)), folder, partitioned },
  );
  checkColumnCount(result.columnCount);
  const types = result.columnTypes();
  const stored = result.columnNames().map((name, i) => arrowField(name, types[i]));
  const fields = index ? [...stored, index.field] : stored;
  const convert = ({ chunk, rowCount }: DuckDBDataChunk): Data[] => {
    const batch = stored.map(({ type }, i) =>
      toArrow(duckdb.data_chunk_get_vector(chunk, i), rowCount, types[i], type)
    );
    // The collector cannot see how much memory a chunk holds, and would leave it for long.
    duckdb.data_chunk_reset(chunk);
    return index ? [...batch, index.next(rowCount)] : batch;
  };

  let batches: Data[][] = [];
  let rows = 0;
  let bytes = 0;
  const chunk = (partial?: true): Table =>
    tableOf(
      fields.map((field, i) => ({ field, pieces: batches.map((batch) => batch[i]) })),
      readingMetadata({ format: "parquet", partial, notes: [] }),
    );
  for await (const next of result) {
    if (rows + next.rowCount > chunkRows(fields.length) || bytes > CHUNK_BYTES) {
      if (rows > 0) yield chunk(true);
      [batches, rows, bytes] = [[], 0, 0];
    }
    rows += next.rowCount;
    batches.push(convert(next));
    for (const piece of batches[batches.length - 1]) bytes += piece.byteLength;
  }
  yield chunk();
}

/** DuckDB reads decimals of more than 38 digits as wrong numbers, without a word. */
async function refuseWideDecimals(connection: DuckDBConnection, file: string): Promise<void> {
  const query = "SELECT name FROM parquet_schema($file) WHERE precision > 38";
  const [wide] = (await connection.runAndReadAll(query, { file: literalPattern(file) })).getRows();
  if (wide === undefined) return;
  throw new OddrowError(
    `Column "${wide[0]}" holds decimals of more than 38 digits. Cast it to a double or to text.`,
  );
}

/** DuckDB takes every path as a glob: asked for `x[1]`, it would read `x1`. */
function literalPattern(path: string): string {
  return path.replace(/[[*?]/g, "[$&]");
}

function isVersioned(entries: readonly string[]): boolean {
  return [["_delta_log"], [".hoodie"], ["data", "metadata"]]
    .some((signs) => signs.every((sign) => entries.includes(sign)));
}

/** The parts under `folder`, in natural order, without the likes of `_SUCCESS` and `.crc` files. */
async function partsIn(folder: string): Promise<string[]> {
  const entries = await Array.fromAsync(Deno.readDir(folder), ({ name }) => name);
  if (isVersioned(entries)) {
    throw new OddrowError(
      "It is a Delta, Hudi or Iceberg table, whose files also hold rows that were since changed " +
        "or deleted. Export it as plain Parquet.",
    );
  }
  const names = entries
    .filter((name) => !/^[._]/.test(name) || name.includes("="))
    .sort(new Intl.Collator("en", { numeric: true }).compare);
  const parts: string[] = [];
  for (const name of names) {
    const path = join(folder, name);
    if ((await Deno.stat(path)).isDirectory) parts.push(...await partsIn(path));
    else if (/\.(parquet|parq|pq)$|^[^.]*\d[^.]*$/i.test(name)) parts.push(path);
  }
  return parts;
}
