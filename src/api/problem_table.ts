import { Float64, Int32, Table, Utf8, vectorFromArray } from "apache-arrow";
import { formatBackup } from "../review/fix/backup.ts";
import { EMPTY_WORD } from "../review/fix/problems_file.ts";
import type { Problem, ProblemCell } from "../rules/problem.ts";
import type { ProblemTotal } from "../rules/problems.ts";

/** A confidence to three decimals. Only a certain cell gets 1. */
function roundedDown(confidence: number): number {
  return Math.floor(1000 * confidence + 1e-9) / 1000;
}

function written(value: string | null): string | null {
  return value === "" ? EMPTY_WORD : value;
}

/** Some wrong cells as the lines of a problems file. */
export function cellTable(cells: readonly ProblemCell[]): Table {
  const texts = (of: (cell: ProblemCell) => string | null) =>
    vectorFromArray(cells.map((cell) => of(cell) || null), new Utf8());
  return new Table({
    problem: vectorFromArray(cells.map(({ problem }) => problem), new Int32()),
    kind: texts(({ kind }) => kind),
    source_row: vectorFromArray(cells.map(({ row }) => row + 1), new Int32()),
    column: texts(({ column }) => column),
    value: texts(({ value }) => value),
    suggestion: texts(({ suggestion }) => written(suggestion)),
    reason: texts(({ reason }) => reason),
    confidence: vectorFromArray(
      cells.map(({ confidence }) => roundedDown(confidence)),
      new Float64(),
    ),
    guess: texts(({ guess }) => written(guess)),
    row_identity: texts(({ rowIdentity }) => rowIdentity ?? null),
    backup: texts(formatBackup),
  });
}

/** A line for each problem: what is wrong, how sure that is, and what follows from it. */
export function summaryTable(problems: readonly ProblemTotal[]): Table {
  const texts = (field: "kind" | "summary" | "evidence" | "consequence") =>
    vectorFromArray(problems.map((problem) => problem[field]), new Utf8());
  return new Table({
    problem: vectorFromArray(problems.map(({ number }) => number), new Int32()),
    kind: texts("kind"),
    rows: vectorFromArray(problems.map(({ count }) => count), new Int32()),
    confidence: vectorFromArray(
      problems.map(({ confidence }) => roundedDown(confidence)),
      new Float64(),
    ),
    summary: texts("summary"),
    consequence: texts("consequence"),
    evidence: texts("evidence"),
  });
}

/**
 * A line for each cell of some problems, as `--problems` writes it and `fix --apply` reads it.
 *
 * ```ts
 * import { problemTable, rank } from "@oddrow/oddrow";
 *
 * const orders = Array.from({ length: 200 }, (_, i) => ({ items: i % 23, total: 5 * (i % 23) }));
 * const ranking = await rank([...orders, { items: 2, total: 40 }], { method: "knn" });
 * console.log(problemTable(ranking.problems).toArray());
 * ```
 */
export function problemTable(problems: readonly Problem[]): Table {
  return cellTable(problems.flatMap(({ cells }) => cells));
}
