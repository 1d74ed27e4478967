import type { Command } from "@commander-js/extra-typings";
import type { Table } from "apache-arrow";
import { UsageError } from "../../errors.ts";
import { checkWritable } from "../../io/files/atomic.ts";
import { namesTable } from "../../io/output.ts";
import { addRuleFlags } from "../flags/shared.ts";
import { examples, TABLE_ARGUMENT } from "../flags/help.ts";
import { addLearnFlags, methodsHelp } from "../flags/learn.ts";
import {
  addTrainingFlags,
  checkLossLog,
  type TrainingFlags,
  withTrainingFlags,
} from "../flags/training.ts";
import { tell } from "../print/print.ts";
import { readOptionsOf } from "../flags/read.ts";
import { inputsOf, type LearnFlags, learnOptionsOf, note, readInput } from "../flags/request.ts";
import { columnSummary, learningSummary } from "../print/summary.ts";

/** A longer file is not held whole: an even sample of this many rows stands for it. */
const SAMPLE_ROWS = 200_000;

/** Declares `oddrow fit`. */
export function define(command: Command): void {
  const fit = command
    .description("Learns what is ordinary in a table, and saves that as a model for oddrow score.")
    .argument("<file>", TABLE_ARGUMENT)
    .requiredOption("-o, --out <file>", "the model file to write, such as orders.oddrow")
    .option("--clean", "the file holds normal rows only, so flags can carry a guarantee");
  addLearnFlags(addTrainingFlags(addRuleFlags(fit)))
    .addHelpText("after", methodsHelp)
    .addHelpText(
      "after",
      examples([
        "oddrow fit last_month.csv --clean --out orders.oddrow",
        "oddrow fit orders.csv --labels verdicts.csv --out orders.oddrow",
      ]),
    )
    .action(run);
}

async function trainingTable(file: string, flags: LearnFlags): Promise<Table> {
  if ((flags.labels ?? flags.labelColumn) !== undefined) return await readInput(file, flags);
  const { sampleTable } = await import("../../io/read.ts");
  const options = { ...readOptionsOf(flags), onNote: note };
  return (await sampleTable(file, SAMPLE_ROWS, flags.seed ?? 0, options)).table;
}

async function run(
  file: string,
  flags: LearnFlags & TrainingFlags & { out: string; clean?: boolean },
): Promise<void> {
  if (flags.out === "-") {
    throw new UsageError("A model goes to a file. Name one, such as orders.oddrow.");
  }
  const inputs = inputsOf(file, flags.labels);
  checkWritable(flags.out, inputs);
  checkLossLog(flags, inputs, [flags.out]);
  if (namesTable(flags.out)) {
    throw new UsageError(
      `fit writes a model, not a table. Name it like orders.oddrow, or get "${flags.out}" from scan.`,
    );
  }
  const { fit } = await import("../../api/scan.ts");
  const table = await trainingTable(file, flags);
  const options = { ...await learnOptionsOf(flags, [table]), clean: flags.clean };
  using model = await withTrainingFlags(flags, options, (all) => fit(table, all));
  await model.save(flags.out);
  if (!flags.quiet) {
    [...columnSummary(model), learningSummary(model), `Wrote ${flags.out}.`].forEach(tell);
  }
}
