import { logSimes } from "../stats/combine.ts";
import { argmax, sum } from "../stats/summary.ts";
import { chiSquare, exactShares } from "../stats/two_sample.ts";
import { formatPercent } from "../text/numbers.ts";
import { truncate } from "../text/terminal.ts";
import type { Finding } from "./report.ts";

/** How often a level occurs in each table. */
export interface LevelCount {
  readonly label: string;
  before: number;
  after: number;
}

/** A rarer level can never be significant, so testing it would only dilute the others. */
const MIN_TESTED = 6;
/** The count that a level must expect in the smaller table for the χ² approximation to hold. */
const MIN_EXPECTED = 10;
const MAX_BARS = 8;

/**
 * Compares the levels of a column: each level's share exactly, which finds one that appears or
 * vanishes, and the common ones together by χ², which finds many small moves.
 */
export function compareLevels(counts: readonly LevelCount[]): Finding | undefined {
  const before = sum(counts.map((level) => level.before));
  const after = sum(counts.map((level) => level.after));
  if (before === 0 || after === 0 || counts.length < 2) return undefined;

  const tested = pool(counts, (level) => total(level) >= MIN_TESTED);
  const logPs = tested.map((level) => exactShares(level.before, before, level.after, after));
  const expected = Math.min(before, after) / (before + after);
  const isCommon = (level: LevelCount): boolean => total(level) * expected >= MIN_EXPECTED;
  const common = pool(counts, isCommon).filter(isCommon);
  const together = common.length > 2
    ? [chiSquare(common.map((level) => level.before), common.map((level) => level.after))]
    : [];

  const move = (level: LevelCount): number => Math.abs(level.after / after - level.before / before);
  const most = tested[argmax(logPs.map((logP) => -logP))];
  const shown = new Set([most, ...tested.toSorted((a, b) => move(b) - move(a))].slice(0, MAX_BARS));
  const name = counts.includes(most) ? `"${truncate(most.label, 40)}"` : "rare values";
  return {
    change: "levels",
    logP: logSimes([logSimes(logPs), ...together]),
    size: sum(tested.map(move)) / 2,
    summary: `${name} in ${shareChange(most.before / before, most.after / after)}`,
    histogram: pool(counts, (level) => shown.has(level)).map((level) => ({
      label: level.label,
      before: level.before / before,
      after: level.after / after,
    })),
  };
}

/** Two shares as a change: `2% → 14% of rows`. */
export function shareChange(before: number, after: number): string {
  return `${formatPercent(before)} → ${formatPercent(after)} of rows`;
}

/** The rows that have a level, in both tables. */
export function total({ before, after }: LevelCount): number {
  return before + after;
}

/** The levels to keep, then all the others as one. */
function pool(counts: readonly LevelCount[], keep: (level: LevelCount) => boolean): LevelCount[] {
  const rest = { label: "(other)", before: 0, after: 0 };
  for (const level of counts.filter((level) => !keep(level))) {
    rest.before += level.before;
    rest.after += level.after;
  }
  return [...counts.filter(keep), ...total(rest) > 0 ? [rest] : []];
}
