import { type Command, InvalidArgumentError, Option } from "@commander-js/extra-typings";
import type { Table } from "apache-arrow";
import type { Protocol } from "../../evaluation/protocols.ts";
import { printableJson } from "../../text/terminal.ts";
import { examples } from "../flags/help.ts";
import { addLearnFlags, methodsHelp } from "../flags/learn.ts";
import { inputsOf, learnOptionsOf, readInput, splitNames } from "../flags/request.ts";
import { repeated, wholeNumber } from "../flags/shared.ts";
import { evaluationGrid, printCsv } from "../print/evaluation.ts";
import { print } from "../print/print.ts";

function variation(text: string, earlier: Record<string, string[]> = {}): Record<string, string[]> {
  const [, key, values] = text.match(/^([^=]+)=(.+)$/s) ?? [];
  if (key !== undefined) {
    return { ...earlier, [key]: [...earlier[key] ?? [], ...values.split(",")] };
  }
  throw new InvalidArgumentError("Give it as method.option=values, such as drl.bases=4,8.");
}

/** Declares `oddrow eval`. */
export function define(command: Command): void {
  const evaluation = command
    .description(
      "Ranks tables with each method in turn (all, unless --method names some), and measures how " +
        "high the anomalies come: AUROC, average precision and F1, each 1 at best. Without " +
        "--truth, the anomalies are faults that it plants in a copy of the table.",
    )
    .argument("<files...>", "one table, or several to average over")
    .option("--truth <column>", "the column that marks the anomalies; no model sees it")
    .option(
      "--positive <value>",
      "its value for an anomaly (default: 1, true, yes, or the rarer of two)",
    )
    .option(
      "--protocol <names>",
      "dirty: learn from the whole table (default); clean: from half of its normal rows; " +
        "few: from 70% of it, with some anomalies labelled",
      repeated,
    )
    .option("--shots <count>", "the anomalies that few labels (default: 5)", wholeNumber)
    .option("--seeds <count>", "runs to average, with their spread (default: 1)", wholeNumber)
    .option("--vary <method.option=values>", "compare these values, separated by commas", variation)
    .option("--reference <file>", "learn from these known-normal rows, not from the file itself")
    .option("--checkpoint <folder>", "save the runs here as they go, and resume from them")
    .addOption(
      new Option("--format <format>", "how to print").choices(["table", "csv", "json"] as const),
    );
  addLearnFlags(evaluation)
    .addHelpText("after", methodsHelp)
    .addHelpText(
      "after",
      examples([
        "oddrow eval orders.csv --method auto,noise,drl,mivae,flow",
        "oddrow eval audited.csv --truth status --positive refused --method auto,knn",
        "oddrow eval a.csv b.csv --truth label --protocol dirty,clean,few --seeds 5",
        "oddrow eval a.csv --truth label --vary drl.preset=fast,paper --checkpoint runs",
      ]),
    )
    .action(async (files, flags) => {
      const { truth, positive, shots, seeds, vary, checkpoint, format = "table" } = flags;
      inputsOf(...files, flags.reference, flags.labels);
      const { evaluate } = await import("../../api/evaluate.ts");
      const tables = new Map<string, Table>();
      for (const file of files) {
        tables.set(file, await readInput(file, flags, files.length > 1 ? `In ${file}: ` : ""));
      }
      const reference = flags.reference === undefined
        ? undefined
        : await readInput(flags.reference, flags, "In the reference: ");
      const results = await evaluate(tables, {
        ...await learnOptionsOf(flags, [...tables.values(), reference ?? []].flat()),
        ...{ truth, positive, shots, seeds, vary, checkpoint, reference },
        protocol: splitNames(flags.protocol, []) as Protocol[] | undefined,
      });
      if (format === "table") print(evaluationGrid(results));
      else if (format === "json") print(`${printableJson(JSON.stringify(results, null, 2))}\n`);
      else await printCsv(results);
    });
}
