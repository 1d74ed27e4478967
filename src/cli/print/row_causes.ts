import type { Table } from "apache-arrow";
import { columnNames } from "../../io/names.ts";
import { cellTexts } from "../../io/rows.ts";
import type { Problem } from "../../rules/problem.ts";

/** What several of the top rows may have in common. */
export interface RowCause {
  readonly key: string;
  readonly summary: string;
  /** The most of its rows that are printed. */
  readonly shown: number;
}

/** Rows that only share a blamed column may be odd in different ways, so more of them are shown. */
const SHOWN = { problem: 3, column: 5 };

/**
 * The cause of each row of some `results` that has one, in the order of the rows. That is the problem
 * which its reason tells of or, for any other flagged row, its blamed column. The rows of `problems`
 * count from `offset` rows before the results.
 */
export function causesByRow(
  results: Table,
  flags: Uint8Array,
  problems: readonly Problem[],
  offset: number,
): Map<number, RowCause> {
  const [columnAt, reasonAt] = ["anomaly_column", "anomaly_reason"]
    .map((name) => cellTexts(results, columnNames(results).indexOf(name)));
  const told = new Map<number, RowCause>();
  for (const { key, summary, cells } of problems) {
    const cause = { key, summary, shown: SHOWN.problem };
    for (const { row, reason } of cells) {
      if (reasonAt(row - offset)?.startsWith(reason)) told.set(row - offset, cause);
    }
  }
  const oddColumn = (column: string | null): RowCause => (
    { key: `odd:${column}`, summary: `${column} stands out`, shown: SHOWN.column }
  );
  const causes = new Map<number, RowCause>();
  flags.forEach((flag, row) => {
    if (flag || told.has(row)) causes.set(row, told.get(row) ?? oddColumn(columnAt(row)));
  });
  return causes;
}
