/**
 * A column as a list of its values, with the variants of each label together.
 *
 * @module
 */
import type { ColumnValues } from "../../../review/column_values.ts";
import type { Review } from "../../../review/review.ts";
import { clusterVariants, type Label, type Likeness } from "../../../text/variants.ts";

/** One value in the list. */
export interface ValueLine extends Label {
  /** The values of its cluster, as lines: the one that the others are to become, and then those. */
  readonly cluster?: readonly ValueLine[];
  /** How it differs from the one that it was clustered with. */
  readonly likeness?: Likeness;
}

/** The values screen. */
export interface ValueList {
  readonly column: number;
  readonly values: ColumnValues;
  /** The clusters, those with the most rows to change first, and then the other values, commonest first. */
  readonly lines: readonly ValueLine[];
  /** The screen that Esc goes back to. */
  readonly from: "columns" | "problems" | "changes" | "rows";
}

/** The most values, the commonest, among which clusters are sought. */
export const MOST_CLUSTERED = 20_000;

/** The lines of a cluster whose first label the others are to become. */
export function clusterLines(labels: readonly ValueLine[]): ValueLine[] {
  const cluster: ValueLine[] = [];
  for (const label of labels) cluster.push({ ...label, cluster });
  return cluster;
}

/** The lines for a column's values. Numbers and dates are not `clustered`: near ones differ by design. */
export function linesOf(values: ColumnValues, clustered: boolean): ValueLine[] {
  const labels = Array.from(values, ([text, rows]) => ({ text, count: rows.length }))
    .sort((a, b) => b.count - a.count || (a.text < b.text ? -1 : 1));
  const grouped = (clustered ? clusterVariants(labels.slice(0, MOST_CLUSTERED)) : [])
    .flatMap(({ tidiest, variants }) => clusterLines([tidiest, ...variants]));
  const taken = new Set(grouped.map(({ text }) => text));
  return [...grouped, ...labels.filter(({ text }) => !taken.has(text))];
}

/** Whether a line is the one that the others of its cluster are to become. */
export function isHead(line: ValueLine): boolean {
  return line.cluster?.[0] === line;
}

/** What is decided on the values of one column. */
export class ColumnDecisions {
  readonly #decided?: ReadonlyMap<string, string>;

  constructor({ values }: Review, column: string) {
    this.#decided = values?.get(column);
  }

  /** What a value becomes, if that is decided. */
  targetOf({ text }: Label): string | undefined {
    return this.#decided?.get(text);
  }

  /** What a value is in the cleaned table. */
  resultOf(label: Label): string {
    return this.targetOf(label) ?? label.text;
  }

  /** The variants that a line stands for and that need a decision: its cluster's, or for a variant, itself. */
  openAt(line: ValueLine): ValueLine[] {
    if (line.cluster === undefined) return [];
    const result = this.resultOf(line.cluster[0]);
    return (isHead(line) ? line.cluster.slice(1) : [line])
      .filter((variant) => this.targetOf(variant) === undefined && variant.text !== result);
  }
}
