import { makeVector, Table, Utf8, type Vector, vectorFromArray } from "apache-arrow";
import type { Change } from "./changes.ts";

/** The table that `--log` writes: a line for each change. */
export function logTable(changes: readonly Change[]): Table {
  const texts = (read: (change: Change) => string | null): Vector =>
    vectorFromArray(changes.map((change) => read(change) || null), new Utf8());
  return new Table({
    source_row: makeVector(Int32Array.from(changes, ({ row }) => row + 1)),
    action: texts(({ action }) => action),
    column: texts(({ column }) => column),
    old_value: texts(({ before }) => before),
    new_value: texts(({ after }) => after),
    reason: texts(({ reason }) => reason),
  });
}
