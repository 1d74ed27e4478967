import { logSimes } from "../stats/combine.ts";
import { argmax, sum } from "../stats/summary.ts";
import { chiSquare, exactShares } from "../stats/two_sample.ts";
import { formatPercent } from "../text/numbers.ts";
import { truncate } from "../text/terminal.ts";
import type { Finding } from "./report.ts";

/** How often a level occurs in each table. */
export interface Tally {
  readonly label: string;
  before: number;
  after: number;
}

/** A rarer level can never be significant, so testing it would only dilute the others. */
const MIN_TESTED = 6;
/** The count that a level must expect in the smaller table for the χ² law to hold. */
const MIN_EXPECTED = 10;
const MAX_BARS = 8;

/**
 * Compares the levels of a column: each level's share exactly, which finds one that appears or
 * vanishes, and the common ones together by χ², which finds many small moves.
 */
export function compareLevels(tallies: readonly Tally[]): Finding | undefined {
  const before = sum(tallies.map((tally) => tally.before));
  const after = sum(tallies.map((tally) => tally.after));
  if (before === 0 || after === 0 || tallies.length < 2) return undefined;

  const tested = pool(tallies, (tally) => total(tally) >= MIN_TESTED);
  const logPs = tested.map((tally) => exactShares(tally.before, before, tally.after, after));
  const expected = Math.min(before, after) / (before + after);
  const isCommon = (tally: Tally): boolean => total(tally) * expected >= MIN_EXPECTED;
  const common = pool(tallies, isCommon).filter(isCommon);
  const together = common.length > 2
    ? [chiSquare(common.map((tally) => tally.before), common.map((tally) => tally.after))]
    : [];

  const move = (tally: Tally): number => Math.abs(tally.after / after - tally.before / before);
  const most = tested[argmax(logPs.map((logP) => -logP))];
  const shown = new Set([most, ...tested.toSorted((a, b) => move(b) - move(a))].slice(0, MAX_BARS));
  const name = tallies.includes(most) ? `"${truncate(most.label, 40)}"` : "rare values";
  return {
    change: "levels",
    logP: logSimes([logSimes(logPs), ...together]),
    size: sum(tested.map(move)) / 2,
    summary: `${name} in ${shareChange(most.before / before, most.after / after)}`,
    histogram: pool(tallies, (tally) => shown.has(tally)).map((tally) => ({
      label: tally.label,
      before: tally.before / before,
      after: tally.after / after,
    })),
  };
}

/** Two shares as a change: `2% → 14% of rows`. */
export function shareChange(before: number, after: number): string {
  return `${formatPercent(before)} → ${formatPercent(after)} of rows`;
}

/** The rows that have a level, in both tables. */
export function total({ before, after }: Tally): number {
  return before + after;
}

/** The levels to keep, then all the others as one. */
function pool(tallies: readonly Tally[], keep: (tally: Tally) => boolean): Tally[] {
  const rest = { label: "(other)", before: 0, after: 0 };
  for (const tally of tallies.filter((tally) => !keep(tally))) {
    rest.before += tally.before;
    rest.after += tally.after;
  }
  return [...tallies.filter(keep), ...total(rest) > 0 ? [rest] : []];
}
