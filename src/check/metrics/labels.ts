/**
 * The labels of a column: new ones, and the shares of the usual ones.
 *
 * @module
 */
import { quoteSome } from "../../io/names.ts";
import { sorted, sum } from "../../stats/summary.ts";
import { counted } from "../../text/numbers.ts";
import { MOST_BATCHES } from "../forecast.ts";
import { columnOf, type ColumnSummary, type Summary } from "../history/summary.ts";
import type { CheckFinding } from "../report.ts";
import { MOST_LABELS } from "../summarise.ts";
import { type Metric, shareMetric } from "./metric.ts";

/** The earlier batches that it takes to know a column's labels. */
export const LEAST_LABELLED = 3;
/** The new labels a batch, from which one in a single row is to be expected. */
const TAIL = 0.2;
/** The commonest labels, whose shares are watched. */
const WATCHED = 12;
/** A change in a label's share that fails a batch. */
const LARGE_CHANGE = 0.1;

type Labels = NonNullable<ColumnSummary["labels"]>;
type Labelled = ColumnSummary & { readonly labels: Labels };

/** The column in each earlier batch that has its labels; none if the latest had too many to keep. */
function labelledIn(earlier: readonly Summary[], name: string): Labelled[] {
  const columns = earlier.flatMap((batch) => columnOf(batch, name) ?? [])
    .filter(({ distinct }) => distinct > 0);
  if (columns.at(-1)?.labels === undefined || columns.at(-1)!.distinct > MOST_LABELS) return [];
  return columns.filter((column): column is Labelled => column.labels !== undefined);
}

/**
 * The labels to report as new. Some columns get new labels all the time, so a label must also be in
 * three times as many rows as the commonest newcomer of four batches in five.
 */
export function newLabels(
  { name, labels = [] }: ColumnSummary,
  earlier: readonly Summary[],
): Labels {
  const columns = labelledIn(earlier, name);
  if (columns.length < LEAST_LABELLED) return [];
  const [seen, known] = [new Set<string>(), new Set<string>()];
  const newcomers = columns.map(({ labels, newLabels = [] }) => {
    const [, commonest = 0] = labels.find(([label]) => !seen.has(label)) ?? [];
    for (const [label] of labels) {
      seen.add(label);
      if (!newLabels.includes(label)) known.add(label);
    }
    return commonest;
  });
  const recent = sorted(newcomers.slice(1).slice(-MOST_BATCHES));
  // By Good and Turing, a batch brings about as many new labels as each one has brought singletons.
  const byLabel = Map.groupBy(columns.flatMap(({ labels }) => labels), ([label]) => label);
  const singletons = [...byLabel.values()].filter((all) => all.length === 1 && all[0][1] === 1);
  const hasTail = singletons.length >= TAIL * columns.length;
  const usual = Math.max(+hasTail, recent[Math.floor(0.8 * (recent.length - 1))]);
  return labels.filter(([label, count]) =>
    !known.has(label) && (seen.has(label) || count > 3 * usual)
  );
}

/** New labels warn. If they outnumber the others and fill most rows, it is another column. */
export function newLabelFinding(column: ColumnSummary, rows: number): CheckFinding {
  const { name, missing, distinct, labels = [], newLabels = [] } = column;
  const added = labels.filter(([label]) => newLabels.includes(label));
  const cells = sum(added.map(([, count]) => count));
  const isReplaced = added.length > WATCHED && 2 * added.length > Math.min(distinct, MOST_LABELS) &&
    (distinct > MOST_LABELS || 2 * cells > rows - missing);
  const what = added.length === 1 ? "a new label" : "new labels";
  return {
    kind: "label",
    severity: isReplaced ? "fail" : "warn",
    column: name,
    message: `${name} has ${what} in ${counted(cells, "row")}: ${
      quoteSome(added.map(([label]) => label))
    }`,
  };
}

/** The share of each common label, among the labels that most batches have. A new one moves none. */
export function labelMetrics(
  now: Summary,
  { name }: ColumnSummary,
  earlier: readonly Summary[],
): Metric[] {
  const columns = labelledIn(earlier.slice(-MOST_BATCHES), name);
  const byLabel = Map.groupBy(columns.flatMap(({ labels }) => labels), ([label]) => label);
  const usual = [...byLabel].filter(([, counts]) => counts.length > columns.length / 2)
    .map(([label, counts]) => ({ label, cells: sum(counts.map(([, count]) => count)) }))
    .sort((a, b) => b.cells - a.cells).map(({ label }) => label);
  const isUsual = new Set(usual);
  return usual.slice(0, usual.length > 1 ? WATCHED : 0).map((label) =>
    shareMetric(now, {
      key: `share ${JSON.stringify([name, label])}`,
      kind: "distribution",
      column: name,
      count(batch) {
        const labels = columnOf(batch, name)?.labels?.filter(([label]) => isUsual.has(label));
        return labels && {
          hits: labels.find(([own]) => own === label)?.[1] ?? 0,
          of: sum(labels.map(([, count]) => count)),
        };
      },
      isLarge: (share, expected) => share === 0 || Math.abs(share - expected) >= LARGE_CHANGE,
      describe: (share) =>
        `${name} is ${quoteSome([label])} in ${share} of the rows with a usual label`,
    })
  );
}
