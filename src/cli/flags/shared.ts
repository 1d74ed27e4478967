/**
 * The flags that several commands share. Each group is a list of options, and the type of their
 * values.
 *
 * @module
 */
import {
  type Command,
  InvalidArgumentError,
  Option,
  type OptionValues,
} from "@commander-js/extra-typings";
import { DEVICE_NAMES, type DeviceName } from "../../engine/device.ts";
import type { FlagOptions } from "../../ensemble/flags.ts";

/** Some flags, as a function that adds them to a command. */
export type FlagGroup<Values> = <Args extends unknown[], Options extends OptionValues>(
  command: Command<Args, Options>,
) => Command<Args, Options & Values>;

/** Declares flags that stand under one heading in the help. */
export function flagGroup<Values>(
  heading: string,
  options: () => readonly unknown[],
): FlagGroup<Values> {
  return <Args extends unknown[], Options extends OptionValues>(
    command: Command<Args, Options>,
  ) => {
    for (const option of options() as Option[]) command.addOption(option.helpGroup(heading));
    return command as Command<Args, Options & Values>;
  };
}

/** Parses a flag that takes a whole number from 0. */
export function wholeNumber(text: string): number {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 0.");
}

/** Parses a flag that takes a share, such as 0.01. */
export function share(text: string): number {
  if (+text > 0 && +text < 1) return +text;
  throw new InvalidArgumentError("Give a number between 0 and 1, such as 0.01.");
}

/** Gathers the values of a flag that may be given more than once. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function setting(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf("=");
  if (at > 0) return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
  throw new InvalidArgumentError("Give it as method.option=value, such as noise.steps=2000.");
}

/** The values of {@link addColumnFlags}. Lists are not yet split at their commas. */
export type ColumnFlags = {
  columns?: string[];
  exclude?: string[];
  id?: string;
  context?: string[];
  time?: string;
};

/** Adds the flags that choose columns. */
export const addColumnFlags: FlagGroup<ColumnFlags> = flagGroup("Columns:", () => [
  new Option("--columns <names>", "score only these, separated by commas").argParser(repeated),
  new Option("--exclude <names>", "leave these out").argParser(repeated),
  new Option("--id <name>", "the column that names each row; shown, never scored"),
  new Option("--context <names>", "judge each row within its group of these").argParser(repeated),
  new Option("--time <name>", "learn trends and seasons along this column"),
]);

/** The values of {@link addMethodFlags}. */
export type MethodFlags = {
  method?: string[];
  set?: Record<string, string>;
  combine?: "glrt" | "fisher" | "simes";
  labels?: string;
  labelColumn?: string;
  seed?: number;
};

/** Adds the flags that say what to learn. */
export const addMethodFlags: FlagGroup<MethodFlags> = flagGroup("Learning:", () => [
  new Option(
    "--method <names>",
    "one method, or several that vote, by short name or paper's name (default: auto)",
  ).argParser(
    repeated,
  ),
  new Option("--set <method.option=value>", "change an option; see oddrow methods").argParser(
    setting,
  ),
  new Option("--combine <rule>", "how votes become a score").choices(["glrt", "fisher", "simes"]),
  new Option("--labels <file>", "a review to learn from: source_row,verdict,…"),
  new Option("--label-column <name>", "a column of verdicts, empty where there is none"),
  new Option("--seed <number>", "the same seed gives the same result (default: 0)").argParser(
    wholeNumber,
  ),
]);

/** The values of {@link addRuleFlags}. */
export type RuleFlags = Pick<FlagOptions, keyof FlagOptions>;

/** Adds the flags that decide which rows are flagged. */
export const addRuleFlags: FlagGroup<RuleFlags> = flagGroup(
  "Flagging (guaranteed given clean rows):",
  () => [
    new Option("--alpha <share>", "flag at most this share of normal rows (default: 0.01)")
      .argParser(share),
    new Option("--delta <chance>", "the chance that --alpha is exceeded (default: 0.1)").argParser(
      share,
    ),
    new Option("--fdr <share>", "bound the share of normal rows among those flagged").argParser(
      share,
    ),
    new Option("--strict", "flag a row if any one method objects, within --alpha"),
  ],
);

/** The values of {@link addRunFlags}. */
export type RunFlags = {
  device?: DeviceName;
  workers?: number;
  quiet?: boolean;
};

/** Adds the flags that say where work runs. */
export const addRunFlags: FlagGroup<RunFlags> = flagGroup("Running:", () => [
  new Option("--device <name>", "where to compute").choices(DEVICE_NAMES),
  new Option("--workers <count>", "threads to use (default: one a core)").argParser(wholeNumber),
  new Option("-q, --quiet", "no progress and no summary; notes still appear"),
]);

/** The values of {@link addExactFlag}. */
export type ExactFlags = { exact?: boolean };

/** Adds the flag that switches the first pass off. */
export const addExactFlag: FlagGroup<ExactFlags> = flagGroup("Running:", () => [
  new Option("--exact", "score every row of a large table in full, with no first pass"),
]);

/** The values of {@link addOutputFlags}. */
export type OutputFlags = {
  out?: string;
  top?: number;
  format?: "table" | "csv" | "json" | "jsonl" | "arrow";
  keepFormulas?: boolean;
};

/** Adds the flags that say where results go. */
export const addOutputFlags: FlagGroup<OutputFlags> = flagGroup("Output:", () => [
  new Option("-o, --out <file>", "write every row: .csv, .xlsx, .parquet, .jsonl, .arrow, or -"),
  new Option("--top <count>", "rows to print (default: 20 in a table, else all)").argParser(
    wholeNumber,
  ),
  new Option("--format <format>", "how to print them").choices([
    "table",
    "csv",
    "json",
    "jsonl",
    "arrow",
  ]),
  new Option("--keep-formulas", "do not disarm cells that a spreadsheet would run"),
]);
