import { type Command, Option } from "@commander-js/extra-typings";
import type { Evaluation } from "../../api/evaluate.ts";
import { grid } from "../print/grid.ts";
import { examples } from "../flags/help.ts";
import { addLearnFlags, methodsHelp } from "../flags/learn.ts";
import { print } from "../print/print.ts";
import { inputsOf, scanRequest } from "../flags/request.ts";

const FORMATS = {
  table: (results: Evaluation[]) =>
    grid([
      { title: "method", cells: results.map(({ method }) => method) },
      { title: "AUROC", cells: results.map(({ auroc }) => auroc.toFixed(3)), align: "right" },
      { title: "AP", cells: results.map(({ ap }) => ap.toFixed(3)), align: "right" },
      { title: "seconds", cells: results.map(({ seconds }) => seconds.toFixed(1)), align: "right" },
    ]),
  csv: (results: Evaluation[]) =>
    ["method,auroc,ap,seconds", ...results.map((result) => Object.values(result).join(",")), ""]
      .join("\n"),
  json: (results: Evaluation[]) => `${JSON.stringify(results, null, 2)}\n`,
};

/** Declares `oddrow eval`. */
export function define(command: Command): void {
  const evaluation = command
    .description(
      "Ranks a table with each method in turn (all, unless --method names some), and measures how " +
        "high the known anomalies come: AUROC and average precision, both 1 at best.",
    )
    .argument("<file>", "a table with a column that marks its anomalies")
    .requiredOption("--truth <column>", "that column; no model sees it")
    .option(
      "--positive <value>",
      "its value for an anomaly (default: 1, true, yes, or the rarer of two)",
    )
    .option("--reference <file>", "learn from these known-normal rows, not from the file itself")
    .addOption(
      new Option("--format <format>", "how to print").choices(["table", "csv", "json"] as const),
    );
  addLearnFlags(evaluation)
    .addHelpText("after", methodsHelp)
    .addHelpText(
      "after",
      examples([
        "oddrow eval audited.csv --truth is_fraud",
        "oddrow eval audited.csv --truth status --positive refused --method auto,knn",
      ]),
    )
    .action(async (file, flags) => {
      const { truth, positive, format = "table" } = flags;
      inputsOf(file, flags.reference, flags.labels);
      const { evaluate } = await import("../../api/evaluate.ts");
      const [table, options] = await scanRequest(file, flags);
      print(FORMATS[format](await evaluate(table, { ...options, truth, positive })));
    });
}
