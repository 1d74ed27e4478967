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
import { fromArrow } from "./from_arrow.ts";
import { duckType, SPELLED_OUT } from "./types.ts";

/** A run of chunks with the same types, held in a table whose columns are `c0`, `c1` and so on. */
export class Stage {
  readonly #fields: readonly Field[];
  readonly #types: readonly DuckDBType[];
  readonly #narrowings: readonly Narrowing[];

  private constructor(readonly connection: DuckDBConnection, readonly name: string, first: Table) {
    this.#fields = first.schema.fields;
    this.#types = this.#fields.map(({ type }) => duckType(type));
    this.#narrowings = this.#fields.map(() => new Narrowing());
  }

  /** An empty stage for chunks like `first`. */
  static async create(connection: DuckDBConnection, name: string, first: Table): Promise<Stage> {
    const stage = new Stage(connection, name, first);
    const columns = stage.#types.map((type, i) => `c${i} ${sqlOf(type)}`);
    await connection.run(`CREATE TABLE ${name} (${columns.join(", ")})`);
    return stage;
  }

  /** Whether a chunk has the types of this stage. */
  fits({ schema }: Table): boolean {
    return schema.fields.every(({ type }, i) => `${duckType(type)}` === `${this.#types[i]}`);
  }

  /** Adds the rows of a chunk that fits. */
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

  /** The type in which a column is written, which only all of its rows could settle. */
  typeOf(column: number): string {
    const narrowed = this.#narrowings[column].type;
    if (narrowed) return sqlOf(duckType(narrowed));
    const { standsFor } = traitsOf(this.#fields[column]);
    return SPELLED_OUT.find((known) => known === standsFor) ?? sqlOf(this.#types[column]);
  }

  /** Whether a column holds integers that a double would round. */
  async exceedsDouble(column: number): Promise<boolean> {
    if (!/^U?BIGINT$/.test(this.typeOf(column))) return false;
    const query =
      `FROM ${this.name} WHERE abs(c${column}::HUGEINT) > ${Number.MAX_SAFE_INTEGER} LIMIT 1`;
    return (await this.connection.runAndReadAll(query)).currentRowCount > 0;
  }

  /** The query for the stage's rows, with the columns in `asText` spelled out. */
  query(asText: ReadonlySet<number>): string {
    const columns = this.#fields.map(({ name }, i) =>
      `c${i}::${asText.has(i) ? "VARCHAR" : this.typeOf(i)} AS ${identifier(name)}`
    );
    return `SELECT ${columns.join(", ")} FROM ${this.name}`;
  }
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
