/**
 * Problems on the command line: their flags, their summary, and the file of their cells.
 *
 * @module
 */
import { Option } from "@commander-js/extra-typings";
import type { ProblemKind } from "../../rules/problem.ts";
import type { ProblemTotal } from "../../rules/problems.ts";
import type { ProblemOptions } from "../../rules/rule_set.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { truncate } from "../../text/terminal.ts";
import { type FlagGroup, flagGroup, repeated } from "../flags/shared.ts";
import { grid } from "./grid.ts";
import { printError, tell, terminalWidth } from "./print.ts";

/** The exit status of a run that flagged a row, with `--fail-on-flags`. */
export const FLAGGED_STATUS = 3;
const PROBLEMS_SHOWN = 12;
const VALUE_WIDTH = 28;

/** The values of {@link addProblemFlags}. */
export type ProblemFlags = { rule?: string[]; ignoreProblems?: string[] };

/** Adds the flags that say which problems are looked for. */
export const addProblemFlags: FlagGroup<ProblemFlags> = flagGroup("Problems:", () => [
  new Option("--rule <condition>", "a condition that every row must meet, such as 'fare >= 0'")
    .argParser(repeated),
  new Option("--ignore-problems <kinds>", "kinds not to report, such as missing,duplicate; or all")
    .argParser(repeated),
]);

/** The values of {@link addProblemOutputFlags}. */
export type ProblemOutputFlags = { problems?: string; failOnFlags?: boolean };

/** Adds the flags that say what becomes of the problems that are found. */
export const addProblemOutputFlags: FlagGroup<ProblemOutputFlags> = flagGroup("Problems:", () => [
  new Option("--problems <file>", "write every wrong cell, with its reason and its likely value"),
  new Option("--fail-on-flags", `exit with status ${FLAGGED_STATUS} if any row is flagged`),
]);

/** The library's options for the flags. */
export function problemOptionsOf({ rule, ignoreProblems }: ProblemFlags): ProblemOptions {
  const kinds = ignoreProblems?.flatMap((list) => list.split(",")).map((kind) => kind.trim());
  return { rules: rule, ignoreProblems: kinds?.filter(Boolean) as ProblemKind[] | undefined };
}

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
