import { logSimes } from "../stats/combine.ts";
import { exactShares } from "../stats/two_sample.ts";
import type { CategoryColumn, Column } from "../schema/frame.ts";
import { compareLevels, type LevelCount, shareChange, total } from "./levels.ts";
import { compareNumbers } from "./numbers.ts";
import type { Finding } from "./report.ts";

/** One column, as both tables hold it. */
export interface ColumnPair {
  readonly before: Column;
  readonly after: Column;
  /**
   * False for dates, IDs and free text. Their values differ in every new file, so only their gaps
   * are compared.
   */
  readonly comparable: boolean;
}

/** The strongest change in a column by itself, with the p-value of all its tests together. */
export function compareColumn(pair: ColumnPair): Finding | undefined {
  return strongest([
    pair.comparable ? compareValues(pair) : undefined,
    compareGaps(pair, "missing", countMissing),
    compareGaps(pair, "unreadable", countInvalid),
  ]);
}

/** The strongest of a column's findings, with the p-value of all of them together. */
export function strongest(all: readonly (Finding | undefined)[]): Finding | undefined {
  const findings = all.filter((finding) => finding !== undefined).sort((a, b) => a.logP - b.logP);
  return findings[0] && { ...findings[0], logP: logSimes(findings.map(({ logP }) => logP)) };
}

/** Each level's count in both tables, commonest first. */
export function countLevels(before: CategoryColumn, after: CategoryColumn): LevelCount[] {
  const counts = new Map<string, LevelCount>();
  for (const [side, { codes, levels }] of [["before", before], ["after", after]] as const) {
    for (const code of codes) {
      if (code < 0) continue;
      const label = levels[code];
      if (!counts.has(label)) counts.set(label, { label, before: 0, after: 0 });
      counts.get(label)![side]++;
    }
  }
  // Ties fall by label: the order of appearance would favour the reference's levels.
  return [...counts.values()].sort((a, b) => total(b) - total(a) || (a.label < b.label ? -1 : 1));
}

function compareValues({ before, after }: ColumnPair): Finding | undefined {
  if (before.role === "category") {
    return compareLevels(countLevels(before, after as CategoryColumn));
  }
  return compareNumbers(before.values, (after as typeof before).values);
}

function compareGaps(
  pair: ColumnPair,
  word: string,
  count: (column: Column) => number,
): Finding | undefined {
  const countIn = (column: Column): GapCount => [count(column), cells(column).length];
  return compareGapCounts(word, countIn(pair.before), countIn(pair.after));
}

type GapCount = readonly [gaps: number, rows: number];

/** Compares the shares of cells that are `word`, such as "missing", if either table has any. */
export function compareGapCounts(
  word: string,
  [before, rowsBefore]: GapCount,
  [after, rowsAfter]: GapCount,
): Finding | undefined {
  if (before + after === 0) return undefined;
  return {
    change: "missing",
    logP: exactShares(before, rowsBefore, after, rowsAfter),
    size: Math.abs(after / rowsAfter - before / rowsBefore),
    summary: `${word} in ${shareChange(before / rowsBefore, after / rowsAfter)}`,
    histogram: [],
  };
}

function cells(column: Column): Int32Array | Float64Array {
  return column.role === "category" ? column.codes : column.values;
}

function countMissing(column: Column): number {
  return column.role === "category"
    ? column.codes.filter((code) => code < 0).length
    : column.values.filter(Number.isNaN).length - column.invalid.size;
}

function countInvalid(column: Column): number {
  return column.role === "category" ? 0 : column.invalid.size;
}
