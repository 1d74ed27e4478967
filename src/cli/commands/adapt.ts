import type { Command } from "@commander-js/extra-typings";
import type { AdaptRound } from "../../api/adapt.ts";
import { UsageError } from "../../errors.ts";
import { checkWritable } from "../../io/files/atomic.ts";
import { namesTable } from "../../io/output.ts";
import { counted, formatPercent } from "../../text/numbers.ts";
import { addRunFlags, repeated, type RunFlags } from "../flags/shared.ts";
import { examples } from "../flags/help.ts";
import { tell } from "../print/print.ts";
import { addNotationFlags, type ReadFlags } from "../flags/read.ts";
import { inputsOf, readInput, runOptionsOf } from "../flags/request.ts";
import { sourceName } from "../print/summary.ts";

type AdaptFlags = RunFlags & ReadFlags & {
  model: string;
  out: string;
  labels?: string[];
  labelColumn?: string;
};

/** Declares `oddrow adapt`. */
export function define(command: Command): void {
  const adapt = command
    .description(
      "Adapts a saved model to batches of new rows, a round for each. Rows that are odd together " +
        "are taken for anomalies, and the new model ranks their like higher.",
    )
    .argument("<batch...>", "tables of new rows, oldest first; - is standard input")
    .requiredOption("--model <file>", "a model from oddrow fit or oddrow adapt")
    .requiredOption("-o, --out <file>", "the model file to write")
    .option("--labels <file>", "verdicts (source_row,verdict); once for each batch", repeated)
    .option("--label-column <name>", "a column of verdicts, empty where there is none");
  addRunFlags(addNotationFlags(adapt))
    .addHelpText(
      "after",
      examples([
        "oddrow adapt monday.csv tuesday.csv --model orders.oddrow --out adapted.oddrow",
        "oddrow adapt today.csv --labels verdicts.csv --model orders.oddrow --out adapted.oddrow",
      ]),
    )
    .action(run);
}

function roundSummary({ rows, confirmed, suspects, pull, handover }: AdaptRound): string {
  const found = `${counted(suspects, "suspect")} and ${confirmed} confirmed`;
  const weights = `; their pull is ${pull.toFixed(2)}, the classifier's share ${
    formatPercent(handover)
  }`;
  return `${found} in the ${counted(rows, "row")} so far${handover > 0 ? weights : ""}.`;
}

async function run(files: string[], flags: AdaptFlags): Promise<void> {
  if (flags.model === "-" || flags.out === "-" || namesTable(flags.out)) {
    throw new UsageError("--model and --out name model files, such as orders.oddrow.");
  }
  checkWritable(flags.out, inputsOf(...files, ...flags.labels ?? [], flags.model));
  const [{ adapt }, { loadModel }, { readTable }] = await Promise.all([
    import("../../api/adapt.ts"),
    import("../../api/model.ts"),
    import("../../io/read.ts"),
  ]);
  using model = await loadModel(flags.model);
  const batches = [];
  for (const file of files) batches.push(await readInput(file, flags, `${sourceName(file)}: `));
  const labels = await Promise.all(
    flags.labels?.map((file) => readTable(file, { header: 1 })) ?? [],
  );
  let rounds = 0;
  using adapted = await adapt(model, batches, {
    ...runOptionsOf(flags),
    labels,
    labelColumn: flags.labelColumn,
    onRound(round) {
      if (!flags.quiet) tell(`${sourceName(files[rounds++])}: ${roundSummary(round)}`);
    },
  });
  await adapted.save(flags.out);
  if (!flags.quiet) tell(`Wrote ${flags.out}.`);
}
