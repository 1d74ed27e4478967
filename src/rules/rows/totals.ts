/**
 * A row of totals among its own parts. Where most groups have one, it must be their sum. Where few do,
 * it is the row that is out of place, since any sum over the table counts its parts twice.
 *
 * @module
 */
import { isSummaryWord, isTotalsLabel } from "../../io/non_data/words.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { spacedItems } from "../../stats/spacing.ts";
import { quantile, sorted } from "../../stats/summary.ts";
import { listed } from "../../text/list.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { causeOf } from "../contract.ts";
import { shownCell } from "../wording.ts";
import { numberValue } from "../writer.ts";
import type { Arrangement, Breach, TableRuleType } from "./breach.ts";
import {
  checkSums,
  densityOf,
  groupKeys,
  groupsOf,
  inAnyOf,
  LEAST_FIT,
  LEAST_GROUPS,
  likeliest,
  MOST_DOUBTED,
  ofGroup,
  toleranceOf,
  totalOf,
} from "./groups.ts";
import { type Key, withinEach } from "./keys.ts";

/** The rows of one key, of which one may be the total of the others. */
interface Group {
  readonly rows: Uint32Array;
  readonly total: number;
}

/** A label that may mark totals, and the groups of a key that have it once. */
interface Marked {
  readonly label: ParsedColumn;
  readonly key: Key;
  readonly groups: readonly Group[];
}

const TRIED_GROUPS = 20;
/** The fewest parts of a total. */
const LEAST_PARTS = 2;

/** By how much some parts exceed their total. */
function excessOf(column: ParsedColumn, { rows, total }: Group): number {
  return totalOf(column, rows) - 2 * column.values[total];
}

/** Whether a total is the sum of its parts, and is well above each, so that it is no copy of one. */
function addsUp(column: ParsedColumn, group: Group): boolean {
  const [{ values }, { rows, total }] = [column, group];
  const tolerance = toleranceOf(column, rows.length);
  return Math.abs(excessOf(column, group)) <= tolerance &&
    Math.abs(values[total]) > 4 * tolerance &&
    rows.every((row) => row === total || values[row] !== values[total]);
}

function groupsWith(key: Key, isMarked: (row: number) => boolean, most = Infinity): Group[] {
  return spacedItems(groupsOf(key), most).flatMap((rows) => {
    const marked = rows.filter(isMarked);
    return marked.length === 1 && rows.length > LEAST_PARTS ? { rows, total: marked[0] } : [];
  });
}

/** The levels of a label that have the largest number in at least two of three groups of a key. */
function levelsToTry(label: ParsedColumn, key: Key, [column]: readonly ParsedColumn[]): number[] {
  const [{ codes }, { values }] = [label.levels, column];
  const largest = spacedItems(groupsOf(key), 3).map((rows) =>
    codes[rows.reduce((best, row) => values[row] > values[best] ? row : best)]
  );
  return largest.filter((level, at) => level >= 0 && largest.indexOf(level) < at);
}

/** The totals that are not the sum of their parts, in a column where most are. */
function* wrongSums(column: ParsedColumn, { label, key, groups }: Marked): Iterable<Breach> {
  const { name, values, decimals } = column;
  const { sound, broken, support, measure } = checkSums(
    column,
    groups,
    (group) => excessOf(column, group),
  );
  if (broken.length === 0) return;
  // Groups differ in size, so a part is compared by its share of the total.
  const shares = new Float64Array(values.length);
  const parts = spacedItems(sound, 500).flatMap(({ rows, total }) =>
    [...rows].filter((row) =>
      row !== total && Number.isFinite(shares[row] = values[row] / values[total])
    )
  );
  const { codes, keys: { length: count } } = label.levels;
  const whole = { columns: [], codes: new Int32Array(values.length), count: 1 };
  const density = densityOf(shares, parts, [whole, { columns: [label], codes, count }]);
  const marker = `${label.name} ${shownCell(label, groups[0].total)}`;
  const summary = `${name} of ${marker} is not the sum of its parts`;
  const evidence = `it is${withinEach(key)} ${support}`;
  const cause = causeOf({ kind: "sequence", columns: [name], detail: "totals", summary, evidence });
  for (const group of broken) {
    const { rows, total, excess } = group;
    const meantFor = (row: number): number => values[row] + (row === total ? excess : -excess);
    const fitWith = (wrong: number): number => {
      const valueAt = (row: number): number => row === wrong ? meantFor(row) : values[row];
      let fit = wrong === total ? Math.log(rows.length) : 0;
      for (const row of rows) if (row !== total) fit += density(row, valueAt(row) / valueAt(total));
      return Number.isNaN(fit) ? -1e9 : fit;
    };
    const { rows: among, chance } = rows.length > 10 * MOST_DOUBTED
      ? { rows: [total], chance: 0.5 }
      : likeliest([...rows], fitWith);
    const measurements = measure(group, { rows: among, chance });
    const summed = `the ${rows.length - 1} parts${ofGroup(key, total)} sum to ${
      formatNumber(+(values[total] + excess).toFixed(decimals))
    }`;
    // Where many cells could be at fault, the total stands for them.
    for (const row of among.length > 3 ? [total] : among) {
      yield {
        ...{ row, column, cause, among, measurements },
        candidate: numberValue(column, among.length === 1 ? meantFor(row) : undefined, decimals),
        reason: () =>
          `${name} is ${shownCell(column, row)}${
            row === total
              ? ` for ${marker}, but ${summed}`
              : `, and ${summed}, but ${marker} has ${shownCell(column, total)}`
          }; they agree ${support}${inAnyOf(among)}`,
      };
    }
  }
}

/** The marked rows that sum up their groups, where most groups have no such row. */
function* strayTotals(
  { label, key, groups }: Marked,
  numbers: readonly ParsedColumn[],
): Iterable<Breach> {
  const summary = `a row of totals lies among its parts`;
  const evidence = "any sum over the table counts them twice";
  const { name } = label;
  const cause = causeOf({ kind: "sequence", columns: [name], detail: "stray", summary, evidence });
  const pairs = groupsOf(key).length;
  for (const group of groups) {
    const { rows, total: row } = group;
    const summed = numbers.filter((column) => addsUp(column, group));
    if (summed.length === 0) continue;
    const [{ values }] = summed;
    const spread = quantile(sorted(Array.from(rows, (part) => Math.abs(values[part]))), 0.5);
    yield {
      ...{ row, column: label, cause },
      reason: () =>
        `${name} is ${shownCell(label, row)}, and its ${
          listed(summed.map(({ name }) => name))
        } sum${summed.length === 1 ? "s" : ""} up the ${counted(rows.length - 1, "other row")}${
          ofGroup(key, row)
        }; ${evidence}`,
      measurements: {
        ...{ pairs, broken: (groups.length - 1) / pairs, bothSides: true },
        chance: Math.min(1, toleranceOf(summed[0], rows.length) / spread) ** summed.length,
        stretch: summed.length,
      },
    };
  }
}

function* breachesOf(label: ParsedColumn, { numbers, keys }: Arrangement): Iterable<Breach> {
  const { codes, keys: levels } = label.levels;
  const named = levels.map((text) => isTotalsLabel(text) || isSummaryWord(text));
  const isNamed = (row: number): boolean => named[codes[row]];
  const anyNamed = named.includes(true);
  if (!anyNamed && levels.length > codes.length / LEAST_GROUPS) return;
  const others = groupKeys(keys, label);
  for (const key of others.filter((key) => groupsOf(key).length >= LEAST_GROUPS)) {
    const marks = anyNamed
      ? [isNamed]
      : levelsToTry(label, key, numbers.slice(-1)).map((level) => (row: number) =>
        codes[row] === level
      );
    for (const isMarked of marks) {
      const tried = groupsWith(key, isMarked, TRIED_GROUPS);
      if (tried.length <= Math.min(TRIED_GROUPS, groupsOf(key).length) / 2) continue;
      const summed = numbers.filter((column) =>
        tried.filter((group) => addsUp(column, group)).length >= LEAST_FIT * tried.length
      );
      if (summed.length === 0) continue;
      const marked = { label, key, groups: groupsWith(key, isMarked) };
      for (const column of summed) yield* wrongSums(column, marked);
      return;
    }
  }
  for (const key of anyNamed ? [keys.none, ...others] : []) {
    const groups = groupsWith(key, isNamed);
    const isFew = groups.length <= Math.max(1, groupsOf(key).length / 2);
    if (isFew) yield* strayTotals({ label, key, groups }, numbers);
  }
}

/** A column of labels, one of which may stand for all the others. */
export const totals: TableRuleType = function* (arrangement) {
  for (const label of arrangement.numbers.length > 0 ? arrangement.columns : []) {
    if (label.spec.role === "category" && label.spec.kind === "label") {
      yield [...breachesOf(label, arrangement)];
    }
  }
};
