import type { Command } from "@commander-js/extra-typings";
import type { Table } from "apache-arrow";
import { OddrowError, UsageError } from "../../errors.ts";
import type { FlagOptions } from "../../ensemble/flags.ts";
import type { StreamOptions } from "../../io/options.ts";
import { formatNumber } from "../../text/numbers.ts";
import {
  addExactFlag,
  addOutputFlags,
  addRuleFlags,
  addRunFlags,
  type ExactFlags,
  type OutputFlags,
  type RunFlags,
} from "../flags/shared.ts";
import { addRulesFileFlag, type RulesFileFlags, rulesFileOf } from "../flags/comparisons.ts";
import { examples, TABLE_ARGUMENT } from "../flags/help.ts";
import { tell } from "../print/print.ts";
import {
  addProblemFlags,
  addProblemOutputFlags,
  FLAGGED_STATUS,
  type ProblemFlags,
  problemOptionsOf,
  type ProblemOutputFlags,
} from "../flags/problems.ts";
import { tellProblems } from "../print/problems.ts";
import { addNotationFlags, type ReadFlags, readOptionsOf } from "../flags/read.ts";
import {
  addReportFlag,
  checkReport,
  type ReportFlags,
  saveReport,
  startReport,
} from "../print/report.ts";
import { inputsOf, note, runOptionsOf } from "../flags/request.ts";
import { flagSummary, sourceName } from "../print/summary.ts";
import { checkFilesFitSheet, isWorkbook, StreamWorkbook } from "../print/workbook.ts";

type ScoreFlags =
  & ExactFlags
  & OutputFlags
  & ProblemFlags
  & ProblemOutputFlags
  & FlagOptions
  & RunFlags
  & ReadFlags
  & ReportFlags
  & RulesFileFlags
  & { model: string };

/** Declares `oddrow score`. */
export function define(command: Command): void {
  const score = command
    .description(
      "Scores rows with a saved model, as they are read. Several files count as one table.",
    )
    .argument("<file...>", TABLE_ARGUMENT)
    .requiredOption("--model <file>", "a model from oddrow fit");
  addExactFlag(addRunFlags(
    addNotationFlags(
      addRuleFlags(
        addProblemOutputFlags(
          addProblemFlags(addReportFlag(addOutputFlags(addRulesFileFlag(score)))),
        ),
      ),
    ),
  ))
    .addHelpText(
      "after",
      examples([
        "oddrow score today.csv --model orders.oddrow",
        "oddrow score part_*.parquet --model orders.oddrow --out scored.parquet",
        "cat today.csv | oddrow score - --model orders.oddrow --out - > scored.csv",
      ]),
    )
    .action(run);
}

/** The chunks of each file in turn, with each file's notes and place in the whole told at its end. */
async function* chunksOf(
  files: readonly string[],
  flags: ScoreFlags,
  stream: StreamOptions,
): AsyncIterable<Table> {
  const { streamTable } = await import("../../io/read.ts");
  let rows = 0;
  for (const file of files) {
    const [first, prefix] = [rows + 1, files.length > 1 ? `${sourceName(file)}: ` : ""];
    const onNote = (text: string): void => note(prefix + text);
    for await (const chunk of streamTable(file, { ...readOptionsOf(flags), ...stream, onNote })) {
      rows += chunk.numRows;
      yield chunk;
    }
    if (prefix && !flags.quiet && rows >= first) {
      tell(`${prefix}rows ${formatNumber(first)} to ${formatNumber(rows)}`);
    }
  }
}

async function run(names: string[], flags: ScoreFlags): Promise<void> {
  const { checkColumns, expandWildcards } = await import("../flags/score_inputs.ts");
  const files = expandWildcards(names);
  const [{ loadModel }, { outletOf, printData, printGrid }, { TopRows }, { writeTable }] =
    await Promise
      .all([
        import("../../api/model.ts"),
        import("../print/results.ts"),
        import("../print/top_rows.ts"),
        import("../../io/write.ts"),
      ]);
  const [{ ProblemTotals }, { ProblemSpool }] = await Promise.all([
    import("../../rules/problems.ts"),
    import("../print/problem_spool.ts"),
  ]);
  if (flags.model === "-") throw new UsageError("A model comes from a file. Give its name.");
  const inputs = inputsOf(...files, flags.model, flags.rules);
  const rulesFile = await rulesFileOf(flags);
  const outlet = outletOf(flags, inputs);
  checkReport(flags, inputs);
  using model = await loadModel(flags.model);
  const alike = outlet.file !== undefined || outlet.top === Infinity;
  await checkColumns(files, model.columns, { ...readOptionsOf(flags), alike });
  const workbook = isWorkbook(outlet.file) ? new StreamWorkbook(outlet.file!) : undefined;
  if (workbook) await checkFilesFitSheet(files, readOptionsOf(flags));
  const report = await startReport(flags, model);
  const { format } = outlet;
  const streamed = format !== "table" && outlet.top === Infinity;
  const top = new TopRows(streamed ? 0 : outlet.top);
  // A status line would be torn by rows that stream to the same terminal.
  const quiet = flags.quiet || (streamed && Deno.stdout.isTerminal());
  const totals = new ProblemTotals();
  using spool = (flags.problems ?? workbook) === undefined ? undefined : new ProblemSpool();
  const oneSchema = report !== undefined || (format !== "json" && format !== "jsonl");
  const scored = model.scoreStream(chunksOf(files, flags, { flushOnPause: streamed, oneSchema }), {
    ...runOptionsOf({ ...flags, quiet }),
    ...problemOptionsOf(flags),
    rulesFile,
    exact: flags.exact,
    onProblems: (problems) => {
      totals.add(problems);
      top.onProblems(problems);
      report?.onProblems(problems);
      workbook?.onProblems(problems);
      return spool?.add(problems);
    },
  });
  const results = top.watch(report?.watch(scored) ?? scored);
  if (streamed) await printData(results, format, outlet);
  else if (workbook) await workbook.write(results, totals, spool!);
  else if (outlet.file !== undefined) {
    await writeTable(outlet.file, results, { keepFormulas: flags.keepFormulas });
  } else for await (const _ of results);

  const unwritten = top.finished ? undefined : flags.problems ?? flags.report;
  if (unwritten) throw new OddrowError(`Output ended early, so ${unwritten} was not written.`);
  if (flags.problems !== undefined) {
    await writeTable(flags.problems, spool!.tables(totals.list()), {
      keepFormulas: flags.keepFormulas,
    });
  }
  if (!flags.quiet && top.finished) {
    tellProblems(totals.list(), spool !== undefined);
    tell(flagSummary(top.flagged, top.rows));
    for (const path of [flags.problems, outlet.file]) {
      if (path !== undefined) tell(`Wrote ${path}.`);
    }
  }
  await saveReport(flags, report, { source: files, reference: flags.model });
  if (format === "table") printGrid(top.varied(), model.id);
  else if (!streamed) await printData(top.tables(), format, outlet);
  if (flags.failOnFlags && top.flagged > 0) Deno.exitCode = FLAGGED_STATUS;
}
