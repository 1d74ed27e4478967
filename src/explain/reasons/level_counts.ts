import type { Table } from "apache-arrow";
import { type ColumnSpec, readFrame } from "../../schema/read_frame.ts";
import { commonestFirst, countLevels, type Level, tabulate } from "../../encode/categories.ts";
import type { CategoryColumn } from "../../schema/frame.ts";
import { columnNames } from "../../io/names.ts";
import { cellTexts } from "../../io/rows.ts";
import { mapping, type Work } from "../../work.ts";

/** How often each level of a category occurs, commonest first. */
export interface LevelCounts {
  readonly levels: readonly Level[];
  readonly counts: Uint32Array;
  /** For truth values, how the table writes false and true: `no` and `yes`, say. */
  readonly truths?: readonly [string, string];
}

/** Exact counts over a training table, where the members learn from only a sample of it. */
export interface TableCounts {
  /** The rows that were counted. */
  readonly rows: number;
  /** Whether they were all the rows of their file. */
  readonly complete: boolean;
  /** By column, its levels; null for a number or a date. */
  readonly columns: readonly (LevelCounts | null)[];
}

function truthsOf(table: Table, { name, codes, levels }: CategoryColumn): [string, string] {
  const text = cellTexts(table, columnNames(table).indexOf(name));
  const written = (level: string): string =>
    levels.includes(level) ? text(codes.indexOf(levels.indexOf(level)))!.trim() : level;
  return [written("false"), written("true")];
}

/** Counts the levels of every category among `specs`. The table's file had `fileRows` rows. */
export function* countTableLevels(
  table: Table,
  specs: readonly ColumnSpec[],
  fileRows: number,
): Work<TableCounts> {
  const columns = yield* mapping(specs, (spec) => {
    const [column] = spec.role === "category" ? readFrame(table, [spec]).columns : [];
    if (column?.role !== "category") return null;
    const counts = tabulate(commonestFirst(countLevels(column)));
    return spec.format.boolean ? { ...counts, truths: truthsOf(table, column) } : counts;
  });
  return { rows: table.numRows, complete: table.numRows >= fileRows, columns };
}
