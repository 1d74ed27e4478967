import { InvalidArgumentError, Option } from "@commander-js/extra-typings";
import type { ProblemKind } from "../../rules/problem.ts";
import type { ProblemOptions } from "../../rules/rule_set.ts";
import { type FlagGroup, flagGroup, repeated } from "./shared.ts";

/** The exit status of a run that flagged a row, with `--fail-on-flags`. */
export const FLAGGED_STATUS = 3;

/** The values of {@link addProblemFlags}. */
export type ProblemFlags = { rule?: string[]; ignoreProblems?: string[]; minConfidence?: number };

function chance(text: string): number {
  if (text.trim() !== "" && +text >= 0 && +text <= 1) return +text;
  throw new InvalidArgumentError("Give a number from 0 to 1, such as 0.9.");
}

/** Adds the flags that say which problems are looked for. */
export const addProblemFlags: FlagGroup<ProblemFlags> = flagGroup("Problems:", () => [
  new Option("--rule <condition>", "a condition that every row must meet, such as 'fare >= 0'")
    .argParser(repeated),
  new Option("--ignore-problems <kinds>", "kinds not to report, such as missing,duplicate; or all")
    .argParser(repeated),
  new Option(
    "--min-confidence <chance>",
    "report cells that are at least this likely to be wrong (default: 0.5)",
  )
    .argParser(chance),
]);

/** The values of {@link addProblemOutputFlags}. */
export type ProblemOutputFlags = { problems?: string; failOnFlags?: boolean };

/** Adds the flags that say what becomes of the problems that are found. */
export const addProblemOutputFlags: FlagGroup<ProblemOutputFlags> = flagGroup("Problems:", () => [
  new Option("--problems <file>", "write every wrong cell, with its reason and its likely value"),
  new Option("--fail-on-flags", `exit with status ${FLAGGED_STATUS} if any row is flagged`),
]);

/** The library's options for the flags. */
export function problemOptionsOf(
  { rule, ignoreProblems, minConfidence }: ProblemFlags,
): ProblemOptions {
  const kinds = ignoreProblems?.flatMap((list) => list.split(",")).map((kind) => kind.trim());
  return {
    rules: rule,
    ignoreProblems: kinds?.filter(Boolean) as ProblemKind[] | undefined,
    minConfidence,
  };
}
