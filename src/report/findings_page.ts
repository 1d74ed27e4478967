import { EMPTY_REVIEW } from "../review/review.ts";
import { counted } from "../text/numbers.ts";
import { Sample } from "./charts/sample.ts";
import type { Findings } from "./findings.ts";
import { openingOf } from "./opening.ts";
import type { ReportOptions } from "./options.ts";
import { fileName, noteList, page } from "./page.ts";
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
  const [sample, paths] = [new Sample(findings), [source].flat()];
  const more = paths.length > 1 ? ` and ${counted(paths.length - 1, "more file")}` : "";
  return page({
    kind: "Data quality report",
    title: paths.length > 0 ? fileName(paths[0]) + more : "Table",
    ...openingOf(findings),
  }, [
    problemsSection(findings, sample, review),
    topRowsSection(findings, sample, review),
    reviewSection(review, idOf),
    readingSection(
      findings,
      reference && fileName(reference),
      noteList([...notes, ...findings.reading.notes], [...paths, reference ?? ""]),
    ),
  ]);
}
