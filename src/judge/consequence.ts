/**
 * What it costs to leave a cell wrong. A value that is far off spoils every sum that it is in; a wrong
 * label puts one row in the wrong group; untidy writing and gaps mislead nobody.
 *
 * @module
 */
import { distanceOff } from "../rules/cells/range.ts";
import type { Verdict } from "../rules/contract.ts";
import type { WrongCell } from "../rules/problems.ts";
import type { RuleSet } from "../rules/rule_set.ts";
import type { ParsedTable } from "../schema/parsed_table.ts";
import { sum } from "../stats/summary.ts";
import { formatPercent } from "../text/numbers.ts";
import { folded } from "../text/spelling.ts";

/** Costs, in units of score. A number that is far off adds `perDecade` for each tenfold distance. */
const COST = { gap: 0.5, untidy: 0.75, repeat: 1, misspelt: 2, wrong: 3, perDecade: 2, stated: 6 };

function faultOf(
  { row, column: name, cause, suggestion, guess }: Verdict,
  table: ParsedTable,
): keyof typeof COST {
  const column = name === null ? undefined : table.column(name);
  if (cause.kind === "rule") return "stated";
  if (cause.kind === "duplicate") return "repeat";
  if (column === undefined) return "wrong";
  const { key, text, number } = column.valueAt(row);
  if (key === "") return "gap";
  const meant = suggestion ?? guess;
  const sameLabel = meant !== undefined && column.spec.kind === "label" &&
    folded(meant) === folded(text);
  const sameNumber = cause.kind === "format" && suggestion !== undefined && !Number.isNaN(number);
  if (sameLabel || sameNumber || cause.cosmetic) return "untidy";
  return cause.kind === "typo" || cause.kind === "format" ? "misspelt" : "wrong";
}

/** Gives the verdicts about `table` their cells' text and their severity. */
export function withSeverity(
  rules: RuleSet,
  table: ParsedTable,
  verdicts: readonly Verdict[],
): WrongCell[] {
  const ranges = new Map(
    rules.cells.flatMap(({ type, column, data }) => type === "range" ? [[column, data]] : []),
  );
  return verdicts.map((verdict) => {
    const { row, column, confidence } = verdict;
    const fault = faultOf(verdict, table);
    const minor = fault === "gap" || fault === "untidy";
    const range = !minor && fault !== "repeat" && ranges.get(column!);
    const off = range ? distanceOff(range, table.column(column!)!.valueAt(row).number) || 0 : 0;
    return {
      ...{ ...verdict, minor },
      value: column === null ? "" : table.text(column, row),
      severity: confidence * (COST[fault] + COST.perDecade * Math.log10(1 + off)),
    };
  });
}

/** The share of a column's sum that some of its rows make, if none of its numbers is negative but theirs. */
function shareOfSum(table: ParsedTable, name: string, rows: readonly number[]): number {
  const column = table.column(name)!;
  if (column.spec.kind !== "number" || column.spec.role !== "number") return NaN;
  const size = (value: number): number => Math.abs(value) || 0;
  const all = sum(column.values.map(size)) + sum([...column.placeholders.values()].map(size));
  return sum(rows.map((row) => size(column.valueAt(row).number))) / all;
}

/** A share of a sum is worth saying from this size on, if it is so many times the cells' share of the rows. */
const NOTABLE = { share: 0.01, times: 3 };

/**
 * What follows if the cells of one problem are left. Given their `whole` table, it says how much of a
 * column's sum they make.
 */
export function consequenceOf(cells: readonly WrongCell[], whole?: ParsedTable): string {
  const [{ column, cause: { kind, columns } }] = cells;
  const isOne = cells.length === 1;
  const [they, them] = isOne ? ["it", "it"] : ["they", "them"];
  const theyDo = (verb: string): string => `${they} ${verb}${isOne ? "s" : ""}`;
  if (kind === "duplicate") {
    return column === null
      ? `${they} ${isOne ? "is" : "are"} counted twice`
      : `a join on ${column} repeats rows`;
  }
  if (kind === "rule") return `${theyDo("break")} a rule that was stated`;
  if (column === null || columns.length === 0) {
    return `some figure from ${isOne ? "this row" : "these rows"} is wrong`;
  }
  if (cells.every(({ value }) => value.trim() === "") || kind === "missing") {
    return `${theyDo("drop")} out of any figure on ${column}`;
  }
  if (cells.every(({ minor }) => minor)) return `a filter or a join on ${column} misses ${them}`;
  if (kind === "invalid") return `${theyDo("drop")} out of any figure on ${column}`;
  const share = whole ? shareOfSum(whole, column, cells.map(({ row }) => row)) : NaN;
  return share >= Math.max(NOTABLE.share, NOTABLE.times * cells.length / whole?.rows!)
    ? `${theyDo("make")} ${formatPercent(share)} of the sum of ${column}`
    : `any figure on ${column} counts ${them} wrongly`;
}
