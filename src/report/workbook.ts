import type { Table } from "apache-arrow";
import { cellTable, summaryTable } from "../api/problem_table.ts";
import type { Ranking } from "../api/types.ts";
import { columnNames } from "../io/names.ts";
import { cellTexts } from "../io/rows.ts";
import { aligned, type Chunks, writeBytes } from "../io/write.ts";
import { checkSheetRows, SHEET_ROWS } from "../io/xlsx_write/limits.ts";
import type { SheetChunk } from "../io/xlsx_write/sheet.ts";
import type { Highlight } from "../io/xlsx_write/styles.ts";
import type { Sheet } from "../io/xlsx_write/workbook.ts";
import { PROBLEMS_SHEET } from "../review/fix/problems_file.ts";
import type { ProblemCell } from "../rules/problem.ts";
import { type ProblemTotal, ProblemTotals } from "../rules/problems.ts";
import { chunksOf } from "../stats/summary.ts";
import { counted } from "../text/numbers.ts";
import { nameFinder } from "./excerpts.ts";
import { checkOptionNames } from "../text/option_names.ts";

/** How a ranking is written as a workbook. */
export interface WorkbookOptions {
  /** The rows to write, from 0 and in this order. By default all, oddest first. */
  readonly rows?: Uint32Array;
  /** Stops the writing, and leaves no file. */
  readonly signal?: AbortSignal;
  /** Is told if the sheet of problems cannot hold them all. */
  readonly onNote?: (note: string) => void;
}

/** Results, and their problems. */
export interface WorkbookContents {
  /** The result columns and the table's own. */
  readonly results: Chunks;
  /** The wrong cells of a row, from 0, in the chunk of results that came last. */
  problemsAt(row: number): readonly ProblemCell[];
  /** The lines of a problems file. It is called after the last results. */
  problemLines(): Iterable<Table> | AsyncIterable<Table>;
  /** The problems. It too is called after the last results. */
  totals(): readonly ProblemTotal[];
}

/** The cells that are copied at a time. */
const CHUNK_CELLS = 2 ** 18;

/**
 * Writes a ranking as an .xlsx workbook: its rows with wrong cells in red and suspect ones in
 * yellow, a sheet with a line for each wrong cell, and one with a line for each problem. No cell is
 * a formula.
 *
 * @throws {OddrowError} If there are more rows than a sheet holds.
 */
export async function writeWorkbook(
  path: string,
  ranking: Ranking,
  options: WorkbookOptions = {},
): Promise<void> {
  checkOptionNames(options);
  const { rows = ranking.order } = options;
  checkSheetRows(rows.length);
  const size = Math.ceil(CHUNK_CELLS / ranking.table.numCols);
  await writeResultWorkbook(path, {
    results: Iterator.from(chunksOf(rows, size)).map((some) => ranking.toTable(some)),
    problemsAt: (row) => ranking.problemsAt(row),
    problemLines: () => [cellTable(ranking.problems.flatMap(({ cells }) => cells))],
    totals: () => new ProblemTotals().add(ranking.problems).list(),
  }, options);
}

/** {@linkcode writeWorkbook}, for results that come in chunks. */
export async function writeResultWorkbook(
  path: string,
  contents: WorkbookContents,
  { signal, onNote }: Omit<WorkbookOptions, "rows"> = {},
): Promise<void> {
  const { workbookBytes } = await import("../io/xlsx_write/workbook.ts");
  async function* rows(): AsyncIterable<SheetChunk> {
    for await (const table of aligned(contents.results, signal)) {
      yield { table, highlights: highlighter(table, contents) };
    }
  }
  async function* problems(): AsyncIterable<SheetChunk> {
    let room = SHEET_ROWS;
    for await (const table of aligned(contents.problemLines(), signal)) {
      if (room > 0) yield { table: table.slice(0, Math.min(room, table.numRows)) };
      room -= table.numRows;
    }
    if (room >= 0) return;
    onNote?.(
      `The sheet of problems is full, and lacks ${counted(-room, "cell")}. Use --problems for all.`,
    );
  }
  async function* summary(): AsyncIterable<SheetChunk> {
    yield { table: summaryTable(contents.totals()) };
  }
  const sheets: Sheet[] = [
    { name: "Rows", chunks: rows() },
    { name: PROBLEMS_SHEET, chunks: problems() },
    { name: "Summary", chunks: summary() },
  ];
  await writeBytes(path, workbookBytes(sheets));
}

/** Marks the wrong cells of a row or, in a flagged row that has none, the cell most to blame. */
function highlighter(results: Table, { problemsAt }: WorkbookContents): SheetChunk["highlights"] {
  const names = columnNames(results);
  const [place, flag, blamed] = ["source_row", "anomaly_flag", "anomaly_column"]
    .map((name) => cellTexts(results, names.indexOf(name)));
  const first = names.indexOf("anomaly_reason") + 1;
  const nameOf = nameFinder(names.slice(first));
  const indices = new Map(names.map((name, index) => [name, index]));
  // A column with the name of a result column has a prefix. A whole row is marked by its number.
  const indexOf = (name: string | null): number =>
    name === null
      ? 0
      : [nameOf(name), `input_${name}`].map((own) => indices.get(own) ?? -1).find((index) =>
        index >= first
      ) ?? 0;
  return (row) => {
    const wrong = problemsAt(Number(place(row)) - 1);
    if (wrong.length > 0) {
      return new Map<number, Highlight>(wrong.map(({ column }) => [indexOf(column), "wrong"]));
    }
    return flag(row) === "true" ? new Map([[indexOf(blamed(row)), "suspect"]]) : undefined;
  };
}
