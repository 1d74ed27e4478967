import type { Levels, ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { quantile, sum } from "../../stats/summary.ts";
import { type Exemption, explanationOf, kindColumns } from "../grouping.ts";
import { type Agreement, winsOf } from "./agreement.ts";
import type { Tally } from "./groups.ts";
import type { DependencyRule } from "./rule.ts";

/** A column whose values repeat. */
export interface Repeating extends Levels {
  readonly column: ParsedColumn;
  /** The chance that two of its rows agree. */
  readonly chance: number;
}

/** A dependency that the rows bear out. */
export interface Found {
  readonly key: readonly Repeating[];
  readonly keyLevels: Levels;
  readonly target: Repeating;
  readonly tallies: readonly Tally[];
  readonly agreement: Agreement;
}

/** The kinds of row, by a column outside the rule, that account for most of the marked `rows`. */
function explained(
  rows: readonly number[],
  { key, target }: Found,
  table: ParsedTable,
): Exemption | undefined {
  const own = [target, ...key].map(({ column }) => column);
  return explanationOf(rows, kindColumns(table).filter((kind) => !own.includes(kind)));
}

/** The rows whose target has a value, and not their group's. */
function exceptionsOf({ keyLevels, target, tallies }: Found): number[] {
  const majorities = new Int32Array(keyLevels.keys.length).fill(-1);
  for (const { group, members: [[majority]] } of tallies) majorities[group] = majority;
  const rows: number[] = [];
  keyLevels.codes.forEach((group, row) => {
    const [level, majority] = [target.codes[row], group < 0 ? -1 : majorities[group]];
    if (majority >= 0 && level >= 0 && level !== majority) rows.push(row);
  });
  return rows;
}

/** A dependency as a model keeps it. */
export function toRule(found: Found, table: ParsedTable): DependencyRule {
  const { key, keyLevels, target: { column, keys: levels }, tallies, agreement } = found;
  const kept = tallies.map(({ members }) => members.filter(([, count], at) => at < 2 || count > 1));
  const places = new Map<number, number>();
  const members = Uint32Array.from(
    kept.flat(),
    ([level]) => places.getOrInsert(level, places.size),
  );
  const starts = new Uint32Array(kept.length + 1);
  kept.forEach(({ length }, group) => starts[group + 1] = starts[group] + length);
  const wins = winsOf(tallies, levels.length);
  const repeated = tallies.filter(({ size }) => size > 1);
  return {
    columns: [column.name, ...key.map((part) => part.column.name)],
    agreement,
    exempt: explained(exceptionsOf(found), found, table),
    gapped: explained(column.blankRows, found, table),
    values: Array.from(places.keys(), (level) => levels[level]),
    written: Array.from(places.keys(), (level) => column.written(level)),
    wins: Uint32Array.from(places.keys(), (level) => wins[level]),
    keys: tallies.map(({ group }) => keyLevels.keys[group]),
    sizes: Uint32Array.from(tallies, ({ size }) => size),
    gaps: Uint32Array.from(tallies, ({ gaps }) => gaps),
    ...{ starts, members, counts: Uint32Array.from(kept.flat(), ([, count]) => count) },
    holds: sum(repeated.map(({ members }) => members[0][1])),
    rows: sum(repeated.map(({ size }) => size)),
  };
}

/** The share of a table's time, at either end, and the share of the exceptions that lie in it. */
const CHANGE = { period: 0.15, exceptions: 0.8, least: 5 };

/** Whether the exceptions are the table's first or last rows in time, as after a rise in prices. */
export function changesOverTime(found: Found, table: ParsedTable): boolean {
  const rows = exceptionsOf(found);
  const dates = table.columns.filter(({ spec }) => spec.kind === "datetime");
  return rows.length >= CHANGE.least && dates.some(({ values, ascending }) => {
    const [early, late] = [CHANGE.period, 1 - CHANGE.period].map((share) =>
      quantile(ascending, share)
    );
    const ends = [(time: number) => time < early, (time: number) => time > late];
    return ends.some((isAtEnd) =>
      rows.filter((row) => isAtEnd(values[row])).length >= CHANGE.exceptions * rows.length
    );
  });
}
