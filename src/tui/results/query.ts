/**
 * Which rows are listed, and in which order. Columns are known by their index in the table.
 *
 * @module
 */
import { truncate } from "../../text/terminal.ts";

/** By what the review says of a row, the filter's words. */
export const MARKS = {
  open: "not decided yet",
  anomaly: "marked anomaly",
  normal: "marked normal",
  unsure: "marked unsure",
  corrected: "corrected",
  noted: "with a note",
  changed: "changed since judged",
} as const;

/** A test that a row must pass. */
export type Filter =
  | { readonly kind: "flag"; readonly flagged: boolean }
  | { readonly kind: "mark"; readonly mark: keyof typeof MARKS }
  | { readonly kind: "new" }
  | { readonly kind: "blame"; readonly column: number }
  /** The text is in lower case. */
  | { readonly kind: "text"; readonly text: string }
  /** The cell is written just so. The expression says the same in the language of rules. */
  | {
    readonly kind: "cell";
    readonly column: number;
    readonly text: string;
    readonly expression: string;
  }
  | { readonly kind: "expression"; readonly expression: string };

/** Filters, all of which a row must pass, and an order other than that of the ranking. */
export interface Query {
  readonly filters: readonly Filter[];
  /** Column -1 is the row's number. */
  readonly sort?: { readonly column: number; readonly descending: boolean };
}

/** The query that lists every row by its rank. */
export const ALL_ROWS: Query = { filters: [] };

/** A filter in words. */
export function describeFilter(filter: Filter, names: readonly string[]): string {
  switch (filter.kind) {
    case "flag":
      return filter.flagged ? "flagged" : "not flagged";
    case "mark":
      return MARKS[filter.mark];
    case "new":
      return "newly flagged";
    case "blame":
      return `blamed on ${names[filter.column]}`;
    case "text":
      return `with "${filter.text}"`;
    default:
      return truncate(filter.expression, 200);
  }
}

/** A query in words, a phrase for each of its parts. */
export function describe({ filters, sort }: Query, names: readonly string[]): string[] {
  return [
    ...filters.map((filter) => describeFilter(filter, names)),
    ...sort ? [`by ${names[sort.column] ?? "row"} ${sort.descending ? "↓" : "↑"}`] : [],
  ];
}

/** Whether a query has a filter. */
export function hasFilter({ filters }: Query, filter: Filter): boolean {
  return filters.some((other) => JSON.stringify(other) === JSON.stringify(filter));
}

/** A query with a filter turned on or off. It replaces any that no row could pass as well. */
export function toggled(query: Query, filter: Filter): Query {
  const isRival = (other: Filter): boolean =>
    hasFilter({ filters: [other] }, filter) ||
    other.kind === filter.kind && ["flag", "mark", "blame"].includes(other.kind);
  const others = query.filters.filter((other) => !isRival(other));
  return { ...query, filters: hasFilter(query, filter) ? others : [...others, filter] };
}

/** The rule that the rows of a query's expressions break, if it has any. */
export function ruleOf({ filters }: Query): string | undefined {
  const parts = filters.flatMap((filter) => "expression" in filter ? filter.expression : []);
  if (parts.length === 0) return undefined;
  const needsBrackets = (part: string): boolean => parts.length > 1 && /\bor\b|\|\|/i.test(part);
  return `not (${parts.map((part) => needsBrackets(part) ? `(${part})` : part).join(" and ")})`;
}
