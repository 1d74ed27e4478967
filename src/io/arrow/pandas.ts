/**
 * What pandas records of a table's index, in the metadata of Parquet and Arrow files.
 *
 * @module
 */
import { type Data, Field, Int64, makeData, type Table } from "apache-arrow";
import { type ArrowColumn, tableOf } from "./columns.ts";

/** Where pandas records its index and its own types, such as integers with gaps. */
export const PANDAS_KEY = "pandas";

/** A column that a file describes but does not hold. */
export interface RangeIndex {
  readonly field: Field;
  /** Its next `length` cells. */
  next(length: number): Data;
}

const RANGE =
  /"index_columns": \[\{"kind": "range", "name": (".*?"|null|-?\d+), "start": (-?\d+), "stop": (-?\d+), "step": (-?\d+)\}\]/;

/** pandas writes an index of evenly spaced keys, such as order numbers, only in its `record`. */
export function rangeIndexOf(record: string | undefined, rows: number): RangeIndex | undefined {
  const [, name, ...bounds] = RANGE.exec(record ?? "") ?? [];
  if (!name?.startsWith('"')) return undefined;
  const [start, stop, step] = bounds.map(BigInt);
  // Other tools pass the note on, even when they drop rows.
  const beyond = (start + step * BigInt(rows) - stop) * step;
  if (beyond < 0n || beyond >= step * step) return undefined;

  const type = new Int64();
  let key = start - step;
  return {
    field: new Field(JSON.parse(name), type, true),
    next: (length) => makeData({ type, data: new BigInt64Array(length).map(() => key += step) }),
  };
}

/** Whether `record` has a range index whose keys say more than the places of the rows. */
export function hasOwnKeys(record: string | undefined): boolean {
  const [, name, start, , step] = RANGE.exec(record ?? "") ?? [];
  return name !== undefined && (name !== "null" || start !== "0" || step !== "1");
}

/** A table of `columns` and then the `keys` of a range index, with pandas' record of that. */
export function withStoredIndex(
  columns: readonly ArrowColumn[],
  keys: ArrowColumn,
  metadata: ReadonlyMap<string, string>,
): Table {
  const { name } = keys.field;
  const stored = columns.some(({ field }) => field.name === name) ? "__index_level_0__" : name;
  const record = JSON.parse(metadata.get(PANDAS_KEY)!);
  const types = { pandas_type: "int64", numpy_type: "int64", metadata: null };
  record.index_columns = [stored];
  record.columns = [...record.columns ?? [], { name, field_name: stored, ...types }];
  return tableOf(
    [...columns, { ...keys, field: keys.field.clone({ name: stored }) }],
    new Map(metadata).set(PANDAS_KEY, JSON.stringify(record)),
  );
}
