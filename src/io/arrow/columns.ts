import { type Data, Field, makeData, RecordBatch, Schema, Struct, Table } from "apache-arrow";
import type { Notation } from "../notation/notation.ts";
import { gather } from "./gather.ts";
import { locate } from "./picks.ts";

/** One column of an Arrow table: a piece of data for each of the table's batches. */
export interface ArrowColumn {
  readonly field: Field;
  readonly pieces: readonly Data[];
}

/** What Arrow's types cannot say about a column, kept in its field's metadata. */
export interface Traits {
  /** The text comes from a file without types, so it may stand for numbers. */
  readonly untyped?: boolean;
  /** The text was made from numbers, so its decimal mark is a point whatever the user states. */
  readonly decimalPoint?: boolean;
  /** The numbers were written with at least this many decimals, as in `1.50`. */
  readonly decimals?: number;
  /** The type that the text stands for, where Arrow has none like it. */
  readonly standsFor?: "JSON" | "UUID" | "INTERVAL" | "TIMETZ" | "GEOMETRY";
  /** The coordinate reference system of geometry. */
  readonly crs?: string;
  /** The durations lay in a Parquet file as plain counts of their unit. */
  readonly storedAsTicks?: boolean;
  /** The JSON keys that lead to the cells, where the column's name does not tell them. */
  readonly keys?: readonly string[];
  readonly notation?: Notation;
}

const KEY = "oddrow.traits";

/** The traits of a column. */
export function traitsOf(field: Field): Traits {
  const json = field.metadata.get(KEY);
  return json === undefined ? {} : JSON.parse(json);
}

/** A copy of `field` with some of its traits replaced. */
export function withTraits(field: Field, traits: Traits): Field {
  const json = JSON.stringify({ ...traitsOf(field), ...traits });
  return new Field(field.name, field.type, true, new Map(field.metadata).set(KEY, json));
}

/** The column at `index`. */
export function columnAt(table: Table, index: number): ArrowColumn {
  const field = table.schema.fields[index];
  const pieces = table.batches.map((batch) => batch.data.children[index]);
  // Arrow's `setChild` leaves the old column's type in the schema, so the type of the data counts.
  const type = pieces[0]?.type ?? field.type;
  const stale = type !== field.type && `${type}` !== `${field.type}`;
  return { field: stale ? new Field(field.name, type, true) : field, pieces };
}

/** Takes a table apart, without copying. */
export function columnsOf(table: Table): ArrowColumn[] {
  return table.schema.fields.map((_, index) => columnAt(table, index));
}

/** Puts columns whose pieces line up together, without copying. */
export function tableOf(columns: readonly ArrowColumn[], metadata?: Map<string, string>): Table {
  const schema = new Schema(columns.map(({ field }) => field), metadata);
  const type = new Struct(schema.fields);
  const batches = (columns[0]?.pieces ?? []).map(({ length }, index) => {
    const children = columns.map(({ pieces }) => pieces[index]);
    // A batch rebuilds its schema by name, which confuses columns that share one.
    return Object.assign(new RecordBatch(schema, makeData({ type, length, children })), { schema });
  });
  return new Table(schema, batches);
}

/** Joins chunks of one file, without copying. The last knows the most, so its metadata is kept. */
export function concatenate(chunks: readonly Table[]): Table {
  const { fields, metadata } = chunks[chunks.length - 1].schema;
  const columns = fields.map((field, index) => ({
    field,
    pieces: chunks.flatMap((chunk) => columnAt(chunk, index).pieces),
  }));
  return tableOf(columns, metadata);
}

/** The rows in a column. */
export function lengthOf({ pieces }: ArrowColumn): number {
  return pieces.reduce((rows, piece) => rows + piece.length, 0);
}

/** Whether a column has nothing but nulls. */
export function isAllNull({ pieces }: ArrowColumn): boolean {
  return pieces.every(({ nullCount, length }) => nullCount === length);
}

/** Copies the given rows (from 0) of any column of a flat table, in the given order. */
export function rowTaker(
  table: Table,
  rows: ArrayLike<number>,
): (column: ArrowColumn) => ArrowColumn {
  const picks = locate(table.data, rows);
  return ({ field, pieces }) => ({ field, pieces: [gather(field.type, pieces, picks)] });
}
