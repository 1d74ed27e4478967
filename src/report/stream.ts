import type { Table } from "apache-arrow";
import type { Model } from "../api/types.ts";
import { columnsOf, tableOf } from "../io/arrow/columns.ts";
import { writeAtomically } from "../io/files/atomic.ts";
import { columnNames } from "../io/names.ts";
import { cellTexts } from "../io/rows.ts";
import type { Problem } from "../rules/problem.ts";
import { ProblemTotals } from "../rules/problems.ts";
import { FindingsCollector } from "./collector.ts";
import { type ReportOptions, topOf } from "./options.ts";
import { checkOptionNames } from "../text/option_names.ts";

/**
 * The report on a stream of results, in memory that does not grow with the stream.
 *
 * ```ts
 * import { fit, StreamReport } from "@oddrow/oddrow";
 *
 * const orders = Array.from({ length: 200 }, (_, i) => ({ price: 10 + i % 9 }));
 * using model = await fit(orders, { method: "knn" });
 * const report = new StreamReport(model);
 * const results = model.scoreStream([orders, [{ price: 990 }]], { onProblems: report.onProblems });
 * for await (const chunk of report.watch(results)) console.log(chunk.numRows);
 * const path = await Deno.makeTempFile({ suffix: ".html" });
 * await report.write(path);
 * await Deno.remove(path);
 * ```
 */
export class StreamReport {
  readonly #collector: FindingsCollector;
  readonly #totals = new ProblemTotals();
  #problems: readonly Problem[] = [];

  /** Starts a report on the results of `model`. */
  constructor(model: Model, options: Pick<ReportOptions, "top"> = {}) {
    checkOptionNames(options);
    this.#collector = new FindingsCollector(model, topOf(options));
  }

  /** Takes the problems of the next chunk. Pass it to `scoreStream` as the option of this name. */
  readonly onProblems = (problems: readonly Problem[]): void => {
    this.#totals.add(this.#problems = problems);
  };

  /** Passes chunks of results on, and takes note of each. */
  async *watch(results: AsyncIterable<Table>): AsyncIterable<Table> {
    for await (const chunk of results) {
      this.#add(chunk);
      yield chunk;
    }
  }

  #add(results: Table): void {
    const names = columnNames(results);
    const [column, reason] = ["anomaly_column", "anomaly_reason"]
      .map((name) => cellTexts(results, names.indexOf(name)));
    const own = columnsOf(results).slice(names.indexOf("anomaly_reason") + 1);
    this.#collector.add({
      table: tableOf(own, results.schema.metadata),
      scores: results.getChild("anomaly_score")!.toArray(),
      flags: Uint8Array.from(results.getChild("anomaly_flag")!, Number),
      at: (row) => ({ column: column(row) ?? "", reason: reason(row) ?? "" }),
      problems: this.#problems,
    });
    this.#problems = [];
  }

  /** Writes the report on the chunks so far, whole or not at all. */
  async write(
    path: string,
    options: Pick<ReportOptions, "source" | "reference" | "notes"> = {},
  ): Promise<void> {
    checkOptionNames(options);
    const { findingsPage } = await import("./findings_page.ts");
    const findings = this.#collector.finish(this.#totals.list().map(({ key }) => key));
    await writeAtomically(path, findingsPage(findings, options));
  }
}
