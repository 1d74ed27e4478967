import type { Ranking } from "../api/types.ts";
import type { CheckReport } from "../check/report.ts";
import type { DriftReport } from "../drift/report.ts";
import { writeAtomically } from "../io/files/atomic.ts";
import { columnNames } from "../io/names.ts";
import { cellTexts } from "../io/rows.ts";
import { isEmpty } from "../review/review.ts";
import { FindingsCollector } from "./collector.ts";
import { type ReportOptions, topOf } from "./options.ts";
import { progressOf } from "./progress.ts";
import { checkOptionNames } from "../text/option_names.ts";

export type { ReportOptions };

/**
 * Writes a ranking, a drift report or a check as one HTML file, fit to mail and to print. The file needs
 * nothing outside itself, names no folder, and does not grow with the table.
 *
 * ```ts
 * import { rank, writeReport } from "@oddrow/oddrow";
 *
 * const orders = Array.from({ length: 200 }, (_, i) => ({ price: i === 7 ? 990 : 10 + i % 9 }));
 * const path = await Deno.makeTempFile({ suffix: ".html" });
 * await writeReport(path, await rank(orders, { method: "knn" }), { source: "orders" });
 * await Deno.remove(path);
 * ```
 */
export async function writeReport(
  path: string,
  subject: Ranking | DriftReport | CheckReport,
  options: ReportOptions = {},
): Promise<void> {
  checkOptionNames(options);
  // The pages are loaded only now, since they bring the plotting library with them.
  const page = "drifted" in subject
    ? (await import("./drift_page.ts")).driftPage(subject, options)
    : "findings" in subject
    ? (await import("./check_page.ts")).checkPage(subject, options)
    : await rankingPage(subject, options);
  options.signal?.throwIfAborted();
  await writeAtomically(path, page);
}

async function rankingPage(ranking: Ranking, options: ReportOptions): Promise<string> {
  const { findingsPage } = await import("./findings_page.ts");
  const { table, model, scores } = ranking;
  const { flags = ranking.flags, review } = options;
  const problems = ranking.problems.filter(({ key }) => !review?.dismissed.has(key));
  const collector = new FindingsCollector(model, topOf(options));
  const progress = review && !isEmpty(review) ? progressOf(ranking, review, flags) : undefined;
  collector.add({
    table,
    scores,
    flags,
    problems,
    settled: progress?.settled,
    at: (row) => ranking.at(row),
  });
  const ownFlags = flags.every((flag, row) => flag === ranking.flags[row]);
  const findings = collector.finish(
    problems.map(({ key }) => key),
    ownFlags ? ranking.rule : undefined,
  );
  const id = columnNames(table).indexOf(model.id ?? "");
  return findingsPage(
    { ...findings, progress },
    options,
    id < 0 ? undefined : cellTexts(table, id),
  );
}
