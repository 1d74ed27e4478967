import type { DuckDBConnection } from "@duckdb/node-api";
import type { Table } from "apache-arrow";
import { fileFailure } from "../files/failures.ts";
import { chunkRows } from "../limits.ts";
import { openDatabase } from "./database.ts";
import { Stage } from "./stage.ts";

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
  using cleanup = new DisposableStack();
  const stages: Stage[] = [];
  let connection: DuckDBConnection | undefined;
  let width = 0;
  for await (const chunk of chunks) {
    width = chunk.numCols;
    if (connection === undefined) {
      connection = cleanup.use(await openDatabase(128 + 2 * width).catch(fail)).connection;
      // Each commit would copy its rows once more, and nothing here has to last.
      await connection.run("BEGIN");
    }
    if (!stages.at(-1)?.fits(chunk)) {
      stages.push(await Stage.create(connection, `stage${stages.length}`, chunk).catch(fail));
    }
    await stages.at(-1)!.append(chunk).catch(fail);
  }
  const asText = await irreconcilable(stages, width).catch(fail);
  const rows = stages.map((stage) => stage.query(asText)).join(" UNION ALL ");
  const settings = `FORMAT parquet, USE_TMP_FILE false, ROW_GROUP_SIZE ${chunkRows(width)}`;
  await connection?.run(`COPY (${rows}) TO $draft (${settings})`, { draft }).catch(fail);
}

/** The columns whose types differ between the inputs so much that only text holds every value. */
async function irreconcilable(stages: readonly Stage[], width: number): Promise<Set<number>> {
  const columns = new Set<number>();
  for (let column = 0; column < width; column++) {
    const types = [...new Set(stages.map((stage) => stage.typeOf(column)))];
    const all = (pattern: RegExp): boolean => types.every((type) => pattern.test(type));
    if (types.length === 1 || all(/^\w*INT(EGER)?$/) || all(/^(DATE|TIMESTAMP\w*)$/)) continue;
    let lossy = !all(/^(\w*INT(EGER)?|DOUBLE)$/);
    for (const stage of stages) lossy ||= await stage.exceedsDouble(column);
    if (lossy) columns.add(column);
  }
  return columns;
}
