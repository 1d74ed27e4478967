import type { ProblemTotal } from "../../rules/problems.ts";
import { counted, formatConfidence, formatNumber } from "../../text/numbers.ts";
import { truncate } from "../../text/terminal.ts";
import { grid } from "./grid.ts";
import { printError, tell, terminalWidth } from "./print.ts";

const PROBLEMS_SHOWN = 12;
const VALUE_WIDTH = 28;

function shownValue(text: string): string {
  if (text === "") return "empty";
  return /^[-\d.,:% ]+$/.test(text) && text === text.trim()
    ? text
    : `"${truncate(text, VALUE_WIDTH)}"`;
}

function exampleOf({ summary, example }: ProblemTotal): string {
  const { row, column, value, suggestion, guess } = example;
  const place = `row ${formatNumber(row + 1)}`;
  const meant = suggestion !== null
    ? ` → ${shownValue(suggestion)}`
    : guess !== null
    ? `, guess ${shownValue(guess)}`
    : "";
  const isTelling = column !== null && summary.includes(column) && (value !== "" || meant !== "");
  return isTelling ? `${place}: ${shownValue(value)}${meant}` : place;
}

/** What is wrong, where for example, and what follows from it. */
function problemLine(problem: ProblemTotal): string {
  return `${problem.summary} (${exampleOf(problem)}); ${problem.consequence}`;
}

/** Shows a line for each of the most important problems on standard error. */
export function tellProblems(problems: readonly ProblemTotal[], listed: boolean): void {
  if (problems.length === 0) return tell("Found no problem.");
  const shown = problems.slice(0, PROBLEMS_SHOWN);
  tell(`Found ${counted(problems.length, "problem")}:`);
  printError(grid(
    [
      {
        title: "#",
        cells: shown.map(({ number }) => String(number)),
        align: "right",
        style: "dim",
      },
      { title: "kind", cells: shown.map(({ kind }) => kind) },
      { title: "rows", cells: shown.map(({ count }) => formatNumber(count)), align: "right" },
      {
        title: "sure",
        cells: shown.map(({ confidence }) => formatConfidence(confidence)),
        align: "right",
      },
      { title: "problem", cells: shown.map(problemLine) },
    ],
    terminalWidth(Deno.stderr),
    Deno.stderr,
  ));
  const more = problems.length - shown.length;
  if (more > 0) {
    tell(`  and ${formatNumber(more)} more${listed ? "" : "; --problems FILE lists all"}.`);
  }
  tell("");
}
