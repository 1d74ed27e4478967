import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { type DataSplit, splitData } from "../io/non_data/marks.ts";
import { countBelow } from "../stats/summary.ts";

/** A table with its data rows apart from the others, such as totals. Splitting copies it. */
export interface SplitTable extends DataSplit {
  /** Every row, data or not. */
  readonly table: Table;
}

/** Splits off the rows that are not data. Each input is split once, where it enters the library. */
export function splitTable(table: Table): SplitTable {
  return { ...splitData(table), table };
}

/** `labels` as places among the ascending `rows`, without those of any other row. */
export function labelsAmong(rows: Uint32Array, { anomalies, normals }: Labels): Labels {
  const places = (labelled: readonly number[]): number[] =>
    labelled.map((row) => countBelow(rows, row)).filter((at, i) => rows[at] === labelled[i]);
  return { anomalies: places(anomalies), normals: places(normals) };
}
