import { basename } from "node:path";
import { type Command, Option } from "@commander-js/extra-typings";
import type { RulesFile } from "../../check/rules/rule.ts";
import { UsageError } from "../../errors.ts";
import { checkStandardOutput, checkWritable } from "../../io/files/atomic.ts";
import { localName } from "../../io/location.ts";
import { columnNames } from "../../io/names.ts";
import { isModelFile } from "../../model/file.ts";
import { counted } from "../../text/numbers.ts";
import { addRelatedFlag, type RelatedFlags, relatedOf } from "../flags/comparisons.ts";
import { examples } from "../flags/help.ts";
import { addReadFlags, type ReadFlags } from "../flags/read.ts";
import { inputsOf, note, readInput, splitNames } from "../flags/request.ts";
import { repeated } from "../flags/shared.ts";
import { tell } from "../print/print.ts";

type RulesFlags = ReadFlags & RelatedFlags & {
  out?: string;
  format?: "yaml" | "sql" | "dbt";
  name?: string;
  columns?: string[];
  exclude?: string[];
  rule?: string[];
  quiet?: boolean;
};

/** Declares `oddrow rules`. */
export function define(command: Command): void {
  const rules = command
    .description(
      "Writes the rules that a table obeys, or that a model holds, as a file to edit and keep; or " +
        "exports them, or those of such a file, as SQL or dbt tests.",
    )
    .argument("<file>", "a table in any format, a model, or a rules file (.yaml)")
    .option("-o, --out <file>", "where to write them; for dbt, a folder (default: standard output)")
    .addOption(
      new Option("--format <format>", "what to write").choices(["yaml", "sql", "dbt"] as const),
    )
    .option("--name <table>", "the table's name in SQL (default: its own, or its file's)")
    .option("--columns <names>", "learn only about these, separated by commas", repeated)
    .option("--exclude <names>", "leave these out", repeated)
    .option("--rule <condition>", "add a condition that every row must meet", repeated)
    .option("-q, --quiet", "no summary; notes still appear");
  addReadFlags(addRelatedFlag(rules))
    .addHelpText(
      "after",
      examples([
        "oddrow rules orders.csv --related customers.csv --out rules.yaml",
        "oddrow rules orders.oddrow --out rules.yaml",
        "oddrow rules rules.yaml --format sql --name sales.orders",
        "oddrow rules rules.yaml --format dbt --out warehouse",
      ]),
    )
    .action(run);
}

async function run(file: string, flags: RulesFlags): Promise<void> {
  const { out = "-", format } = flags;
  const inputs = [...inputsOf(file), ...flags.related ?? []];
  if (out === "-") checkStandardOutput(inputs);
  else if (format !== "dbt") checkWritable(out, inputs);
  const found = await rulesOf(file, flags);
  const stem = file === "-"
    ? undefined
    : basename(localName(file)).replace(/\..*/, "") || undefined;
  const { writeRules } = await import("../../api/rules.ts");
  await writeRules(out, { ...found, table: flags.name ?? found.table ?? stem }, {
    format,
    onNote: note,
  });
  if (out !== "-" && !flags.quiet) tell(`Wrote ${counted(found.rules.length, "rule")} to ${out}.`);
}

async function rulesOf(file: string, flags: RulesFlags): Promise<RulesFile> {
  const { learnRules } = await import("../../api/rules.ts");
  const isRules = /\.ya?ml$/i.test(file);
  if (isRules || await isModelFile(file)) {
    const learning = (["columns", "exclude", "rule", "related"] as const).find((flag) =>
      flags[flag]
    );
    if (learning) {
      throw new UsageError(`--${learning} is for learning from a table, and "${file}" is none.`);
    }
    if (isRules) return await (await import("../../check/rules/read.ts")).readRules(file);
    using model = await (await import("../../api/model.ts")).loadModel(file);
    return await learnRules(model, { onNote: note });
  }
  const table = await readInput(file, flags);
  return await learnRules(table, {
    columns: splitNames(flags.columns, columnNames(table)),
    exclude: splitNames(flags.exclude, columnNames(table)),
    ...{ roles: flags.role, rules: flags.rule, onNote: note },
    related: await relatedOf(file, table, flags),
  });
}
