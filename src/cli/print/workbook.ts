import type { Table } from "apache-arrow";
import type { ReadOptions } from "../../io/options.ts";
import { outputFormatOf } from "../../io/output.ts";
import { checkSheetRows } from "../../io/xlsx_write/limits.ts";
import { canReadAgain } from "../../io/location.ts";
import type { Problem, ProblemCell } from "../../rules/problem.ts";
import { note } from "../flags/request.ts";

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

  /** Writes the results as they come, and then the lines of a problems file. */
  async write(
    results: AsyncIterable<Table>,
    problemLines: () => AsyncIterable<Table>,
  ): Promise<void> {
    const { writeResultWorkbook } = await import("../../report/workbook.ts");
    const problemsAt = (row: number): ProblemCell[] => this.#wrong.get(row) ?? [];
    await writeResultWorkbook(this.path, { results, problemsAt, problemLines }, { onNote: note });
  }
}
