import { type DuckDBConnection, DuckDBDataChunk, type DuckDBType } from "@duckdb/node-api";
import duckdb from "@duckdb/node-bindings";
import { DataType, type Field, type Table, Timestamp, TimeUnit } from "apache-arrow";
import { columnAt, traitsOf } from "../arrow/columns.ts";
import { Narrowing } from "../arrow/narrow.ts";
import { mapLeaves, retype } from "../arrow/retype.ts";
import { fromArrow } from "./from_arrow.ts";
import { identifier, literal, sqlOf } from "./sql.ts";
import { duckType, WRITTEN_AS_TEXT } from "./types.ts";

/** A run of chunks with the same types, held in a table whose columns are `c0`, `c1` and so on. */
export class Stage {
  readonly fields: readonly Field[];
  rows = 0;
  readonly #stored: readonly DataType[];
  readonly #types: readonly DuckDBType[];
  readonly #narrowings: readonly Narrowing[];

  private constructor(readonly connection: DuckDBConnection, readonly name: string, first: Table) {
    this.fields = first.schema.fields;
    this.#stored = this.fields.map(({ type }) => mapLeaves(type, storable));
    this.#types = this.#stored.map(duckType);
    this.#narrowings = this.fields.map(() => new Narrowing());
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
    return schema.fields.every(({ type }, i) => `${type}` === `${this.fields[i].type}`);
  }

  /** Adds the rows of a chunk that fits. */
  async append(table: Table): Promise<void> {
    this.#narrowings.forEach((narrowing, i) => narrowing.add(columnAt(table, i)));
    const appender = await this.connection.createAppender(this.name);
    const target = DuckDBDataChunk.create(this.#types);
    const capacity = duckdb.vector_size();
    try {
      for (const { data, numRows } of table.batches) {
        const pieces = data.children.map((piece, i) => retype(piece, this.#stored[i]));
        for (let start = 0; start < numRows; start += capacity) {
          const rows = target.rowCount = Math.min(capacity, numRows - start);
          pieces.forEach((piece, i) =>
            fromArrow(piece.slice(start, rows), duckdb.data_chunk_get_vector(target.chunk, i))
          );
          appender.appendDataChunk(target);
          target.reset();
        }
      }
    } finally {
      appender.closeSync();
    }
    this.rows += table.numRows;
  }

  /** The type in which a column is written, which only all of its rows could settle. */
  typeOf(column: number): string {
    const narrowed = this.#narrowings[column].type;
    if (narrowed) return sqlOf(duckType(narrowed));
    return writtenType(this.fields[column]);
  }

  /** The expression for a column in that type. */
  expressionOf(column: number): string {
    const type = this.typeOf(column);
    if (type !== "GEOMETRY") return `c${column}::${type}`;
    const { crs } = traitsOf(this.fields[column]);
    const shape = `st_geomfromwkb(c${column}::BLOB)`;
    return crs === undefined ? shape : `st_setcrs(${shape}, ${literal(crs)})`;
  }

  /** Whether a column holds integers that a double would round. */
  async exceedsDouble(column: number): Promise<boolean> {
    if (!/^U?BIGINT$/.test(this.typeOf(column))) return false;
    const query =
      `FROM ${this.name} WHERE abs(c${column}::HUGEINT) > ${Number.MAX_SAFE_INTEGER} LIMIT 1`;
    return (await this.connection.runAndReadAll(query)).currentRowCount > 0;
  }
}

/** A field's type in SQL, with each type that has travelled as text back in its place. */
function writtenType(field: Field): string {
  const { type } = field;
  const inner = ({ children }: DataType): string[] => children.map(writtenType);
  if (DataType.isList(type)) return `${inner(type)}[]`;
  if (DataType.isMap(type)) return `MAP(${inner(type.children[0].type)})`;
  if (DataType.isStruct(type)) {
    return `STRUCT(${inner(type).map((of, i) => `${identifier(type.children[i].name)} ${of}`)})`;
  }
  const { standsFor } = traitsOf(field);
  return WRITTEN_AS_TEXT.find((known) => known === standsFor) ?? sqlOf(duckType(storable(type)));
}

/** Parquet's coarsest timestamps are in milliseconds. */
function storable(type: DataType): DataType {
  const coarse = DataType.isTimestamp(type) && type.unit === TimeUnit.SECOND;
  return coarse ? new Timestamp(TimeUnit.MILLISECOND, type.timezone) : type;
}
