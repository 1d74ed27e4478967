/**
 * What pandas records of a table's index, in the metadata of Parquet and Arrow files.
 *
 * @module
 */
import { type Data, Field, Int64, makeData } from "apache-arrow";

/** Where pandas records its index and its own types, such as integers with gaps. */
export const PANDAS_KEY = "pandas";

/** A column that a file describes but does not hold. */
export interface RangeIndex {
  readonly field: Field;
  /** Its next `length` cells. */
  next(length: number): Data;
}

const RANGE =
  /"index_columns": \[\{"kind": "range", "name": (".*?"), "start": (-?\d+), "stop": (-?\d+), "step": (-?\d+)\}\]/;

/** pandas writes an index of evenly spaced keys, such as order numbers, only in its `record`. */
export function rangeIndexOf(record: string | undefined, rows: number): RangeIndex | undefined {
  const [, name, ...bounds] = RANGE.exec(record ?? "") ?? [];
  if (name === undefined) return undefined;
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

/** pandas' `record` for a file in which its range index `name` has become a column. */
export function withStoredIndex(record: string, name: string): string {
  const { columns = [], ...rest } = JSON.parse(record);
  const types = { pandas_type: "int64", numpy_type: "int64", metadata: null };
  return JSON.stringify({
    ...rest,
    index_columns: [name],
    columns: [...columns, { name, field_name: name, ...types }],
  });
}
