import { type Data, Field, Int64, makeData } from "apache-arrow";
import type { Footer } from "./footer.ts";

/** A column that a file describes but does not hold. */
export interface RangeIndex {
  readonly field: Field;
  /** Its next `length` cells. */
  next(length: number): Data;
}

const RANGE =
  /"index_columns": \[\{"kind": "range", "name": (".*?"), "start": (-?\d+), "stop": (-?\d+), "step": (-?\d+)\}\]/;

/** pandas writes an index of evenly spaced keys, such as order numbers, only as a note in the footer. */
export function rangeIndexOf(footer: Footer): RangeIndex | undefined {
  const [, name, ...bounds] = RANGE.exec(footer.metadata("pandas") ?? "") ?? [];
  if (name === undefined) return undefined;
  const [start, stop, step] = bounds.map(BigInt);
  // Other tools pass the note on, even when they drop rows.
  const beyond = (start + step * BigInt(footer.rows) - stop) * step;
  if (beyond < 0n || beyond >= step * step) return undefined;

  const type = new Int64();
  let key = start - step;
  return {
    field: new Field(JSON.parse(name), type, true),
    next: (length) => makeData({ type, data: new BigInt64Array(length).map(() => key += step) }),
  };
}
