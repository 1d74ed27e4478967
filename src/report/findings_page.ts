import { EMPTY_REVIEW } from "../review/review.ts";
import { sum } from "../stats/summary.ts";
import { counted, formatNumber, formatPercent } from "../text/numbers.ts";
import { Sample } from "./charts/sample.ts";
import type { Findings } from "./findings.ts";
import type { ReportOptions } from "./options.ts";
import { countFigure, fileName, noteList, page } from "./page.ts";
import { problemsSection } from "./sections/problems.ts";
import { readingSection } from "./sections/reading.ts";
import { reviewSection } from "./sections/review.ts";
import { topRowsSection } from "./sections/top_rows.ts";

/** The report on a scored table. `idOf` gives the ID of any reviewed row. */
export function findingsPage(
  findings: Findings,
  options: ReportOptions,
  idOf?: (row: number) => string | null,
): string {
  const { source = [], reference, notes = [], review = EMPTY_REVIEW } = options;
  const { problems, rows, flagged, reading } = findings;
  const [sample, paths] = [new Sample(findings), [source].flat()];
  const cells = sum(problems.map(({ cells }) => cells));
  const more = paths.length > 1 ? ` and ${counted(paths.length - 1, "more file")}` : "";
  return page({
    kind: "Data quality report",
    title: paths.length > 0 ? fileName(paths[0]) + more : "Table",
    lead: leadOf(findings, cells),
    figures: [
      countFigure(rows, "row checked", "rows checked"),
      countFigure(problems.length, "problem", "problems"),
      countFigure(cells, "wrong cell", "wrong cells"),
      countFigure(flagged, "row flagged", "rows flagged"),
    ],
  }, [
    problemsSection(findings, sample),
    topRowsSection(findings, sample, review),
    reviewSection(review, idOf),
    readingSection(
      findings,
      reference && fileName(reference),
      noteList([...notes, ...reading.notes], [...paths, reference ?? ""]),
    ),
  ]);
}

function leadOf({ problems, rows, flagged }: Findings, cells: number): string {
  if (rows === 0) return "There is no row to check.";
  const attention = flagged === 0
    ? "No row stands out."
    : `${counted(flagged, "row")} (${formatPercent(flagged / rows)}) ${
      flagged === 1 ? "needs" : "need"
    } a look.`;
  if (problems.length === 0) return `${attention} No cell breaks a rule that the table obeys.`;
  const suggested = sum(problems.map(({ suggested }) => suggested));
  const some = suggested < cells
    ? `${formatNumber(suggested)} of the `
    : cells > 1
    ? "all "
    : "the ";
  return suggested === 0
    ? attention
    : `${attention} A fix is suggested for ${some}${counted(cells, "wrong cell")}.`;
}
