import { type Command, Option } from "@commander-js/extra-typings";
import type { FixResult } from "../../api/fix.ts";
import { UsageError } from "../../errors.ts";
import { REJECTED } from "../../review/fix/changes.ts";
import type { ProblemKind } from "../../rules/problem.ts";
import { rescanAdvice } from "../../tui/table/command.ts";
import { counted } from "../../text/numbers.ts";
import { examples } from "../flags/help.ts";
import { tell } from "../print/print.ts";
import { addNotationFlags, readOptionsOf } from "../flags/read.ts";
import { inputsOf, note } from "../flags/request.ts";

/** Declares `oddrow fix`. */
export function define(command: Command): void {
  const fix = command
    .description(
      "Writes a copy of a table with corrections applied and rejected rows removed. " +
        "Everything else in it stays as it was.",
    )
    .argument("<file>", "the table that was scanned or reviewed; - is standard input")
    .requiredOption("-o, --out <file>", "the cleaned copy; - is standard output")
    .option("--apply <file>", "apply the suggestions in this file from --problems")
    .option("--verdicts <file>", "apply the corrections and verdicts in this file from triage")
    .addOption(
      new Option("--rejected <action>", "for rows judged anomalous and not corrected")
        .choices(REJECTED).default("drop" as const),
    )
    .option("--guesses", "apply the guess of a line that has no suggestion")
    .option("--clear <kinds>", "empty the cells of these problems that have no suggestion", kinds)
    .option("--drop <kinds>", "drop the rows of these problems that have no suggestion", kinds)
    .option("--log <file>", "list each change with its old value")
    .option("-q, --quiet", "no summary; notes still appear");
  addNotationFlags(fix)
    .addHelpText(
      "after",
      examples([
        "oddrow scan orders.csv --problems problems.csv",
        "oddrow fix orders.csv --apply problems.csv --out cleaned.csv --log changes.csv",
        "oddrow fix orders.csv --apply problems.csv --clear placeholder --drop duplicate -o cleaned.csv",
        "oddrow fix orders.csv --verdicts orders.verdicts.csv --out cleaned.csv",
      ]),
    )
    .action(async (file, flags) => {
      const { out, apply, verdicts, rejected, guesses, clear, drop, log, quiet } = flags;
      if (apply === undefined && verdicts === undefined) {
        throw new UsageError(
          "Say what to fix: --apply takes the file from scan --problems, and --verdicts the one from triage.",
        );
      }
      if (apply === undefined && (guesses ?? clear ?? drop) !== undefined) {
        throw new UsageError(
          "--guesses, --clear and --drop act on a problems file. Name it with --apply.",
        );
      }
      inputsOf(file, apply, verdicts);
      const { fixFile } = await import("../../api/fix.ts");
      const result = await fixFile(file, out, {
        ...readOptionsOf(flags),
        ...{ apply, verdicts, rejected, guesses, clear, drop, log, onNote: note },
      });
      if (!quiet) {
        [...summaryOf(result, out, log), rescanAdvice(file, out, readOptionsOf(flags))].forEach(
          tell,
        );
      }
    });
}

/** The library refuses a name that is no kind. */
function kinds(text: string, earlier: ProblemKind[] = []): ProblemKind[] {
  return [...earlier, ...text.split(",").map((kind) => kind.trim() as ProblemKind)];
}

function summaryOf(result: FixResult, out: string, log?: string): string[] {
  const { rows, corrected, dropped, blanked, unsuggested, unappliedGuesses } = result;
  const done = [
    ...corrected > 0 ? [`corrected ${counted(corrected, "cell")}`] : [],
    ...dropped > 0 ? [`dropped ${counted(dropped, "row")}`] : [],
    ...blanked > 0 ? [`blanked ${counted(blanked, "row")}`] : [],
  ];
  const sentence = new Intl.ListFormat("en-GB").format(done) || "changed nothing";
  return [
    `${sentence[0].toUpperCase()}${sentence.slice(1)}.`,
    ...unsuggested > 0
      ? [
        `Left ${counted(unsuggested, "listed cell")} without a suggestion; see --clear and --drop.`,
      ]
      : [],
    ...unappliedGuesses > 0
      ? [`Left ${counted(unappliedGuesses, "guess", "guesses")} unapplied; see --guesses.`]
      : [],
    ...out === "-" ? [] : [`Wrote ${counted(rows, "row")} to ${out}.`],
    ...log === undefined || log === "-" ? [] : [`Wrote the changes to ${log}.`],
  ];
}
