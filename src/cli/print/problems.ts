import type { ProblemTotal } from "../../rules/problems.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { truncate } from "../../text/terminal.ts";
import { grid } from "./grid.ts";
import { printError, tell, terminalWidth } from "./print.ts";

const PROBLEMS_SHOWN = 12;
const VALUE_WIDTH = 28;

function exampleOf({ summary, example: { row, column, value, suggestion } }: ProblemTotal): string {
  const show = (text: string): string =>
    /^[-\d.,:% ]+$/.test(text) && text === text.trim() ? text : `"${truncate(text, VALUE_WIDTH)}"`;
  const cell = column === null || !summary.includes(column) || (value === "" && suggestion === null)
    ? ""
    : `: ${value === "" ? "empty" : show(value)}${
      suggestion === null ? "" : ` → ${show(suggestion)}`
    }`;
  return `row ${formatNumber(row + 1)}${cell}`;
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
      { title: "problem", cells: shown.map((total) => `${total.summary} (${exampleOf(total)})`) },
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
