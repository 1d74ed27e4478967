import { existsSync } from "node:fs";
import { readRelated } from "../../check/related/read.ts";
import { readRules } from "../../check/rules/read.ts";
import type { RulesFile } from "../../check/rules/rule.ts";
import type { Comparisons } from "../../check/wrong_cells.ts";
import type { Choices } from "./choices.ts";
import type { Source } from "./source.ts";

/** A rules file that is not there yet has no rules. The first rule that is added makes it. */
export async function readRulesIfAny(path: string): Promise<RulesFile> {
  return existsSync(path) ? await readRules(path) : { rules: [] };
}

/** Reads the rules file as it is now, and the related tables. */
export async function comparisonsOf(
  { path, table }: Source,
  choices: Choices,
): Promise<Comparisons> {
  return {
    rulesFile: choices.rulesFile === undefined
      ? undefined
      : await readRulesIfAny(choices.rulesFile),
    related: await readRelated(path, table, choices.related, choices),
  };
}
