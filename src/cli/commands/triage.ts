import { type Command, Option } from "@commander-js/extra-typings";
import { OddrowError, UsageError } from "../../errors.ts";
import { canReadAgain } from "../../io/location.ts";
import type { Choices } from "../../tui/table/choices.ts";
import { addRuleFlags } from "../flags/shared.ts";
import {
  addRelatedFlag,
  addRulesFileFlag,
  type RelatedFlags,
  type RulesFileFlags,
} from "../flags/comparisons.ts";
import { examples } from "../flags/help.ts";
import { addLearnFlags } from "../flags/learn.ts";
import {
  addLossLogFlag,
  checkLossLog,
  type LossLogFlags,
  type LossPoint,
  writeLossLog,
} from "../flags/training.ts";
import { tell } from "../print/print.ts";
import { problemOptionsOf } from "../flags/problems.ts";
import { readOptionsOf } from "../flags/read.ts";
import { inputsOf, type LearnFlags, splitNames } from "../flags/request.ts";

type TriageFlags = LearnFlags & LossLogFlags & RelatedFlags & RulesFileFlags & {
  reference?: string;
  model?: string;
  verdicts?: string;
  continue?: string;
};

/** The flags that say what to learn, which a saved model has settled. */
const LEARNING =
  "reference columns exclude id context time role method set combine labels labelColumn seed";

/** Declares `oddrow triage`. */
export function define(command: Command): void {
  const triage = command
    .description(
      "Opens a terminal UI to scan a table, review its problems and odd rows, and write a " +
        "cleaned file and a report. The flags of scan set the choices that it starts from.",
    )
    .argument(
      "[file]",
      "CSV, Excel, Parquet, JSON, Arrow or a database; without it, choose from this folder",
    )
    .addOption(
      new Option("--model <file>", "rank with a saved model, and go straight to the results")
        .conflicts(LEARNING.split(" ")),
    )
    .addOption(
      new Option(
        "--continue <file>",
        "carry over the model, verdicts and dismissed problems of this earlier export",
      ).conflicts(["model", ...LEARNING.split(" ")]),
    )
    .option("--reference <file>", "learn from these known-normal rows, not from the file itself")
    .option("--verdicts <file>", "where verdicts are kept (default: NAME.verdicts.csv beside it)");
  addLearnFlags(addLossLogFlag(addRuleFlags(addRelatedFlag(addRulesFileFlag(triage)))))
    .addHelpText(
      "after",
      examples([
        "oddrow triage",
        "oddrow triage orders.csv",
        "oddrow triage sales.csv --context store --exclude note",
        "oddrow triage today.csv --continue yesterday.csv",
        "oddrow triage today.csv --model orders.oddrow",
      ]),
    )
    .action(run);
}

function choicesOf(flags: TriageFlags, names: readonly string[]): Choices {
  const {
    role: _role,
    rule: _rule,
    rules: rulesFile,
    ignoreProblems: _ignored,
    quiet: _quiet,
    lossLog: _lossLog,
    verdicts: _verdicts,
    continue: _continue,
    ...same
  } = flags;
  return {
    ...same,
    rulesFile,
    ...readOptionsOf(flags),
    ...problemOptionsOf(flags),
    method: splitNames(flags.method, []),
    columns: splitNames(flags.columns, names),
    exclude: splitNames(flags.exclude, names),
    context: splitNames(flags.context, names),
    time: flags.time,
  };
}

/** Refuses all that can be refused before the screen is taken over. */
async function check(file: string | undefined, flags: TriageFlags): Promise<void> {
  if (!Deno.stdin.isTerminal() || !Deno.stdout.isTerminal() || Deno.env.get("TERM") === "dumb") {
    throw new UsageError(
      `triage needs a terminal. In a script or a pipe, use: oddrow scan ${file ?? "FILE"}`,
    );
  }
  const inputs = inputsOf(file, flags.reference, flags.labels, flags.model);
  checkLossLog(flags, [...inputs, ...flags.related ?? []], [flags.verdicts, flags.rules]);
  for (const path of inputs) {
    if (await canReadAgain(path)) continue;
    throw new OddrowError(`triage cannot read "${path}", which is a stream. Save it to a file.`);
  }
  if (flags.rules) {
    await (await import("../../tui/table/comparisons.ts")).readRulesIfAny(flags.rules);
  }
  (await import("../../tui/table/choices.ts")).checkChoices(choicesOf(flags, []));
}

async function run(file: string | undefined, flags: TriageFlags): Promise<void> {
  await check(file, flags);
  // React picks its build as it loads, and the one for development is several times slower.
  Deno.env.set("NODE_ENV", "production");
  const [{ runTriage }, { exitSummary }, { withShortMethodNames }] = await Promise.all([
    import("../../tui/terminal/run.tsx"),
    import("../../tui/exit_summary.ts"),
    import("../../tui/table/choices.ts"),
  ]);
  let losses: LossPoint[] = [];
  let opened: (string | undefined)[] = [];
  const ending = await runTriage(
    {
      path: file,
      verdicts: flags.verdicts,
      continue: flags.continue,
      choose: (names) => withShortMethodNames(choicesOf(flags, names)),
    },
    (state) => {
      opened = [state.source?.path, state.decisions?.path, state.choices.reference];
      losses = [...state.results?.curves ?? []].flatMap(([method, { steps, losses }]) =>
        losses.map(([share, loss]) => ({ method, step: Math.round(share * steps), loss }))
      );
      if (!flags.quiet || state.decisions?.unsaved.length) exitSummary(state).forEach(tell);
    },
  );
  if (ending === "interrupted") Deno.exitCode = 130;
  // The UI may have opened files that no flag named.
  checkLossLog(flags, opened.filter((path) => path !== undefined), opened);
  if (flags.lossLog !== undefined) await writeLossLog(flags.lossLog, losses);
}
