import type { Table } from "apache-arrow";
import type { ParseOptions } from "./options.ts";

const DATABASE_FORMATS = ["sqlite", "duckdb", "postgres"] as const;

/** The kinds of database that are read. */
export type DatabaseFormat = typeof DATABASE_FORMATS[number];

/** How a table was read: each guess about its file, and whatever its user should know. */
export interface Reading {
  /** `memory` for a table that came from no file. */
  readonly format: "csv" | "parquet" | "json" | "arrow" | "workbook" | DatabaseFormat | "memory";
  readonly compression?: "gzip";
  readonly encoding?: string;
  readonly delimiter?: string;
  /** The line that holds the column names, or `false` if there is none. */
  readonly header?: number | false;
  /** The sheet that was read, and all those of its workbook. */
  readonly sheet?: string;
  readonly sheets?: readonly string[];
  /** The table of a database that was read, unless a query was, and all of its tables. */
  readonly table?: string;
  readonly tables?: readonly string[];
  /** For a folder of CSV files or a pattern, each file and its rows. Only the last chunk lists them. */
  readonly files?: readonly { readonly name: string; readonly rows: number }[];
  /** Whether the text stops within a row: its last has too few cells, and no line end or an open quote. */
  readonly cutShort?: boolean;
  /** Whether this is a chunk that others follow. */
  readonly partial?: boolean;
  /** The file's rows that are not data, such as totals, if there are any. */
  readonly nonDataRows?: number;
  /** The file's data rows; in a chunk of a stream, those up to the end of the chunk. */
  readonly rows?: number;
  /** The notation that the user stated. */
  readonly stated?: ParseOptions;
  /** Sentences for the user. The last chunk of a stream has those of the whole file. */
  readonly notes: readonly string[];
}

const KEY = "oddrow.reading";

/** How `table` was read. */
export function readingOf(table: Table): Reading {
  const json = table.schema.metadata.get(KEY);
  return json === undefined ? { format: "memory", notes: [] } : JSON.parse(json);
}

/** Whether a table was read from a database. */
export function isFromDatabase({ format }: Reading): boolean {
  return DATABASE_FORMATS.some((known) => known === format);
}

/** Whether a table was read from a database or from a list of files, and not from one file's bytes. */
export function isAssembled(reading: Reading): boolean {
  return isFromDatabase(reading) || reading.files !== undefined;
}

/** The schema metadata from which {@linkcode readingOf} gets `reading` back. */
export function readingMetadata(reading: Reading): Map<string, string> {
  return new Map([[KEY, JSON.stringify(reading)]]);
}

/** The schema metadata of `table`, without that of its reading. */
export function writersMetadata({ schema }: Table): Map<string, string> {
  return new Map([...schema.metadata].filter(([key]) => key !== KEY));
}
