import { Option } from "@commander-js/extra-typings";
import type { Model, Ranking } from "../../api/types.ts";
import type { CheckReport } from "../../check/report.ts";
import type { DriftReport } from "../../drift/report.ts";
import { UsageError } from "../../errors.ts";
import { checkWritable } from "../../io/files/atomic.ts";
import type { ReportOptions } from "../../report/options.ts";
import type { StreamReport } from "../../report/stream.ts";
import { type FlagGroup, flagGroup } from "../flags/shared.ts";
import { tell } from "./print.ts";
import { shownNotes } from "../flags/request.ts";

/** The value of {@link addReportFlag}, and those of the other flags that a report follows. */
export type ReportFlags = { report?: string; top?: number; quiet?: boolean };

/** Adds `--report`. */
export const addReportFlag: FlagGroup<Pick<ReportFlags, "report">> = flagGroup("Output:", () => [
  new Option("--report <file>", "write a report to mail or print: one .html file"),
]);

/** Fails before any work is done if the report could not be written, or would replace an input. */
export function checkReport({ report }: ReportFlags, inputs: readonly string[]): void {
  if (report === undefined) return;
  // No table's name ends so, which also keeps the report apart from the other outputs.
  if (!/\.html?$/i.test(report)) {
    throw new UsageError(`Cannot write the report to "${report}". End its name in .html.`);
  }
  checkWritable(report, inputs);
}

/** Writes the report, if one was asked for. */
export async function saveReport(
  { report, top, quiet }: ReportFlags,
  subject: Ranking | DriftReport | CheckReport | StreamReport | undefined,
  paths: Pick<ReportOptions, "source" | "reference">,
): Promise<void> {
  if (report === undefined || subject === undefined) return;
  const { writeReport } = await import("../../report/write.ts");
  const options = { ...paths, top: reportTop(top), notes: shownNotes() };
  await ("write" in subject
    ? subject.write(report, options)
    : writeReport(report, subject, options));
  if (!quiet) tell(`Wrote ${report}.`);
}

/** Starts the report on a stream of results, if one was asked for. */
export async function startReport(
  { report, top }: ReportFlags,
  model: Model,
): Promise<StreamReport | undefined> {
  if (report === undefined) return undefined;
  const { StreamReport } = await import("../../report/stream.ts");
  return new StreamReport(model, { top: reportTop(top) });
}

/** `--top 0` is meant to silence the terminal, not to empty the report. */
function reportTop(top?: number): number | undefined {
  return top || undefined;
}
