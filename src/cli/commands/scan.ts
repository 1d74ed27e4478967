import type { Command } from "@commander-js/extra-typings";
import { checkSheetRows } from "../../io/xlsx_write/limits.ts";
import { sum } from "../../stats/summary.ts";
import { UNSCORED } from "../../pipeline/unscored.ts";
import { counted } from "../../text/numbers.ts";
import { addExactFlag, addOutputFlags, addRuleFlags, type OutputFlags } from "../flags/shared.ts";
import {
  addRelatedFlag,
  addRulesFileFlag,
  type RelatedFlags,
  relatedOf,
  type RulesFileFlags,
  rulesFileOf,
} from "../flags/comparisons.ts";
import { examples, TABLE_ARGUMENT } from "../flags/help.ts";
import { addLearnFlags, methodsHelp } from "../flags/learn.ts";
import {
  addTrainingFlags,
  checkLossLog,
  type TrainingFlags,
  withTrainingFlags,
} from "../flags/training.ts";
import { tell } from "../print/print.ts";
import {
  addProblemOutputFlags,
  FLAGGED_STATUS,
  type ProblemOutputFlags,
} from "../flags/problems.ts";
import { tellProblems } from "../print/problems.ts";
import { addReportFlag, checkReport, type ReportFlags, saveReport } from "../print/report.ts";
import { inputsOf, type LearnFlags, note, scanRequest } from "../flags/request.ts";
import {
  columnSummary,
  copySummary,
  flagSummary,
  learningSummary,
  sourceName,
} from "../print/summary.ts";
import { isWorkbook } from "../print/workbook.ts";

/** Declares `oddrow scan`. */
export function define(command: Command): void {
  const scan = command
    .description(
      "Learns what is ordinary in a table, lists its problems, and ranks its rows, oddest first, each with a reason.",
    )
    .argument("<file>", TABLE_ARGUMENT)
    .option("--reference <file>", "learn from these known-normal rows, not from the file itself");
  addLearnFlags(
    addExactFlag(
      addRuleFlags(
        addProblemOutputFlags(
          addReportFlag(addOutputFlags(addRelatedFlag(addRulesFileFlag(addTrainingFlags(scan))))),
        ),
      ),
    ),
  )
    .addHelpText("after", methodsHelp)
    .addHelpText(
      "after",
      examples([
        "oddrow scan orders.csv",
        "oddrow scan orders.csv --exclude note,status --out ranked.parquet",
        "oddrow scan orders.csv --problems problems.csv --rule 'discount <= 0.3'",
        "oddrow scan orders.csv --report report.html --out ranked.xlsx",
        "oddrow scan today.csv --reference last_month.csv --alpha 0.005",
        "oddrow scan sales.csv --context store,weekday",
        "oddrow scan orders.csv --labels verdicts.csv --top 50 --format json",
      ]),
    )
    .action(run);
}

async function run(
  file: string,
  flags:
    & LearnFlags
    & OutputFlags
    & ProblemOutputFlags
    & RelatedFlags
    & ReportFlags
    & RulesFileFlags
    & TrainingFlags
    & { reference?: string },
): Promise<void> {
  const [
    { fitAndRank },
    { outletOf, printData, printGrid },
    { chunksInOrder, writeInOrder, writeTable },
  ] = await Promise.all([
    import("../../api/scan.ts"),
    import("../print/results.ts"),
    import("../../io/write.ts"),
  ]);
  const say = flags.quiet ? () => {} : tell;
  const inputs = [
    ...inputsOf(file, flags.reference, flags.labels, flags.rules),
    ...flags.related ?? [],
  ];
  const outlet = outletOf(flags, inputs);
  checkReport(flags, inputs);
  checkLossLog(flags, inputs, [flags.out, flags.problems, flags.report]);
  const rulesFile = await rulesFileOf(flags);
  const [table, options] = await scanRequest(file, flags);
  if (isWorkbook(outlet.file)) checkSheetRows(table.numRows);
  const related = await relatedOf(file, table, flags);
  const ranking = await withTrainingFlags(
    flags,
    { ...options, rulesFile, related },
    (all) => fitAndRank(table, all, note),
  );
  const { model, problems, rule, results, order } = ranking;
  const flagged = sum(ranking.flags);
  const { ProblemTotals } = await import("../../rules/problems.ts");
  if (!flags.quiet) {
    tellProblems(new ProblemTotals().add(problems).list(), flags.problems !== undefined);
  }
  const size = `${counted(table.numRows, "row")} and ${counted(table.numCols, "column")}`;
  [
    `Read ${size} from ${sourceName(file)}.`,
    ...columnSummary(model),
    learningSummary(model),
    ...copySummary(ranking),
    flagSummary(flagged, ranking.scores.filter((score) => score !== UNSCORED).length, rule),
  ].forEach(say);
  if (flags.labels !== undefined && !flags.quiet) {
    (await (await import("../print/lessons.ts")).lessonSummary(ranking)).forEach(say);
  }
  if (flags.problems !== undefined) {
    const { problemTable } = await import("../../api/problem_table.ts");
    await writeTable(flags.problems, problemTable(problems), { keepFormulas: flags.keepFormulas });
    say(`Wrote ${flags.problems}.`);
  }
  if (outlet.file !== undefined) {
    if (isWorkbook(outlet.file)) {
      const { writeWorkbook } = await import("../../report/workbook.ts");
      await writeWorkbook(outlet.file, ranking, { onNote: note });
    } else await writeInOrder(outlet.file, results, order, { keepFormulas: flags.keepFormulas });
    say(`Wrote ${outlet.file}.`);
  }
  await saveReport(flags, ranking, { source: file, reference: flags.reference });
  if (outlet.format === "table") {
    const { TopRows } = await import("../print/top_rows.ts");
    const top = new TopRows(outlet.top).add(results, problems);
    say("");
    printGrid(top.varied((row) => ranking.at(row).rank), model.id);
  } else {await printData(
      chunksInOrder(results, order.subarray(0, outlet.top)),
      outlet.format,
      outlet,
    );}
  if (flags.failOnFlags && flagged > 0) Deno.exitCode = FLAGGED_STATUS;
}
