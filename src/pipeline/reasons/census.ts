import type { Table } from "apache-arrow";
import { type ColumnSpec, readFrame } from "../../table/cells.ts";
import {
  commonestFirst,
  countLevels,
  type Level,
  tabulate,
} from "../../table/encoder/categories.ts";

/** How often each level of a category occurs, commonest first. */
export interface LevelCounts {
  readonly levels: readonly Level[];
  readonly counts: Uint32Array;
}

/** Exact counts over a training table, where the members learn from only a sample of it. */
export interface Census {
  /** The rows that were counted. */
  readonly rows: number;
  /** Whether they were all the rows of their file. */
  readonly complete: boolean;
  /** By column, its levels; null for a number or a date. */
  readonly columns: readonly (LevelCounts | null)[];
}

/** Counts the levels of every category among `specs`. The table's file had `fileRows` rows. */
export function takeCensus(table: Table, specs: readonly ColumnSpec[], fileRows: number): Census {
  const columns = specs.map((spec) => {
    const [column] = spec.role === "category" ? readFrame(table, [spec]).columns : [];
    return column?.role === "category" ? tabulate(commonestFirst(countLevels(column))) : null;
  });
  return { rows: table.numRows, complete: table.numRows >= fileRows, columns };
}
