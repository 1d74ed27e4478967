import type { Table } from "apache-arrow";
import { encoding, fittingEncoder } from "../encode/encoder.ts";
import { splitDirty } from "../ensemble/split.ts";
import { OddrowError, UsageError } from "../errors.ts";
import type { Synthetic } from "../generative/synthesis/synthesis.ts";
import { columnNames } from "../io/names.ts";
import { splitData } from "../io/non_data/marks.ts";
import { type TableInput, takeTableRows, toTable } from "../io/rows.ts";
import { labelsOf } from "../review/labels.ts";
import { RuleTable } from "../rules/table.ts";
import { readingFrame } from "../schema/read_frame.ts";
import { Random } from "../stats/random.ts";
import { range } from "../stats/summary.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import { inSlices, mapping, type Work } from "../work.ts";
import { checkColumnNames, chooseColumns } from "../pipeline/columns.ts";
import type { LearnOptions, RunOptions } from "../pipeline/options.ts";
import { cellWriter, type Learnt } from "../pipeline/synthesize/cells.ts";
import { resultTable } from "../pipeline/synthesize/result.ts";
import { startWorkers } from "../pipeline/workers.ts";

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
/** Rows are drawn this many times over, since some come out the same as their normal row. */
const OVERDRAW = 1.5;

function checkCount(name: string, count: number, most: number): void {
  if (Number.isInteger(count) && count >= 1 && count <= most) return;
  throw new UsageError(
    `Cannot use ${count} as ${name}: it takes a whole number from 1 to ${formatNumber(most)}.`,
  );
}

/** For each synthetic row, the new text of each cell that differs, by the table's column. */
function* changedCells(
  cells: RuleTable,
  names: readonly string[],
  learnt: Learnt,
  made: Synthetic,
): Work<Map<number, string>[]> {
  const changes = Array.from(made.examples, () => new Map<number, string>());
  yield* mapping(names, (name, index) => {
    const [column, place] = [cells.column(name)!, columnNames(learnt.table).indexOf(name)];
    const { start } = learnt.encoder.fields.find((field) => field.column === index)!;
    const write = cellWriter(column, index, learnt, made);
    changes.forEach((changed, row) => {
      if (made.masks.values[row * made.masks.columns + start] === 0) return;
      const text = write(row);
      if (text !== column.text(made.backgrounds[row])) changed.set(place, text);
    });
  });
  return changes;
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
  const { rows: wanted = ROWS.usual, steps, seed = 0, signal } = options;
  checkCount("rows", wanted, ROWS.most);
  checkCount("steps", steps ?? 1, 10_000_000);
  const whole = toTable(input);
  checkColumnNames(options, columnNames(whole));
  const { data: all, rows: dataRows } = splitData(whole);
  const verdicts = labelsOf(whole, options);
  const isAnomaly = new Set(verdicts.anomalies);
  const anomalies = [...dataRows.keys()].filter((at) => isAnomaly.has(dataRows[at]));
  const labels = { anomalies, normals: [] };
  if (labels.anomalies.length === 0) {
    throw new UsageError(
      "synthesize needs at least one row labelled as an anomaly, to make others like it. " +
        "Mark some in oddrow triage, and give its verdicts with --labels.",
    );
  }
  const normal = all.numRows - labels.anomalies.length;
  if (normal < LEAST_NORMAL_ROWS) {
    throw new OddrowError(
      `Cannot learn what is normal from ${
        counted(normal, "row")
      } besides the anomalies: too few. ` +
        `It takes at least ${LEAST_NORMAL_ROWS}.`,
    );
  }

  using workers = await startWorkers(options, true);
  const { specs, ruleSpecs, notes } = await inSlices(chooseColumns(all, options), signal);
  notes.forEach(workers.note);
  const split = splitDirty(all.numRows, specs.length, labels, new Random(seed));
  const table = takeTableRows(all, split.training);
  const frame = await inSlices(readingFrame(table, specs), signal);
  const encoder = await inSlices(fittingEncoder(frame, {}), signal);
  const data = await inSlices(encoding(encoder, frame), signal);
  const count = Math.ceil(wanted * OVERDRAW) + labels.anomalies.length;
  const made = await workers.pool.run(
    "synthesize",
    { data, labels: split.labels, count, steps, seed },
    {
      signal,
      onProgress: (done) => workers.report({ phase: "fit", method: "synthesize", ...done }),
    },
  );

  const cells = new RuleTable(table, ruleSpecs, frame);
  const read = specs.map(({ name }) => name);
  const changes = await inSlices(changedCells(cells, read, { table, encoder, data }, made), signal);
  const kept = range(count).filter((row) => changes[row].size > 0).subarray(0, wanted);
  if (kept.length < wanted) {
    workers.note(
      `Made ${formatNumber(kept.length)} of ${counted(wanted, "row")}: the rest came out normal, ` +
        "since the labelled anomalies are hardly odd in the columns that are read.",
    );
  }
  const inWhole = (row: number): number => dataRows[split.training[row]];
  const synthetic = Array.from(kept, (row) => ({
    source: inWhole(made.backgrounds[row]),
    like: inWhole(made.examples[row]),
    changes: changes[row],
  }));
  if (!options.append) return resultTable(whole, synthetic);
  const real = Array.from(dataRows, (source) => ({ source }));
  return resultTable(whole, [...real, ...synthetic], verdicts);
}
