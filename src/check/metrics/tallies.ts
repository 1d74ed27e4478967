/**
 * Tallies: counts of rows that are at fault, such as repeats and orphans, of which most tables have
 * none. A table that always has some is judged by their usual share.
 *
 * @module
 */
import { sum } from "../../stats/summary.ts";
import { MOST_BATCHES } from "../forecast.ts";
import type { Count, Summary } from "../history/summary.ts";
import type { CheckFinding } from "../report.ts";
import { type Metric, shareMetric } from "./metric.ts";

/** A count in this batch, and how to report it. */
export interface Tally extends Count, Omit<CheckFinding, "severity"> {
  /** Its name in a history, which must never change. */
  readonly key: string;
  /** The severity of a single such row, where that needs no history to be a fault. */
  readonly severity?: CheckFinding["severity"];
  /** The rise over the usual share that fails a batch. */
  readonly largeRise: number;
}

/** The earlier counts of 0 after which a row is out of the ordinary. */
const LEAST_ZEROS = 2;

/** A tally's share as a metric. */
export function tallyMetric(
  now: Summary,
  { key, kind, column, message, largeRise }: Tally,
): Metric {
  return shareMetric(now, {
    ...{ key, kind, column, rising: true },
    count: ({ counts }) => counts[key],
    isLarge: (share, expected) => share - expected >= largeRise,
    describe: (share) => `${message} (${share})`,
  });
}

/** The earlier counts of a tally, without any single one that was accepted and did not go on. */
function usualCounts({ key }: Tally, earlier: readonly Summary[]): Count[] {
  const batches = earlier.slice(-MOST_BATCHES).filter(({ counts }) => counts[key]?.of > 0);
  return batches
    .filter(({ accepted }, i) => !accepted?.includes(key) || batches[i + 1]?.counts[key].hits !== 0)
    .map(({ counts }) => counts[key]);
}

/** Whether a tally is judged by {@linkcode firstOccurrence}, since it has always been 0. */
export function isAlwaysZero(tally: Tally, earlier: readonly Summary[]): boolean {
  const counts = usualCounts(tally, earlier);
  return counts.every(({ hits }) => hits === 0) &&
    (tally.severity !== undefined || counts.length >= LEAST_ZEROS);
}

/**
 * The finding for a tally that has always been 0. If all rows so far were alike, each of its hits
 * would be in this batch by the batch's share of them. It fails if that chance is below `level`.
 */
export function firstOccurrence(
  tally: Tally,
  earlier: readonly Summary[],
  level: number,
): CheckFinding {
  const { kind, column, message, hits, of } = tally;
  const chance = (of / (of + sum(usualCounts(tally, earlier).map(({ of }) => of)))) ** hits;
  return { kind, severity: tally.severity ?? (chance < level ? "fail" : "warn"), column, message };
}
