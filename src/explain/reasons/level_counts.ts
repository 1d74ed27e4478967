import type { Table } from "apache-arrow";
import { readFrame } from "../../schema/read_frame.ts";
import { commonestFirst, countLevels, type Level, tabulate } from "../../encode/categories.ts";
import type { CategoryColumn } from "../../schema/frame.ts";
import { columnNames } from "../../io/names.ts";
import { cellTexts } from "../../io/rows.ts";
import type { ColumnSpec } from "../../schema/spec.ts";
import type { Work } from "../../work.ts";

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

/** The rows that are counted between two chances to pause. */
const SLICE_ROWS = 2 ** 15;
const TRUTHS = ["false", "true"] as const;

function* countingLevels(table: Table, spec: ColumnSpec): Work<LevelCounts> {
  const counts = new Map<Level, number>();
  const truths: [string, string] = [...TRUTHS];
  const text = cellTexts(table, columnNames(table).indexOf(spec.name));
  for (let start = 0; start < table.numRows; start += SLICE_ROWS) {
    const column = readFrame(table.slice(start, start + SLICE_ROWS), [spec])
      .columns[0] as CategoryColumn;
    TRUTHS.forEach((truth, at) => {
      const level = spec.format.boolean && !counts.has(truth) ? column.levels.indexOf(truth) : -1;
      if (level >= 0) truths[at] = text(start + column.codes.indexOf(level))!.trim();
    });
    countLevels(column, counts);
    yield;
  }
  return { ...tabulate(commonestFirst(counts)), ...spec.format.boolean && { truths } };
}

/** Counts the levels of every category among `specs`. The table's file had `fileRows` rows. */
export function* countTableLevels(
  table: Table,
  specs: readonly ColumnSpec[],
  fileRows: number,
): Work<TableCounts> {
  const columns: (LevelCounts | null)[] = [];
  for (const spec of specs) {
    columns.push(spec.role === "category" ? yield* countingLevels(table, spec) : null);
  }
  return { rows: table.numRows, complete: table.numRows >= fileRows, columns };
}
