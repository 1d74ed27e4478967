import { Int32, type Table, Utf8, vectorFromArray } from "apache-arrow";
import type { Labels } from "../../detector/contract.ts";
import { columnNames } from "../../io/names.ts";
import { takeTableRows } from "../../io/rows.ts";
import { prependColumns } from "../../io/write.ts";
import { editTable } from "../../io/arrow/edit.ts";

/** A row of the result. Rows count from 0 in the user's table. */
export interface ResultRow {
  /** The real row that it is, or that it was made from. */
  readonly source: number;
  /** For a synthetic row, the anomaly that it resembles. */
  readonly like?: number;
  /** By the index of its column, the new text of each cell that differs. */
  readonly changes?: ReadonlyMap<number, string>;
}

/** The result as a table. With `verdicts` on the real rows, it has a `verdict` column too. */
export function resultTable(table: Table, rows: readonly ResultRow[], verdicts?: Labels): Table {
  const names = columnNames(table);
  const edited = editTable(takeTableRows(table, rows.map(({ source }) => source)), names, {
    cells: new Map(rows.flatMap(({ changes }, at) => changes ? [[at, changes]] : [])),
    dropped: new Set(),
  });
  const listed = ({ changes }: ResultRow): string | null =>
    changes ? names.filter((_, column) => changes.has(column)).join("; ") : null;
  const [anomalies, normals] = [new Set(verdicts?.anomalies), new Set(verdicts?.normals)];
  const verdict = ({ source, changes }: ResultRow): string | null =>
    changes || anomalies.has(source) ? "anomaly" : normals.has(source) ? "normal" : null;
  const likes = rows.map(({ like }) => like === undefined ? null : like + 1);
  return prependColumns(edited, {
    source_row: vectorFromArray(rows.map(({ source }) => source + 1), new Int32()),
    like_row: vectorFromArray(likes, new Int32()),
    changed_columns: vectorFromArray(rows.map(listed), new Utf8()),
    ...verdicts && { verdict: vectorFromArray(rows.map(verdict), new Utf8()) },
  });
}
