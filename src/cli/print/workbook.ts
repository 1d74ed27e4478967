import type { Table } from "apache-arrow";
import type { ReadOptions } from "../../io/options.ts";
import { outputFormatOf } from "../../io/output.ts";
import { checkSheetRows } from "../../io/xlsx_write/limits.ts";
import { canReadAgain } from "../../io/location.ts";
import type { Problem, ProblemCell } from "../../rules/problem.ts";
import type { ProblemTotals } from "../../rules/problems.ts";
import { note } from "../flags/request.ts";
import type { ProblemSpool } from "./problem_spool.ts";

/** Whether an output is to be a workbook. */
export function isWorkbook(path?: string): boolean {
  return path !== undefined && outputFormatOf(path) === "xlsx";
}

/**
 * Refuses files that have more rows together than a sheet holds, before any is scored. A pipe can
 * be read only once, so its rows are counted as they are written.
 */
export async function checkFilesFitSheet(
  files: readonly string[],
  options: ReadOptions,
): Promise<void> {
  const { streamTable } = await import("../../io/read.ts");
  let rows = 0;
  for (const file of files) {
    if (!await canReadAgain(file)) continue;
    for await (const { numRows } of streamTable(file, options)) checkSheetRows(rows += numRows);
  }
}

/** The workbook of a stream of results. */
export class StreamWorkbook {
  #wrong = new Map<number, ProblemCell[]>();

  constructor(readonly path: string) {}

  /** Takes the problems of the next chunk. */
  onProblems(problems: readonly Problem[]): void {
    this.#wrong = Map.groupBy(problems.flatMap(({ cells }) => cells), ({ row }) => row);
  }

  /** Writes the results as they come, and then the problems that have been found in them. */
  async write(
    results: AsyncIterable<Table>,
    totals: ProblemTotals,
    spool: ProblemSpool,
  ): Promise<void> {
    const { writeResultWorkbook } = await import("../../report/workbook.ts");
    await writeResultWorkbook(this.path, {
      results,
      problemsAt: (row) => this.#wrong.get(row) ?? [],
      problemLines: () => spool.tables(totals.list()),
      totals: () => totals.list(),
    }, { onNote: note });
  }
}
