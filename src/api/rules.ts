import { learnFileRules } from "../check/rules/learn.ts";
import type { RulesFile } from "../check/rules/rule.ts";
import { UsageError } from "../errors.ts";
import { splitData } from "../io/non_data/marks.ts";
import { readingOf } from "../io/reading.ts";
import { type TableInput, toTable } from "../io/rows.ts";
import { writeBytes } from "../io/write.ts";
import type { ColumnOptions, RunOptions } from "../pipeline/options.ts";
import type { ProblemOptions } from "../rules/rule_set.ts";
import { profileTable } from "../schema/profile.ts";
import { checkOptionNames } from "../text/option_names.ts";
import { FittedModel } from "./model.ts";
import type { RelatedOptions } from "./options.ts";
import { rank } from "./scan.ts";
import type { Model } from "./types.ts";

/** Options for {@linkcode learnRules}. A model has settled all but `onNote`. */
export interface LearnRulesOptions
  extends ColumnOptions, Pick<ProblemOptions, "rules">, RelatedOptions, RunOptions {}

/** Options for {@linkcode writeRules}. */
export interface WriteRulesOptions extends Pick<RunOptions, "onNote"> {
  /** A rules file, a script of queries, or a folder of dbt tests. By default `yaml`, or `sql` for a `.sql` file. */
  readonly format?: "yaml" | "sql" | "dbt";
}

/**
 * The rules that a table obeys, or that a model holds, as the content of a rules file.
 *
 * ```ts
 * import { check, learnRules } from "@oddrow/oddrow";
 *
 * const orders = Array.from({ length: 200 }, (_, i) => ({ items: i % 37, total: 5 * (i % 37) }));
 * const rulesFile = await learnRules(orders);
 * console.log((await check([{ items: 2, total: 40 }], { rulesFile })).findings);
 * ```
 */
export async function learnRules(
  source: TableInput | Model,
  options: LearnRulesOptions = {},
): Promise<RulesFile> {
  checkOptionNames(options);
  if (source instanceof FittedModel) {
    return {
      rules: learnFileRules(FittedModel.fittedOf(source), source.rules, undefined, options.onNote),
    };
  }
  const table = toTable(source as TableInput);
  const { related = [], ...learning } = options;
  for (const { note } of profileTable(table, options)) if (note) options.onNote?.(note);
  // Rules do not depend on the detector, so it is the cheapest one, and its notes are of no use.
  const { model, problems } = await rank(table, { ...learning, method: "hbos", onNote: undefined });
  const training = { table: splitData(table).data, problems, related };
  const rules = learnFileRules(FittedModel.fittedOf(model), model.rules, training, options.onNote);
  return { table: readingOf(table).table, rules };
}

/** Writes rules to a file, or (`-`) to standard output. `onNote` hears of each that cannot be exported. */
export async function writeRules(
  path: string,
  file: RulesFile,
  options: WriteRulesOptions = {},
): Promise<void> {
  checkOptionNames(options);
  const { format = /\.sql$/i.test(path) ? "sql" : "yaml", onNote } = options;
  const write = (text: string): Promise<void> =>
    writeBytes(path, ReadableStream.from([new TextEncoder().encode(text)]));
  if (format === "yaml") {
    return await write((await import("../check/rules/write.ts")).rulesYaml(file));
  }
  if (format !== "sql" && format !== "dbt") {
    throw new UsageError(`Cannot write rules as "${format}". Choose from yaml, sql, dbt.`);
  }
  if (format === "dbt" && path === "-") {
    throw new UsageError("dbt tests are several files. Name a folder with --out.");
  }
  const { exportRules, refusalsOf, sqlScript } = await import("../check/rules/export/sql.ts");
  const exported = format === "sql"
    ? exportRules(file)
    : await (await import("../check/rules/export/dbt.ts")).writeDbtProject(path, file);
  if (format === "sql") await write(sqlScript(exported));
  for (const refusal of refusalsOf(exported)) onNote?.(refusal);
}
