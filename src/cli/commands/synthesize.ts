import type { Command } from "@commander-js/extra-typings";
import { checkOutput } from "../../io/output.ts";
import { counted } from "../../text/numbers.ts";
import { addRunFlags, repeated, wholeNumber } from "../flags/shared.ts";
import { examples } from "../flags/help.ts";
import { tell } from "../print/print.ts";
import { addReadFlags } from "../flags/read.ts";
import { inputsOf, type LearnFlags, learnOptionsOf, readInput } from "../flags/request.ts";

type SynthesizeFlags = LearnFlags & {
  out: string;
  rows?: number;
  steps?: number;
  append?: boolean;
};

/** Declares `oddrow synthesize`. */
export function define(command: Command): void {
  const synthesize = command
    .description(
      "Makes new anomalies like the confirmed ones. Each is a normal row with a few cells changed.",
    )
    .argument("<file>", "a table with some confirmed anomalies; - is standard input")
    .requiredOption("-o, --out <file>", "the table to write, or - for standard output")
    .option("--labels <file>", "verdicts on its rows: source_row,verdict")
    .option("--label-column <name>", "a column of verdicts, empty where there is none")
    .option("--rows <count>", "how many to make (default: 100)", wholeNumber)
    .option("--append", "write the table's own rows first, and a verdict column to learn from")
    .option("--columns <names>", "read and change only these, separated by commas", repeated)
    .option("--exclude <names>", "neither read nor change these", repeated)
    .option("--id <name>", "the column that names each row; copied, never changed")
    .option("--steps <count>", "the denoiser's training steps (default: 1200)", wholeNumber)
    .option("--seed <number>", "the same seed gives the same rows (default: 0)", wholeNumber);
  addRunFlags(addReadFlags(synthesize))
    .addHelpText(
      "after",
      examples(["oddrow synthesize orders.csv --labels verdicts.csv --rows 500 --out faults.csv"]),
    )
    .action(run);
}

async function run(file: string, flags: SynthesizeFlags): Promise<void> {
  checkOutput(flags.out, inputsOf(file, flags.labels));
  const [{ synthesize }, { writeTable }] = await Promise.all([
    import("../../api/synthesize.ts"),
    import("../../io/write.ts"),
  ]);
  const table = await readInput(file, flags);
  const { rows, steps, append } = flags;
  const made = await synthesize(table, {
    ...await learnOptionsOf(flags, [table]),
    rows,
    steps,
    append,
  });
  await writeTable(flags.out, made);
  if (!flags.quiet && flags.out !== "-") {
    tell(`Wrote ${counted(made.numRows, "row")} to ${flags.out}.`);
  }
}
