/**
 * What the rules about sums within a key share: the groups, and which cell a wrong sum is due to.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { groupBy } from "../../stats/grouping.ts";
import { quantile, sorted, sum } from "../../stats/summary.ts";
import { listed } from "../../text/list.ts";
import { shownCell } from "../wording.ts";
import { inSteps, roundingOf, type RowMeasurements } from "./breach.ts";
import type { Key, Keys } from "./keys.ts";

/** Fewer groups than this show no rule, and this share of them must obey one. */
export const LEAST_GROUPS = 5;
export const LEAST_FIT = 0.7;
/** The cells that are doubted together are the fewest that hold the wrong one with this chance. */
const COVERED = 0.95;
/** More cells than this are not doubted for one sum. */
export const MOST_DOUBTED = 12;
/** The degrees of freedom of the t distribution by which a cell is compared with its like. */
const FREEDOM = 6;

/** The most rows that the groups of a key may have on average. */
const LARGEST = 500;

/** The keys that may group the parts of a sum, apart from those that have `column` in them. */
export function groupKeys(keys: Keys, column: ParsedColumn): Key[] {
  return [...keys.singles, ...keys.pairs()].filter(({ columns, codes, count }) =>
    !columns.includes(column) && count >= codes.length / LARGEST
  );
}

const GROUPS = new WeakMap<Key, Uint32Array[]>();

/** The rows of each value of a key that has several. */
export function groupsOf(key: Key): Uint32Array[] {
  return GROUPS.getOrInsertComputed(key, ({ codes, count }) => {
    const { order, starts } = groupBy(codes, count);
    return Array.from(
      { length: count },
      (_, code) => order.subarray(starts[code], starts[code + 1]),
    )
      .filter(({ length }) => length > 1);
  });
}

/** The sum of a column over some rows. It is NaN if one has no number. */
export function totalOf({ values }: ParsedColumn, rows: Uint32Array): number {
  let total = 0;
  for (let at = 0; at < rows.length; at++) total += values[rows[at]];
  return total;
}

/** How far the sum of so many rounded numbers can be from the sum of the exact ones. */
export function toleranceOf(column: ParsedColumn, count: number): number {
  return roundingOf(column) * (count / 2 + 1e-6);
}

/** A group, with the amount by which it misses its sum, and that as a multiple of what rounding allows. */
export type Summed<Group> = Group & { readonly excess: number; readonly off: number };

/** Some groups, told apart by whether they make their sum. One with a gap is in neither list. */
export interface Sums<Group> {
  readonly sound: readonly Summed<Group>[];
  readonly broken: readonly Summed<Group>[];
  /** "in 117 of 120 groups". */
  readonly support: string;
  measure(group: Summed<Group>, blame: Blame): RowMeasurements;
}

/** Checks the sum of a column in each of some groups. */
export function checkSums<Group extends { readonly rows: Uint32Array }>(
  column: ParsedColumn,
  groups: readonly Group[],
  excessOf: (group: Group) => number,
): Sums<Group> {
  const all = groups.map((group) => {
    const excess = excessOf(group);
    return { ...group, excess, off: Math.abs(excess) / toleranceOf(column, group.rows.length) };
  });
  const [sound, broken] = [all.filter(({ off }) => off <= 1), all.filter(({ off }) => off > 1)];
  const [pairs, sizes] = [
    sound.length + broken.length,
    Map.groupBy(sound, ({ rows }) => rows.length),
  ];
  const isExact = sound.every(({ off }) => off < 1e-3);
  return {
    sound,
    broken,
    support: inSteps(pairs, broken.length, "group"),
    measure: ({ rows, excess, off }, blame) => ({
      // A sum has no slips or limits, so those inputs tell whether sums are exact, and fall short.
      ...{ pairs, broken: (broken.length - 1) / pairs, off, limit: excess < 0 },
      ...{ stretch: blame.rows.length, lead: blame.chance, slip: isExact },
      // A group of an unusual size has lost a row or gained one.
      regularity: (sizes.get(rows.length)?.length ?? 0) / sound.length,
    }),
  };
}

/** ` of poll "P405"`, or nothing. */
export function ofGroup({ columns }: Key, row: number): string {
  const values = columns.map((column) => `${column.name} ${shownCell(column, row)}`);
  return values.length > 0 ? ` of ${listed(values)}` : "";
}

/** The log-density of a value in a row. */
export type Density = (row: number, value: number) => number;

/** Learns what the `sound` rows hold, by the one of `keys` that tells it best, such as the party in a poll. */
export function densityOf(
  values: Float64Array,
  sound: readonly number[],
  keys: readonly Key[],
): Density {
  const fits = keys.filter(({ count }) => count <= sound.length / 4).map(({ codes }) => {
    const centres = new Map(
      Array.from(
        Map.groupBy(sound, (row) => codes[row]),
        ([code, rows]) => [code, quantile(sorted(rows.map((row) => values[row])), 0.5)],
      ),
    );
    const residual: Density = (row, value) => value - (centres.get(codes[row]) ?? value);
    const spread = sum(sound.map((row) => Math.abs(residual(row, values[row])))) / sound.length;
    return { residual, spread: 1.1 * spread + 1e-12 };
  });
  const [{ residual, spread }] = fits.sort((a, b) => a.spread - b.spread);
  const isPositive = sound.every((row) => values[row] >= 0);
  return (row, value) =>
    (isPositive && value < -1e-9 ? -20 : 0) -
    (FREEDOM + 1) / 2 * Math.log1p((residual(row, value) / spread) ** 2 / FREEDOM);
}

/** The fewest rows that are likely to hold the wrong cell, and the chance that the first does. */
export interface Blame {
  readonly rows: readonly number[];
  readonly chance: number;
}

/** Shares the blame among `rows`, given the log-odds of each. */
export function likeliest(
  rows: readonly number[],
  logOdds: (row: number) => number,
): Blame {
  const logs = rows.map(logOdds);
  const top = logs.reduce((a, b) => Math.max(a, b));
  const ranked = rows.map((row, at) => ({ row, odds: Math.exp(logs[at] - top) }))
    .sort((a, b) => b.odds - a.odds);
  const total = sum(ranked.map(({ odds }) => odds));
  let covered = 0;
  const kept = ranked.filter(({ odds }) => (covered += odds) - odds < COVERED * total);
  return { rows: kept.map(({ row }) => row), chance: 1 / total };
}

/** "; the fault may be in any of 3 rows", if the evidence cannot tell which. */
export function inAnyOf({ length }: readonly number[]): string {
  return length > 1 ? `; the fault may be in any of ${length} rows` : "";
}
