import type { Table } from "apache-arrow";
import { OddrowError, UsageError } from "../errors.ts";
import { columnNames } from "../io/names.ts";
import { type TableInput, toTable } from "../io/rows.ts";
import type { LearnOptions, RunOptions } from "../pipeline/options.ts";
import { labelsAmong, splitTable } from "../pipeline/split_table.ts";
import { makeAnomalies } from "../pipeline/synthesize/make.ts";
import { resultTable } from "../pipeline/synthesize/result.ts";
import { startWorkers } from "../pipeline/workers.ts";
import { labelsOf } from "../review/labels.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import { checkColumnNames } from "./column_names.ts";
import { checkOptionNames } from "../text/option_names.ts";

/** Options for making anomalies. Give `labels` or `labelColumn`, with at least one anomaly. */
export interface SynthesizeOptions
  extends
    Pick<LearnOptions, "columns" | "exclude" | "id" | "roles" | "labels" | "labelColumn" | "seed">,
    RunOptions {
  /** How many to make. By default 100. */
  readonly rows?: number;
  /** Gives the table's own rows first, and a `verdict` column, so that a fit can learn from it. */
  readonly append?: boolean;
  /** The denoiser's training steps. By default 1,200. */
  readonly steps?: number;
}

const ROWS = { usual: 100, most: 100_000 };
/** Fewer unlabelled or normal rows than this do not show what is normal. */
const LEAST_NORMAL_ROWS = 10;

function checkCount(name: string, count: number, most: number): void {
  if (Number.isInteger(count) && count >= 1 && count <= most) return;
  throw new UsageError(
    `Cannot use ${count} as ${name}: it takes a whole number from 1 to ${formatNumber(most)}.`,
  );
}

/**
 * Makes new anomalies like the labelled ones. Each is a normal row of the table with a few cells
 * changed. Before the table's own columns come `source_row` (that normal row), `like_row` (the
 * anomaly that it resembles) and `changed_columns` (their names, separated by `; `).
 *
 * ```ts
 * import { synthesize } from "@oddrow/oddrow";
 *
 * const orders = Array.from({ length: 200 }, (_, i) => ({ items: i % 9, total: 5 * (i % 9) }));
 * const labels = [{ source_row: 1, verdict: "anomaly" }];
 * const made = await synthesize([{ items: 2, total: 400 }, ...orders], { labels, steps: 200 });
 * console.log(made.get(0)?.changed_columns, made.get(0)?.total);
 * ```
 */
export async function synthesize(input: TableInput, options: SynthesizeOptions): Promise<Table> {
  checkOptionNames(options);
  const { rows: wanted = ROWS.usual, steps, seed = 0 } = options;
  checkCount("rows", wanted, ROWS.most);
  checkCount("steps", steps ?? 1, 10_000_000);
  const whole = toTable(input);
  checkColumnNames(options, columnNames(whole));
  const split = splitTable(whole);
  const verdicts = labelsOf(whole, options);
  const labels = labelsAmong(split.rows, { ...verdicts, normals: [] });
  if (labels.anomalies.length === 0) {
    throw new UsageError(
      "synthesize needs at least one row labelled as an anomaly, to make others like it. " +
        "Mark some in oddrow triage, and give its verdicts with --labels.",
    );
  }
  const normal = split.data.numRows - labels.anomalies.length;
  if (normal < LEAST_NORMAL_ROWS) {
    throw new OddrowError(
      `Cannot learn what is normal from ${
        counted(normal, "row")
      } besides the anomalies: too few. ` +
        `It takes at least ${LEAST_NORMAL_ROWS}.`,
    );
  }

  using workers = await startWorkers(options, true);
  const synthetic = await makeAnomalies(split, labels, { ...options, rows: wanted, seed }, workers);
  if (!options.append) return resultTable(whole, synthetic);
  const real = Array.from(split.rows, (source) => ({ source }));
  return resultTable(whole, [...real, ...synthetic], verdicts);
}
