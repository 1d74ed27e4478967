import type { Table } from "apache-arrow";
import { finish, type Work } from "../work.ts";
import type { Frame } from "./frame.ts";
import { ParsedTable } from "./parsed_table.ts";
import { type ColumnSpec, profiledSpec } from "./spec.ts";

/** The plain cells of some columns, for a caller that needs no more of a {@link ParsedTable}. */
export function readFrame(input: Table, specs: readonly ColumnSpec[]): Frame {
  return finish(readingFrame(input, specs));
}

/** {@linkcode readFrame}, a column at a time; with `rows`, of those rows alone. */
export function* readingFrame(
  input: Table,
  specs: readonly ColumnSpec[],
  rows?: ArrayLike<number>,
): Work<Frame> {
  return yield* new ParsedTable(input, specs.map(profiledSpec), rows).frame(specs);
}
