/**
 * Judges a batch by the batches before it.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { UsageError } from "../errors.ts";
import type { Column, NumberColumn } from "../schema/frame.ts";
import type { ProfileOptions } from "../schema/profile.ts";
import { dateBatch, timeColumnOf } from "./dates.ts";
import type { Recorded } from "./history/folder.ts";
import { contentOf, sortedHashes } from "./history/hashes.ts";
import { columnOf, type ColumnSummary, type Count, type Summary } from "./history/summary.ts";
import { checkAdvance, checkOrder, checkReach, freshnessMetrics } from "./metrics/freshness.ts";
import { labelMetrics, LEAST_LABELLED, newLabelFinding, newLabels } from "./metrics/labels.ts";
import { judgeMetrics, type Metric } from "./metrics/metric.ts";
import { countProblems, type ProblemFinder } from "./metrics/problems.ts";
import { checkIdentical, countRepeats, type Hashes } from "./metrics/repeats.ts";
import { checkSchema, newColumns } from "./metrics/schema.ts";
import { firstOccurrence, isAlwaysZero, type Tally, tallyMetric } from "./metrics/tallies.ts";
import { cellMetrics, numberMetrics } from "./metrics/values.ts";
import { rowCount } from "./metrics/volume.ts";
import { merged, type Outcome } from "./report.ts";
import { parseColumns } from "./summarise.ts";

/** How a batch is read and judged. */
export interface Settings extends ProfileOptions {
  readonly asOf?: number;
  readonly id?: string;
  readonly accept: boolean;
  readonly alpha: number;
  readonly finder: ProblemFinder;
  readonly signal?: AbortSignal;
  readonly onNote?: (note: string) => void;
  /** Whether a column is watched. The batch has only those that are. */
  isChosen(name: string): boolean;
}

/** A batch, measured and given its place in a history. */
export interface Batch {
  readonly table: Table;
  readonly summary: Summary;
  readonly hashes: Hashes;
  /** The recorded batch that this is another run of. */
  readonly replaced?: Recorded;
  /** The other recorded batches, and those of them that are not later than this one. */
  readonly others: readonly Recorded[];
  readonly earlier: readonly Recorded[];
}

/** Summarises a table, and finds its place among the `recorded` batches. */
export function placeBatch(table: Table, recorded: readonly Recorded[], settings: Settings): Batch {
  const { asOf, id, accept, onNote } = settings;
  const rows = table.numRows;
  const before = recorded.filter(({ date }) => asOf === undefined || date < asOf);
  const parsed = rows === 0 ? [] : parseColumns(table, before, settings);
  for (const { note } of parsed) if (note) onNote?.(note);
  const cells = parsed.map(({ cells }) => cells);
  const named = (name?: string): Column | undefined => cells.find((column) => column.name === name);
  const last = recorded.findLast(({ rows }) => rows > 0);

  if (named(settings.time) && named(settings.time)!.role !== "datetime") {
    throw new UsageError(`Cannot date the batch by "${settings.time}": it holds no dates.`);
  }
  const usualTime = named(settings.time ?? last?.time?.column);
  const time = usualTime?.role === "datetime" ? usualTime : timeColumnOf(cells);
  const key = named(id ?? last?.key) ?? parsed.find(({ isKey }) => isKey)?.cells;
  const hashes = {
    rowHashes: sortedHashes(cells, rows),
    keyHashes: sortedHashes(key ? [key] : [], rows).filter((hash) => hash !== 0),
  };
  const own = {
    ...dateBatch(time, asOf),
    rows,
    content: contentOf(hashes.rowHashes),
    key: key?.name,
  };

  // Without a stated date, the same rows again may as well be a stale file as a second run.
  const replaced = recorded.findLast(({ date, datedBy, content }) =>
    date === own.date &&
    (asOf === undefined
      ? accept && content === own.content
      : datedBy === "user" || content === own.content)
  );
  const others = recorded.filter((batch) => batch !== replaced);
  const earlier = others.filter(({ date }) => date <= own.date);
  const columns = parsed.map(({ summary }) => summary);
  const summary = withNewMarked({ ...own, columns, counts: oldRows(time, earlier) }, earlier);
  return { table, summary, hashes, replaced, others, earlier };
}

/** Counts the rows that are no newer than the last batch. */
function oldRows(
  time: NumberColumn | undefined,
  earlier: readonly Summary[],
): Record<string, Count> {
  const last = earlier.findLast((batch) => batch.time !== undefined)?.time;
  if (time === undefined || last?.column !== time.name) return {};
  const hits = time.values.filter((value) => value <= last.newest).length;
  return { "old rows": { hits, of: time.values.length } };
}

function withNewMarked(summary: Summary, earlier: readonly Summary[]): Summary {
  const added = newColumns(summary, earlier);
  const columns = summary.columns.map((column): ColumnSummary => {
    if (added.includes(column.name)) return { ...column, isNew: true };
    const labels = newLabels(column, earlier).map(([label]) => label);
    return labels.length > 0 ? { ...column, newLabels: labels } : column;
  });
  return { ...summary, columns };
}

/** What a history makes of a batch. */
export interface Judgement extends Outcome {
  /** The summary with all that was counted, and the metrics that were out of their range. */
  readonly summary: Summary;
  readonly unusual: readonly string[];
}

/** Judges a batch that has rows. `references` are its counts against related tables. */
export async function judgeBatch(
  batch: Batch,
  references: readonly Tally[],
  { alpha, finder, signal, isChosen }: Settings,
): Promise<Judgement> {
  const { table, hashes, others, earlier } = batch;
  const last = earlier.findLast(({ rows }) => rows > 0);
  const repeats = await countRepeats(batch.summary, hashes, earlier, signal);
  const problems = await countProblems(table, batch.summary, last, finder);
  const tallies = [...repeats, ...references, ...problems ?? []];
  const counts = Object.fromEntries(tallies.map(({ key, hits, of }) => [key, { hits, of }]));
  const now = { ...batch.summary, counts: { ...batch.summary.counts, ...counts } };

  const zeros = [...repeats, ...references].filter((tally) => isAlwaysZero(tally, earlier));
  const occurring = zeros.filter(({ hits }) => hits > 0);
  const metrics = [
    rowCount(now),
    ...freshnessMetrics(now, earlier),
    ...tallies.filter((tally) => !zeros.includes(tally)).map((tally) => tallyMetric(now, tally)),
    ...now.columns.flatMap((column) => columnMetrics(now, column, earlier)),
  ];
  const judged = judgeMetrics(metrics, now, earlier, alpha);
  const { findings, checked, unjudged } = merged([
    checkIdentical(now, others),
    checkAdvance(now, earlier),
    checkOrder(now, others),
    checkReach(now, others),
    checkSchema(now, earlier, isChosen),
    {
      checked: zeros.map(({ kind }) => kind),
      findings: occurring.map((tally) => firstOccurrence(tally, earlier, alpha / metrics.length)),
    },
    judged,
    checkLabels(now, earlier),
    {
      unjudged: last && !problems ? ["The rate of problems: no model of the last batch fits."] : [],
    },
  ]);
  // Each test of freshness sees a stale batch in its own way. The first says it best.
  const stale = findings.find(({ kind }) => kind === "freshness");
  return {
    findings: findings.filter((finding) => finding.kind !== "freshness" || finding === stale),
    checked,
    unjudged,
    summary: now,
    unusual: [...judged.keys, ...occurring.map(({ key }) => key)],
  };
}

function columnMetrics(now: Summary, column: ColumnSummary, earlier: readonly Summary[]): Metric[] {
  if (column.isNew) return [];
  // A column with one value in each batch, such as the month, has no distribution to compare.
  const varied = earlier.filter((batch) => (columnOf(batch, column.name)?.distinct ?? 2) > 1);
  if (2 * varied.length < earlier.length) return cellMetrics(now, column);
  return [
    ...cellMetrics(now, column),
    ...numberMetrics(now, column),
    ...labelMetrics(now, column, earlier),
  ];
}

function checkLabels({ columns, rows }: Summary, earlier: readonly Summary[]): Outcome {
  if (earlier.length < LEAST_LABELLED) {
    return { unjudged: [`New labels: that takes ${LEAST_LABELLED} earlier batches.`] };
  }
  return {
    checked: ["label"],
    findings: columns.filter(({ newLabels }) => newLabels).map((column) =>
      newLabelFinding(column, rows)
    ),
  };
}
