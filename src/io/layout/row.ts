/** A row from the start of a text file or a sheet, with its cells trimmed. */
export interface Row {
  /** Its line or its row in the sheet, from 1. */
  readonly line: number;
  readonly cells: readonly string[];
}

/** The most rows, and about the most cells, from which the layout of a table is guessed. */
const SAMPLE = { rows: 200, cells: 30_000, fewestRows: 20 };

/** Whether `rows` are enough to guess the layout from. */
export function isEnoughRows(rows: readonly Row[]): boolean {
  if (rows.length < SAMPLE.fewestRows) return false;
  const cells = rows.reduce((count, { cells }) => count + cells.length, 0);
  return rows.length >= SAMPLE.rows || cells > SAMPLE.cells;
}

/** The commonest number of cells in `rows`; the larger, if two are as common. */
export function usualWidth(rows: readonly Row[]): number {
  const groups = [...Map.groupBy(rows, ({ cells }) => cells.length)];
  return groups.sort((a, b) => b[1].length - a[1].length || b[0] - a[0])[0]?.[0] ?? 0;
}
