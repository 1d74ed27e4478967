import {
  type DuckDBConnection,
  DuckDBDataChunk,
  type DuckDBType,
  DuckDBTypeId,
} from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import type { Field, Table } from "apache-arrow";
import { columnAt, traitsOf } from "../arrow/columns.ts";
import { Narrowing } from "../arrow/narrow.ts";
import { fileFailure } from "../io/failures.ts";
import { chunkRows } from "../limits.ts";
import { openDatabase } from "./database.ts";
import { fromArrow } from "./from_arrow.ts";
import { duckType, SPELLED_OUT } from "./types.ts";

/** A run of chunks with the same types, held in a table whose columns are `c0`, `c1` and so on. */
class Stage {
  readonly #fields: readonly Field[];
  readonly #types: readonly DuckDBType[];
  readonly #narrowings: readonly Narrowing[];

  private constructor(readonly connection: DuckDBConnection, readonly name: string, first: Table) {
    this.#fields = first.schema.fields;
    this.#types = this.#fields.map(({ type }) => duckType(type));
    this.#narrowings = this.#fields.map(() => new Narrowing());
  }

  static async create(connection: DuckDBConnection, name: string, first: Table): Promise<Stage> {
    const stage = new Stage(connection, name, first);
    const columns = stage.#types.map((type, i) => `c${i} ${sqlOf(type)}`);
    await connection.run(`CREATE TABLE ${name} (${columns.join(", ")})`);
    return stage;
  }

  fits({ schema }: Table): boolean {
    return schema.fields.every(({ type }, i) => `${duckType(type)}` === `${this.#types[i]}`);
  }

  async append(table: Table): Promise<void> {
    this.#narrowings.forEach((narrowing, i) => narrowing.add(columnAt(table, i)));
    const appender = await this.connection.createAppender(this.name);
    const target = DuckDBDataChunk.create(this.#types);
    const capacity = duckdb.vector_size();
    try {
      for (const { data, numRows } of table.batches) {
        for (let start = 0; start < numRows; start += capacity) {
          const rows = target.rowCount = Math.min(capacity, numRows - start);
          data.children.forEach((piece, i) =>
            fromArrow(piece.slice(start, rows), duckdb.data_chunk_get_vector(target.chunk, i))
          );
          appender.appendDataChunk(target);
          target.reset();
        }
      }
    } finally {
      appender.closeSync();
    }
  }

  /** The query for the stage's rows, with the types that only all of them could settle. */
  get query(): string {
    const columns = this.#fields.map((field, i) => {
      const narrowed = this.#narrowings[i].type;
      const { standsFor } = traitsOf(field);
      const type = narrowed ? duckType(narrowed) : SPELLED_OUT.find((known) => known === standsFor);
      return `c${i}${type ? `::${type}` : ""} AS ${identifier(field.name)}`;
    });
    return `SELECT ${columns.join(", ")} FROM ${this.name}`;
  }
}

/**
 * Writes chunks to the `draft` of the Parquet file `path`. They wait in DuckDB, on disk if they are many, because only
 * the last row settles whether an untyped column can be written as numbers.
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
    connection ??= cleanup.use(await openDatabase(128 + 2 * width).catch(fail)).connection;
    if (!stages.at(-1)?.fits(chunk)) {
      stages.push(await Stage.create(connection, `stage${stages.length}`, chunk).catch(fail));
    }
    await stages.at(-1)!.append(chunk).catch(fail);
  }
  const rows = stages.map(({ query }) => query).join(" UNION ALL ");
  const settings = `FORMAT parquet, USE_TMP_FILE false, ROW_GROUP_SIZE ${chunkRows(width)}`;
  await connection?.run(`COPY (${rows}) TO $draft (${settings})`, { draft }).catch(fail);
}

/** A name in quotes, inside which SQL gives no character a meaning but the quote and NUL. */
function identifier(name: string): string {
  return `"${name.replaceAll('"', '""').replaceAll("\0", "\ufffd")}"`;
}

/** A type in SQL, with the names of any struct's members quoted. */
function sqlOf(type: DuckDBType): string {
  if (type.typeId === DuckDBTypeId.LIST) return `${sqlOf(type.valueType)}[]`;
  if (type.typeId === DuckDBTypeId.MAP) {
    return `MAP(${sqlOf(type.keyType)}, ${sqlOf(type.valueType)})`;
  }
  if (type.typeId !== DuckDBTypeId.STRUCT) return `${type}`;
  const members = type.entryNames.map((name, i) =>
    `${identifier(name)} ${sqlOf(type.entryTypes[i])}`
  );
  return `STRUCT(${members.join(", ")})`;
}
