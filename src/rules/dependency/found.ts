import { quantile, sum } from "../../stats/summary.ts";
import { type Exemption, explanationOf, kindColumns } from "../grouping.ts";
import type { Levels, RuleColumn, RuleTable } from "../table.ts";
import type { Evidence, Strength, Target } from "./evidence.ts";
import type { Tally } from "./groups.ts";
import type { DependencyRule } from "./rule.ts";

/** A column whose values repeat, without the cells that are known to be wrong. */
export interface Repeating extends Levels, Target {
  readonly column: RuleColumn;
  /** The chance that two of its rows agree. */
  readonly chance: number;
}

/** A dependency that the rows bear out. */
export interface Found {
  readonly key: readonly Repeating[];
  readonly keyLevels: Levels;
  readonly target: Repeating;
  readonly tallies: readonly Tally[];
  readonly evidence: Evidence;
  readonly strength: Strength;
}

/** With more blanks than this share, a column is often left empty for reasons of its own. */
const MOST_BLANKS = 0.5;
/** Under a rule of plurality, a value with more than this share of the commonest's rows may be right. */
const RIVAL = 0.4;

/** The kinds of row, by a column outside the rule, that account for most of the marked `rows`. */
function explained(
  rows: readonly number[],
  { key, target }: Found,
  table: RuleTable,
): Exemption | undefined {
  const own = [target, ...key].map(({ column }) => column);
  return explanationOf(rows, kindColumns(table).filter((kind) => !own.includes(kind)));
}

/** The rows whose target has a value, and not their group's. */
function exceptionsOf({ keyLevels, target, tallies }: Found): number[] {
  const majorities = new Int32Array(keyLevels.keys.length);
  for (const { group, majority } of tallies) majorities[group] = majority;
  const rows: number[] = [];
  keyLevels.codes.forEach((group, row) => {
    const level = target.codes[row];
    if (group >= 0 && level >= 0 && level !== majorities[group]) rows.push(row);
  });
  return rows;
}

/** A dependency as a model keeps it. */
export function toRule(found: Found, table: RuleTable): DependencyRule {
  const { key, target: { column, keys: levels }, evidence, strength } = found;
  const { codes, keys } = found.keyLevels;
  const valued = new Set(found.tallies.map(({ group }) => group));
  const gaps = column.blankRows.filter((row) => valued.has(codes[row]));
  const blanks = gaps.length <= MOST_BLANKS * table.rows &&
    (explained(gaps, found, table) ?? true);
  // A key that one row has says nothing, unless it can fill a gap.
  const gapped = new Set(gaps.map((row) => codes[row]));
  const tallies = found.tallies.filter(({ group, size }) => size > 1 || gapped.has(group));

  const places = new Map<number, number>();
  const placeOf = (level: number): number =>
    places.get(level) ?? places.set(level, places.size).get(level)!;
  const majorities = Uint32Array.from(tallies, ({ majority }) => placeOf(majority));
  // In a column that is known to be unreliable, errors are copied too, so only a rival value is safe.
  const isAccepted = (tally: Tally, level: number, count: number): boolean =>
    strength === "plurality" ? count > RIVAL * tally.count : evidence.recurs(tally, level, count);
  const accepted = tallies.flatMap((tally, at) =>
    tally.others.filter(([level, count]) => isAccepted(tally, level, count))
      .flatMap(([level]) => [at, placeOf(level)])
  );
  const repeated = tallies.filter(({ size }) => size > 1);
  return {
    columns: [column.name, ...key.map((part) => part.column.name)],
    plurality: strength === "plurality",
    blanks,
    exempt: explained(exceptionsOf(found), found, table),
    values: Array.from(places.keys(), (level) => levels[level]),
    written: Array.from(places.keys(), (level) => column.written(level)),
    keys: tallies.map(({ group }) => keys[group]),
    majorities,
    counts: Uint32Array.from(tallies, ({ count }) => count),
    sizes: Uint32Array.from(tallies, ({ size }) => size),
    accepted: Uint32Array.from(accepted),
    holds: sum(repeated.map(({ count }) => count)),
    rows: sum(repeated.map(({ size }) => size)),
  };
}

/** The share of a table's time, at either end, and the share of the exceptions that lie in it. */
const CHANGE = { period: 0.15, exceptions: 0.8, least: 5 };

/** Whether the exceptions are the table's first or last rows in time, as after a rise in prices. */
export function changesOverTime(found: Found, table: RuleTable): boolean {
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
