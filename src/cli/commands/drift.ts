import { type Command, Option } from "@commander-js/extra-typings";
import type { Table } from "apache-arrow";
import { isModelFile } from "../../model/file.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { formatDrift } from "../print/drift.ts";
import { repeated, share, wholeNumber } from "../flags/shared.ts";
import { examples, TABLE_ARGUMENT } from "../flags/help.ts";
import { print } from "../print/print.ts";
import { addReadFlags, type ReadFlags, readOptionsOf } from "../flags/read.ts";
import { addReportFlag, checkReport, saveReport } from "../print/report.ts";
import { inputsOf, note, splitNames } from "../flags/request.ts";
import { sourceName } from "../print/summary.ts";

/** Apart from 1 and 2, so that a pipeline can tell drift from a run that failed. */
const DRIFTED_STATUS = 3;

/** Declares `oddrow drift`. */
export function define(command: Command): void {
  const drift = command
    .description(
      "Tests whether a table still looks like an older one: each column, the correlations between " +
        "columns, and the rows as a whole. Names the columns that moved most.",
    )
    .argument("<file>", TABLE_ARGUMENT)
    .requiredOption("--reference <file>", "the older table, or a model that was fitted on it")
    .option("--alpha <share>", "how often an unchanged table may be called drifted", share, 0.05)
    .option("--fail-on-drift", `exit with status ${DRIFTED_STATUS} if the table has drifted`)
    .option("--columns <names>", "compare only these, separated by commas", repeated)
    .option("--exclude <names>", "leave these out", repeated)
    .option("--top <count>", "changed columns to show in a table", wholeNumber, 10)
    .addOption(new Option("--format <format>", "how to print").choices(["table", "json"] as const))
    .option("--seed <number>", "the same seed gives the same result", wholeNumber, 0)
    .option("-q, --quiet", "only the verdict; notes still appear");
  addReadFlags(addReportFlag(drift))
    .addHelpText(
      "after",
      examples([
        "oddrow drift today.csv --reference last_month.csv",
        "oddrow drift today.csv --reference last_month.csv --alpha 0.001 --fail-on-drift",
        "oddrow drift today.csv --reference last_month.csv --report drift.html",
        "oddrow drift today.parquet --reference last_month.csv --exclude batch --format json",
      ]),
    )
    .action(async (file, flags) => {
      checkReport(flags, inputsOf(file, flags.reference));
      const { drift } = await import("../../api/drift.ts");
      const table = await readSample(file, flags);
      const reference = await isModelFile(flags.reference)
        ? await (await import("../../api/model.ts")).loadModel(flags.reference)
        : await readSample(flags.reference, flags, "In the reference: ");
      const older = "schema" in reference ? reference.schema.fields : reference.columns;
      const known = [...table.schema.fields, ...older].map(({ name }) => name);
      const report = await drift(table, reference, {
        alpha: flags.alpha,
        seed: flags.seed,
        roles: flags.role,
        columns: splitNames(flags.columns, known),
        exclude: splitNames(flags.exclude, known),
        onNote: note,
      });
      print(
        flags.format === "json" ? `${JSON.stringify(report, null, 2)}\n` : formatDrift(
          report,
          sourceName(file),
          sourceName(flags.reference),
          flags.quiet ? 0 : flags.top,
        ),
      );
      await saveReport(flags, report, { source: file, reference: flags.reference });
      if (flags.failOnDrift && report.drifted) Deno.exitCode = DRIFTED_STATUS;
    });
}

/** Reads no more of a file into memory than will be compared. */
async function readSample(
  path: string,
  flags: ReadFlags & { seed: number },
  prefix = "",
): Promise<Table> {
  const { DRIFT_ROWS } = await import("../../api/drift.ts");
  const { sampleTable } = await import("../../io/read.ts");
  const { table, total } = await sampleTable(path, DRIFT_ROWS, flags.seed, {
    ...readOptionsOf(flags),
    onNote: (text) => note(prefix + text),
  });
  if (total > table.numRows) {
    note(
      `${prefix}An even sample of ${formatNumber(table.numRows)} stands for ${
        counted(total, "row")
      }.`,
    );
  }
  return table;
}
