import type { DuckDBConnection, DuckDBResult } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import { DataType, type Field, type Table } from "apache-arrow";
import { range, sum } from "../../stats/summary.ts";
import { leafTypes } from "../arrow/retype.ts";
import { fileFailure } from "../files/failures.ts";
import { CHUNK_BYTES, chunkRows } from "../limits.ts";
import { freeName } from "../names.ts";
import { declareFields, restoreField } from "./arrow_schema.ts";
import { openDatabase } from "./database.ts";
import { Footer } from "./footer.ts";
import { mergeColumn, type MergedColumn } from "./merge.ts";
import { identifier } from "./sql.ts";
import { Stage } from "./stage.ts";
import { storedField } from "./types.ts";

/** What DuckDB may hold before it spills: megabytes, more for each leaf column, and row groups. */
interface Budget {
  readonly base: number;
  readonly perColumn: number;
  readonly rowGroups: number;
}

/** While chunks come in, whatever makes them needs its own memory. */
const STAGING: Budget = { base: 64, perColumn: 2, rowGroups: 3 };
/** DuckDB has several copies at once of a row group, as it reads, buffers and encodes it. */
const COPYING: Budget = { base: 128, perColumn: 2, rowGroups: 8 };

/**
 * Writes chunks to the `draft` of the Parquet file `path`. They wait in DuckDB, on disk if they are
 * many, because only the last row settles whether an untyped column can be written as numbers.
 */
export async function writeParquet(
  draft: string,
  chunks: AsyncIterable<Table>,
  path: string,
): Promise<void> {
  const fail = (error: unknown): never => {
    throw fileFailure("write", path, error);
  };
  using database = await openDatabase(STAGING.base).catch(fail);
  const { connection } = database;
  // Each commit would copy its rows once more, and nothing here has to last.
  await connection.run("BEGIN");
  const stages: Stage[] = [];
  let rowBytes = 0;
  const allow = (budget: Budget, fields: readonly Field[]): Promise<unknown> =>
    connection.run(`SET memory_limit = '${megabytesFor(budget, fields, rowBytes)}MB'`).catch(fail);
  for await (const chunk of chunks) {
    rowBytes = Math.max(rowBytes, bytesPerRow(chunk));
    await allow(STAGING, chunk.schema.fields);
    if (!stages.at(-1)?.fits(chunk)) {
      stages.push(await Stage.create(connection, `stage${stages.length}`, chunk).catch(fail));
    }
    await stages.at(-1)!.append(chunk).catch(fail);
  }
  await allow(COPYING, stages.at(-1)!.fields);
  await copyStages(connection, stages, draft, rowBytes).catch(fail);
}

function bytesPerRow({ data, numRows }: Table): number {
  return sum(data.map(({ byteLength }) => byteLength)) / Math.max(1, numRows);
}

/** Row groups take about the memory of a chunk, but DuckDB cannot make them smaller than a vector. */
function rowGroupRows(width: number, rowBytes: number): number {
  const rows = Math.min(chunkRows(width), Math.floor(CHUNK_BYTES / rowBytes));
  return Math.max(duckdb.vector_size(), rows);
}

function megabytesFor(budget: Budget, fields: readonly Field[], rowBytes: number): number {
  const leaves = fields.flatMap(({ type }) => leafTypes(type)).length;
  const rowGroup = rowGroupRows(fields.length, rowBytes) * rowBytes / 2 ** 20;
  return Math.ceil(budget.base + budget.perColumn * leaves + budget.rowGroups * rowGroup);
}

async function copyStages(
  connection: DuckDBConnection,
  stages: readonly Stage[],
  draft: string,
  rowBytes: number,
): Promise<void> {
  const names = stages[0].fields.map(({ name }) => name);
  const columns: MergedColumn[] = [];
  for (const column of range(names.length)) columns.push(await mergeColumn(stages, column));
  const aliases = distinctInAnyCase(names).map(identifier);
  const query = stages.map(({ name }, s) => {
    const selected = columns.map(({ expressions }, i) => `${expressions[s]} AS ${aliases[i]}`);
    return `SELECT ${selected.join(", ")} FROM ${name}`;
  }).join(" UNION ALL ");
  const written = await connection.run(`FROM (${query}) LIMIT 0`);
  const size = rowGroupRows(names.length, rowBytes);
  const settings = `FORMAT parquet, USE_TMP_FILE false, ROW_GROUP_SIZE ${size}`;
  await connection.run(`COPY (${query}) TO $draft (${settings})`, { draft });

  const footer = await Footer.read(draft);
  if (footer.rows !== sum(stages.map(({ rows }) => rows))) throw new Error("rows went missing");
  footer.rename(names);
  declareTypes(footer, written, columns);
  await footer.write(draft);
}

/** SQL takes names that differ only in case for the same, and has no empty one. */
function distinctInAnyCase(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const free = freeName(name || "_", (other) => taken.has(other.toLowerCase()));
    taken.add(free.toLowerCase());
    return free;
  });
}

/** Records the zones and the durations, which DuckDB wrote as plain timestamps and integers. */
function declareTypes(
  footer: Footer,
  written: DuckDBResult,
  columns: readonly MergedColumn[],
): void {
  const leaves = columns.map(({ declared }) => declared ? leafTypes(declared) : []);
  footer.timestamps.forEach((stored, i) => {
    leaves[i].filter(DataType.isTimestamp).forEach(({ timezone }, k) => {
      if (timezone) stored[k].setZoned(true);
    });
  });
  if (!leaves.flat().some((leaf) => DataType.isTimestamp(leaf) || DataType.isDuration(leaf))) {
    return;
  }
  const fields = footer.names.map((name, i): Field => {
    const { declared } = columns[i];
    return restoreField(storedField(name, written.columnType(i)), declared ? [declared] : []);
  });
  declareFields(footer, fields);
}
