/**
 * Decides whether a key determines a column, or only tends to go with it.
 *
 * Errors are few, fall on any group, and do not repeat each other. A tendency shows itself by
 * exceptions that recur within a group, as when one city has two postcodes.
 *
 * @module
 */
import { spellingDistance } from "../cells/near_spelling.ts";
import type { Tally } from "./groups.ts";

/** What must be known of a target column. */
export interface Target {
  /** By level, its text; only for labels, whose exceptions may be typos. */
  readonly labels?: readonly string[];
  /** Whether it is a measurement, which may vary for good reasons. */
  readonly measured: boolean;
  /** The share of its cells that other rules have found to be malformed. */
  readonly malformed: number;
}

/** How well the groups of a key agree on a target. */
export interface Evidence {
  /** The rows that repeat an earlier row's key, and so test the rule. */
  readonly tests: number;
  /** The share of those that disagree with their group, apart from typos. */
  readonly errorRate: number;
  /** The share of rows that do not have the column's commonest value. */
  readonly baseline: number;
  /** The chance that two rows from different groups agree. */
  readonly chance: number;
  /** The log-likelihood ratio of the agreement, against a target that ignores the key. */
  readonly gain: number;
  /** The groups with an exception that recurs, and those whose exceptions do not. */
  readonly contested: number;
  readonly isolated: number;
  /** Whether an exception misspells its group's value. */
  isTypo(tally: Tally, level: number): boolean;
  /** Whether an exception is too common in its group to be an error. */
  recurs(tally: Tally, level: number, count: number): boolean;
}

/** Weighs the tallies of one key and one target. */
export function weigh(tallies: readonly Tally[], levels: number, { labels }: Target): Evidence {
  const [totals, wins, exceptions] = [0, 0, 0].map(() => new Uint32Array(levels));
  const repeated = tallies.filter(({ size }) => size > 1);
  let rows = 0;
  for (const { majority, count, size, others } of repeated) {
    rows += size;
    totals[majority] += count;
    if (count > 1) wins[majority]++;
    for (const [level, own] of others) {
      totals[level] += own;
      exceptions[level] += own;
    }
  }
  const isTypo = ({ majority, count }: Tally, level: number): boolean =>
    labels !== undefined && wins[level] === 0 && count > 1 &&
    totals[majority] >= TYPO_RATIO * totals[level] &&
    spellingDistance(labels[level], labels[majority], 2) < Infinity;
  // Errors may favour one wrong value, but they then do so in every group.
  const recurs = (tally: Tally, level: number, count: number): boolean =>
    count >= 2 && !isTypo(tally, level) &&
    (count > tally.count / 3 || count > 2 + 4 * exceptions[level] * tally.size / rows);

  let [errors, gain, contested, isolated, chance, most] = [0, 0, 0, 0, 0, 0];
  for (const tally of repeated) {
    const { majority, count, others } = tally;
    gain -= (count - 1) * Math.log(totals[majority] / rows);
    if (others.length === 0) continue;
    const wrong = others.filter(([level]) => !isTypo(tally, level));
    for (const [, own] of wrong) errors += own;
    if (wrong.some(([level, own]) => recurs(tally, level, own))) contested++;
    else if (count > 1) isolated++;
  }
  for (const total of totals) {
    chance += (total / rows) ** 2;
    most = Math.max(most, total);
  }
  const typos = repeated.flatMap((tally) => tally.others.filter(([level]) => isTypo(tally, level)))
    .reduce((total, [, own]) => total + own, 0);
  const tests = rows - repeated.length;
  const [errorRate, baseline] = [errors / tests, 1 - (most + typos) / rows];
  return { tests, errorRate, baseline, chance, gain, contested, isolated, isTypo, recurs };
}

/** A typo's right spelling is at least this many times as common in its column. */
const TYPO_RATIO = 4;
const LEAST_TESTS = 20;
/** The gain that a rule needs beyond the logarithm of the number of rules that were tried. */
const MARGIN = 12;
/** The most errors of a rule, as a share of those made by always guessing the commonest value. */
const MOST_ERRORS = { label: 0.15, measured: 0.04 };
/** A rule that only a plurality obeys needs so large a plurality, and agreement to be so unlikely. */
const PLURALITY = { mostErrors: 0.7, chance: 0.06, groupSize: 5, malformed: 0.02 };

/** `strong` if nearly all rows obey, `plurality` if fewer do but far more than chance explains. */
export type Strength = "strong" | "plurality";

/** The strength of a dependency, or nothing if the evidence shows none. */
export function strengthOf(
  { tests, errorRate, baseline, chance, gain, contested, isolated }: Evidence,
  { measured, malformed }: Target,
  groups: number,
  tried: number,
): Strength | undefined {
  if (tests < LEAST_TESTS || gain < MARGIN + Math.log(tried)) return undefined;
  const scattered = contested <= Math.max(isolated / 4, groups / 200);
  const few = errorRate <= baseline * (measured ? MOST_ERRORS.measured : MOST_ERRORS.label);
  if (few && scattered) return "strong";
  if (measured || chance > PLURALITY.chance || errorRate > PLURALITY.mostErrors) return undefined;
  if (tests < (PLURALITY.groupSize - 1) * groups) return undefined;
  // Where many cells are malformed, the column is unreliable, and its errors are copied too.
  return scattered || malformed >= PLURALITY.malformed ? "plurality" : undefined;
}
