/**
 * Measures how far the groups of a key agree on a target. Errors fall on any group and seldom repeat
 * each other. The exceptions to a mere tendency gather in some groups, and recur there.
 *
 * @module
 */
import { sum } from "../../stats/summary.ts";
import type { Tally } from "./groups.ts";

/** How well the groups of a key agree on a target. Groups of one row take no part. */
export interface Agreement {
  /** The rows that repeat an earlier row's key, and so test the rule. */
  readonly tests: number;
  readonly groups: number;
  /** The chance that a row agrees with another of its group, and with one of any group. */
  readonly within: number;
  readonly chance: number;
  /** From 0 for agreement by chance alone, to 1 for full agreement: Cohen's kappa. */
  readonly kappa: number;
  /** Kappa among the values that are the commonest in some group, which misspellings are not. */
  readonly settledKappa: number;
  /** The share of groups without an exception. */
  readonly unanimous: number;
  /** The share of exceptions that recur within their group, and that are no group's commonest value. */
  readonly recurring: number;
  readonly unsettled: number;
  /** Pearson's χ² per group, of the exceptions and of the gaps against an even rate. Errors give about 1. */
  readonly dispersion: number;
  readonly gapDispersion: number;
  readonly gapShare: number;
}

function dispersionOf(marked: readonly number[], sizes: readonly number[]): number {
  const rate = sum(marked) / sum(sizes);
  const squares = marked.map((count, at) => (count - rate * sizes[at]) ** 2 / sizes[at]);
  return sum(squares) / (rate * (1 - rate)) / (sizes.length - 1);
}

function kappaOf(tallies: readonly Tally[], levels: number, counted: (level: number) => boolean) {
  const totals = new Uint32Array(levels);
  let [agreeing, rows] = [0, 0];
  for (const { members } of tallies) {
    let [size, pairs] = [0, 0];
    for (const [level, count] of members) {
      if (!counted(level)) continue;
      size += count;
      pairs += count * (count - 1);
      totals[level] += count;
    }
    if (size < 2) continue;
    agreeing += pairs / (size - 1);
    rows += size;
  }
  const all = sum(totals);
  const chance = totals.reduce((total, count) => total + (count / all) ** 2, 0);
  const within = agreeing / rows;
  return { within, chance, kappa: (within - chance) / (1 - chance) || 0 };
}

/** By level of the target, the groups in which it is the commonest value and recurs. */
export function winsOf(tallies: readonly Tally[], levels: number): Uint32Array {
  const wins = new Uint32Array(levels);
  for (const { members: [[level, count]] } of tallies) if (count > 1) wins[level]++;
  return wins;
}

/** Measures the tallies of one key and a target of so many `levels`. */
export function agreementOf(all: readonly Tally[], levels: number): Agreement {
  const tallies = all.filter(({ size }) => size > 1);
  const wins = winsOf(tallies, levels);
  const sizes = tallies.map(({ size }) => size);
  const wrong = tallies.map(({ size, members }) => size - members[0][1]);
  let [recurring, unsettled] = [0, 0];
  for (const { members } of tallies) {
    for (let at = 1; at < members.length; at++) {
      const [level, count] = members[at];
      if (count > 1) recurring += count;
      if (wins[level] === 0) unsettled += count;
    }
  }
  const [gaps, wholes] = [all.map(({ gaps }) => gaps), all.map(({ gaps, size }) => gaps + size)];
  return {
    ...kappaOf(tallies, levels, () => true),
    settledKappa: kappaOf(tallies, levels, (level) => wins[level] > 0).kappa,
    tests: sum(sizes) - sizes.length,
    groups: sizes.length,
    unanimous: wrong.filter((count) => count === 0).length / sizes.length,
    recurring: recurring / sum(wrong),
    unsettled: unsettled / sum(wrong),
    dispersion: dispersionOf(wrong, sizes),
    gapDispersion: dispersionOf(gaps, wholes),
    gapShare: sum(gaps) / sum(wholes),
  };
}
