import type { Table } from "apache-arrow";
import type { ParseOptions } from "./options.ts";

/** How a table was read: each guess about its file, and whatever its user should know. */
export interface Reading {
  /** `memory` for a table that came from no file. */
  readonly format: "csv" | "parquet" | "json" | "arrow" | "workbook" | "memory";
  readonly compression?: "gzip";
  readonly encoding?: string;
  readonly delimiter?: string;
  /** The line that holds the column names, or `false` if there is none. */
  readonly header?: number | false;
  /** The sheet that was read, and all those of its workbook. */
  readonly sheet?: string;
  readonly sheets?: readonly string[];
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

/** The schema metadata from which {@linkcode readingOf} gets `reading` back. */
export function readingMetadata(reading: Reading): Map<string, string> {
  return new Map([[KEY, JSON.stringify(reading)]]);
}
