/**
 * The first sentences and figures of the report on a scored table.
 *
 * @module
 */
import { sum } from "../stats/summary.ts";
import { listed } from "../text/list.ts";
import { counted, formatNumber, formatPercent } from "../text/numbers.ts";
import type { Findings } from "./findings.ts";
import { countFigure, type Heading } from "./page.ts";
import type { ReviewProgress } from "./progress.ts";

type Opening = Pick<Heading, "lead" | "figures">;

function needingALook(count: number, rows: number, still = ""): string {
  return `${counted(count, "row")} (${formatPercent(count / rows)}) ${still}${
    count === 1 ? "needs" : "need"
  } a look.`;
}

function scanLead({ problems, rows, flagged }: Findings, cells: number): string {
  if (rows === 0) return "There is no row to check.";
  const attention = flagged === 0 ? "No row stands out." : needingALook(flagged, rows);
  if (problems.length === 0) return `${attention} No cell breaks a rule that the table obeys.`;
  const [suggested, guessed] = (["suggested", "guessed"] as const).map((part) =>
    sum(problems.map((of) => of[part]))
  );
  const some = suggested < cells
    ? `${formatNumber(suggested)} of the `
    : cells > 1
    ? "all "
    : "the ";
  return [
    attention,
    ...suggested > 0 ? [`A fix is suggested for ${some}${counted(cells, "wrong cell")}.`] : [],
    ...guessed > 0 ? [`For ${counted(guessed, "cell")} there is only a guess.`] : [],
  ].join(" ");
}

/** What was found, what was mended, and what is left. */
function reviewLead({ problems, rows }: Findings, cells: number, progress: ReviewProgress): string {
  const {
    total: { left, right, suggested, guessed },
    corrected,
    guessesTaken,
    droppedRows,
    openRows,
  } = progress;
  const found = cells === 0
    ? "The scan found no wrong cell."
    : `The scan found ${counted(cells, "wrong cell")} in ${counted(problems.length, "problem")}.`;
  const guesses = guessesTaken > 0 ? ` (${formatNumber(guessesTaken)} by a guess)` : "";
  const done = [
    ...corrected > 0 ? [`corrected ${counted(corrected, "cell")}${guesses}`] : [],
    ...droppedRows > 0 ? [`dropped ${counted(droppedRows, "row")}`] : [],
    ...right > 0 ? [`found ${counted(right, "cell")} to be right`] : [],
  ];
  const offers = [
    ...suggested > 0 ? [`${formatNumber(suggested)} with a suggested fix`] : [],
    ...guessed > 0 ? [`${formatNumber(guessed)} with only a guess`] : [],
  ];
  const remaining = left === 0
    ? "No wrong cell is left."
    : `${counted(left, "wrong cell is", "wrong cells are")} left${
      offers.length > 0 ? `, ${listed(offers)}` : ""
    }.`;
  return [
    found,
    done.length > 0 ? `The review ${listed(done)}.` : "The review has changed nothing.",
    ...cells > 0 ? [remaining] : [],
    ...openRows > 0 ? [needingALook(openRows, rows, "still ")] : [],
  ].join(" ");
}

/** The opening of a report, which follows its review if it has one. */
export function openingOf(findings: Findings): Opening {
  const { problems, rows, flagged, progress } = findings;
  const cells = sum(problems.map(({ cells }) => cells));
  const checked = countFigure(rows, "row checked", "rows checked");
  if (progress === undefined) {
    const figures = [
      checked,
      countFigure(problems.length, "problem", "problems"),
      countFigure(cells, "wrong cell", "wrong cells"),
      countFigure(flagged, "row flagged", "rows flagged"),
    ];
    return { lead: scanLead(findings, cells), figures };
  }
  const figures = [
    checked,
    countFigure(cells, "wrong cell found", "wrong cells found"),
    countFigure(progress.corrected, "cell corrected", "cells corrected"),
    countFigure(progress.total.left, "wrong cell left", "wrong cells left"),
  ];
  return { lead: reviewLead(findings, cells, progress), figures };
}
