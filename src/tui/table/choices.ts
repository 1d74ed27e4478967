import type { Labels } from "../../detector/contract.ts";
import { checkedFlags, type FlagOptions } from "../../ensemble/flags.ts";
import type { FitOptions } from "../../pipeline/options.ts";
import type { ScanOptions } from "../../api/options.ts";
import { withShortNames } from "../../ensemble/method_choice.ts";
import { shortName } from "../../ensemble/registry.ts";
import { methodWeightsOf, planFor } from "../../ensemble/plan.ts";
import type { ReadOptions, RowOptions } from "../../io/options.ts";
import type { ProblemOptions } from "../../rules/rule_set.ts";

type Live = "signal" | "onProgress" | "onNote";

/** All that the user asks of a run, as plain data: the library's options, with paths for tables. */
export interface Choices
  extends
    Omit<ScanOptions, Live | "method" | "labels" | "reference" | "related" | "rulesFile">,
    Omit<ReadOptions & RowOptions, Live> {
  readonly method?: readonly string[];
  readonly labels?: string;
  readonly reference?: string;
  readonly related?: readonly string[];
  readonly rulesFile?: string;
  /** A saved model that ranks the table, in place of one that is learnt. */
  readonly model?: string;
}

/** What the pipeline plans from, before any file is read. Labels are taken to name an anomaly. */
function requestOf({ reference, labels, ...rest }: Choices): [FitOptions, Labels] {
  const anomalies = (labels ?? rest.labelColumn) === undefined ? [] : [0];
  return [{ ...rest, clean: reference !== undefined }, { anomalies, normals: [] }];
}

/** Refuses an unknown method or option, or a value out of range. */
export function checkChoices(choices: Choices): void {
  checkedFlags(choices);
  planFor(...requestOf(choices));
}

/** `choices`, with each method under its short name, by which the screens know it. */
export function withShortMethodNames(choices: Choices): Choices {
  const { method, set } = choices;
  return { ...choices, method: method?.map(shortName), set: set && withShortNames(set) };
}

/** The methods that will vote, with `auto` spelled out. */
export function votersOf(choices: Choices): string[] {
  return Object.keys(methodWeightsOf(...requestOf(choices)));
}

/** `choices` after `change`, without the options of any method that no longer votes. */
export function revised(choices: Choices, change: Choices): Choices {
  const changed = { ...choices, ...change };
  const voters = votersOf(changed);
  const set = Object.entries(changed.set ?? {})
    .filter(([key]) => voters.includes(key.split(".")[0]));
  return { ...changed, set: Object.fromEntries(set) };
}

/** `list` with or without `item`. */
export function including(list: readonly string[] = [], item: string, wanted: boolean): string[] {
  return [...list.filter((other) => other !== item), ...wanted ? [item] : []];
}

/** `record` with `key` set to `value`, or without `key` if there is no value. */
export function assigning<T>(
  record: Readonly<Record<string, T>> = {},
  key: string,
  value: T | undefined,
): Record<string, T> {
  const others = Object.entries(record).filter(([other]) => other !== key);
  return Object.fromEntries(value === undefined ? others : [...others, [key, value]]);
}

/** Those of `choices` that say what is flagged and reported, which a saved model also takes. */
export function scoringChoices(choices: Choices): FlagOptions & ProblemOptions {
  const { alpha, delta, fdr, strict, rules, ignoreProblems, minConfidence } = choices;
  return { alpha, delta, fdr, strict, rules, ignoreProblems, minConfidence };
}

/** Those of `choices` that say how a file is read. */
export function readChoices(choices: Choices): Choices {
  const { delimiter, encoding, header, decimal, dateOrder, missing, sheet, allRows } = choices;
  const rows = { sheet, table: choices.table, query: choices.query, allRows };
  const reading = { delimiter, encoding, header, decimal, dateOrder, missing, ...rows };
  return Object.fromEntries(Object.entries(reading).filter(([, value]) => value !== undefined));
}
