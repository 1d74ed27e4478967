/**
 * The flags that name what a table is compared with: a rules file, and related tables.
 *
 * @module
 */
import { Option } from "@commander-js/extra-typings";
import type { Table } from "apache-arrow";
import type { RelatedTable } from "../../check/related/read.ts";
import type { RulesFile } from "../../check/rules/rule.ts";
import type { ReadFlags } from "./read.ts";
import { note } from "./request.ts";
import { type FlagGroup, flagGroup } from "./shared.ts";

/** The value of {@link addRelatedFlag}. */
export type RelatedFlags = { related?: string[] };

/** Adds `--related`. */
export const addRelatedFlag: FlagGroup<RelatedFlags> = flagGroup("Problems:", () => [
  new Option("--related <tables...>", "tables that it refers to: files, or tables of its database"),
]);

/** Reads the tables that `table` refers to, by the flag or by its database's foreign keys. */
export async function relatedOf(
  file: string,
  table: Table,
  { related, decimal, dateOrder, missing }: RelatedFlags & ReadFlags,
): Promise<RelatedTable[]> {
  const { readRelated } = await import("../../check/related/read.ts");
  return await readRelated(file, table, related, { decimal, dateOrder, missing, onNote: note });
}

/** The value of {@link addRulesFileFlag}. */
export type RulesFileFlags = { rules?: string };

/** Adds `--rules`. */
export const addRulesFileFlag: FlagGroup<RulesFileFlags> = flagGroup("Problems:", () => [
  new Option("--rules <file>", "a file of rules to check, from oddrow rules"),
]);

/** Reads the rules file, if one is named. */
export async function rulesFileOf({ rules }: RulesFileFlags): Promise<RulesFile | undefined> {
  return rules === undefined
    ? undefined
    : await (await import("../../check/rules/read.ts")).readRules(rules);
}
