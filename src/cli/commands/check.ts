import { type Command, Option } from "@commander-js/extra-typings";
import { Table } from "apache-arrow";
import { EmptyInput } from "../../io/files/failures.ts";
import { columnNames } from "../../io/names.ts";
import { printableJson } from "../../text/terminal.ts";
import { addRelatedFlag, addRulesFileFlag, relatedOf, rulesFileOf } from "../flags/comparisons.ts";
import { examples, TABLE_ARGUMENT } from "../flags/help.ts";
import { addReadFlags, type ReadFlags } from "../flags/read.ts";
import { inputsOf, note, readInput, splitNames } from "../flags/request.ts";
import { repeated, share } from "../flags/shared.ts";
import { formatCheck, formatJunit } from "../print/check.ts";
import { print } from "../print/print.ts";
import { addReportFlag, checkReport, saveReport } from "../print/report.ts";
import { sourceName } from "../print/summary.ts";

/** Apart from 1 and 2, so that a job can tell a bad batch from a run that failed. */
const FAILED_STATUS = 3;

/** Declares `oddrow check`. */
export function define(command: Command): void {
  const check = command
    .description(
      "Passes, warns of or fails one batch of a table that arrives again and again. A batch that " +
        `fails gives exit status ${FAILED_STATUS}.`,
    )
    .argument("<file>", TABLE_ARGUMENT)
    .option(
      "--history <folder>",
      "compare with the batches kept there, and add this one unless it fails",
    )
    .option(
      "--as-of <date>",
      "the batch's date, such as 2025-03-04 (default: from its time column)",
    )
    .option("--accept", "record the batch as normal, whatever is found")
    .option("--alpha <share>", "how often an ordinary batch may fail", share, 0.01)
    .option("--columns <names>", "watch only these, separated by commas", repeated)
    .option("--exclude <names>", "leave these out", repeated)
    .option("--id <name>", "the column that names each row")
    .option("--time <name>", "the column that says when each row came to be")
    .addOption(
      new Option("--format <format>", "how to print").choices(["table", "json", "junit"] as const),
    )
    .option("-q, --quiet", "only the verdict and the findings; notes still appear");
  addReadFlags(addReportFlag(addRelatedFlag(addRulesFileFlag(check))))
    .addHelpText(
      "after",
      examples([
        "oddrow check today.csv --history orders.history --rules rules.yaml",
        "oddrow check today.csv --history orders.history --as-of 2025-03-04 --accept",
        "oddrow check today.csv --related customers.csv products.csv --format junit > check.xml",
      ]),
    )
    .action(async (file, flags) => {
      checkReport(flags, inputsOf(file, flags.rules));
      const rulesFile = await rulesFileOf(flags);
      const { check } = await import("../../api/check.ts");
      const table = await readBatch(file, flags);
      const { history, asOf, accept, alpha, id, time } = flags;
      const report = await check(table, {
        ...{ history, asOf, accept, alpha, id, time, rulesFile, roles: flags.role, onNote: note },
        columns: splitNames(flags.columns, columnNames(table)),
        exclude: splitNames(flags.exclude, columnNames(table)),
        related: await relatedOf(file, table, flags),
      });
      if (flags.format === "json") print(`${printableJson(JSON.stringify(report, null, 2))}\n`);
      else if (flags.format === "junit") print(formatJunit(report, sourceName(file)));
      else print(formatCheck(report, sourceName(file), flags.quiet));
      await saveReport(flags, report, { source: file });
      if (report.status === "fail") Deno.exitCode = FAILED_STATUS;
    });
}

/** A file of no bytes is no table to the other commands. Here it is a batch with no rows. */
async function readBatch(file: string, flags: ReadFlags): Promise<Table> {
  try {
    return await readInput(file, flags);
  } catch (error) {
    if (error instanceof Error && error.cause instanceof EmptyInput) return new Table();
    throw error;
  }
}
