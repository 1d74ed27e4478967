/**
 * The chance that two rows are one entry made twice, after Fellegi and Sunter (1969), with a third
 * class of pairs and fitted by expectation maximisation. A pair is one of:
 *
 * - *unrelated*, and alike by chance;
 * - a *re-entry*, whose slips fall on any field at the same rates;
 * - *related*, as two visits of a patient or two members of a household are. Such pairs differ in the
 *   same fields each time, so each *pattern* of differing fields has a number of its own.
 *
 * Each class gives the number of pairs like this one that it expects, counted without the pair itself.
 *
 * @module
 */
import { tally } from "../../schema/vocabulary.ts";
import { sum } from "../../stats/summary.ts";
import type { Work } from "../../work.ts";
import type { Comparison, Difference } from "./compare.ts";

type ByDifference = Readonly<Record<Difference, number>>;

/**
 * The slips of a re-entry, with how many it has on average: before any is seen, and at most. Whether a
 * wrong key makes a typo or a close value depends on its field, so the two have one rate.
 */
const SLIPS: readonly { kinds: readonly Difference[]; prior: number; most: number }[] = [
  { kinds: ["typo", "close"], prior: 0.8, most: 3 },
  { kinds: ["gap"], prior: 0.2, most: 1 },
  { kinds: ["other"], prior: 0.05, most: 0.6 },
];
/** The re-entries that the prior on slips counts for. */
const PRIOR_PAIRS = 10;
/** The most wrong keys that re-entries are taken to have for each that shows as a typo. */
const EDITS_PER_TYPO = 6;
/** How related rows differ in a field of their pattern, and how often they have a typo in another. */
const RELATED: ByDifference = { close: 0.1, gap: 0.07, other: 0.7, typo: 0.02 };
/**
 * The pairs that a table is expected to have before any is seen: re-entries, different things that are
 * the same in every field, and related rows for each size of pattern. As in absolute
 * discounting, what those get is taken from each pattern that was seen.
 */
const UNSEEN = { reentries: 0.5, same: 0.1, related: 0.7, discount: 0.7 };
/** Related rows agree in a field of their pattern so many times as often as any two, and at least `least`. */
const COINCIDENCE = { times: 3, least: 0.02 };
const ROUNDS = 20;

/** The pairs that differ in the same fields, typos apart. */
interface Pattern {
  readonly fields: readonly number[];
  /** Its related pairs, and those of wider patterns that look like it by a coincidence. */
  related: number;
  coincident: number;
}

/** A comparison, with what the fit needs of it. */
interface Pair {
  readonly pattern: Pattern;
  /** How many it has of each of the `SLIPS`, and then of fields that agree. */
  readonly counts: readonly number[];
  readonly typos: number;
  /** The unrelated pairs that are expected to be so alike. */
  readonly unrelated: number;
  /** The chance of its differences in a related pair of its pattern. */
  readonly ifRelated: number;
  /** The chances that it is a re-entry, and that it is related. */
  reentry: number;
  related: number;
}

function binomial(count: number, chosen: number): number {
  return chosen === 0 ? 1 : binomial(count - 1, chosen - 1) * count / chosen;
}

/** Each pattern that is narrower than `fields`, with the chance that the other fields agree. */
function narrower(fields: readonly number[], agreement: readonly number[]): [string, number][] {
  return Array.from({ length: 2 ** fields.length - 1 }, (_, kept) => [
    fields.filter((_, bit) => kept >> bit & 1).join(),
    fields.reduce(
      (chance, field, bit) =>
        kept >> bit & 1
          ? chance
          : chance * Math.min(1, Math.max(COINCIDENCE.least, COINCIDENCE.times * agreement[field])),
      1,
    ),
  ]);
}

/** The chance of each of the `SLIPS` in one field of a re-entry, and then that of none. */
function slipRates(pairs: readonly Pair[], reentries: number, width: number): number[] {
  const meanOf = (count: (pair: Pair) => number, prior: number): number =>
    pairs.reduce((total, pair) => total + pair.reentry * count(pair), PRIOR_PAIRS * prior) /
    (reentries + PRIOR_PAIRS);
  const means = SLIPS.map(({ prior, most }, at) =>
    Math.min(most, meanOf(({ counts }) => counts[at], prior))
  );
  // Wrong keys fall on letters too. Close values without typos are readings that changed a little.
  means[0] = Math.min(means[0], EDITS_PER_TYPO * meanOf(({ typos }) => typos, SLIPS[0].prior / 2));
  const rates = means.map((mean) => mean / width);
  return [...rates, Math.max(0.3, 1 - sum(rates))];
}

/**
 * The chance that each of some compared pairs is a re-entry, in a table of so many `rows`. `agreement`
 * has, by field, the chance that any two rows agree in it.
 */
export function* reentryChances(
  comparisons: readonly Comparison[],
  agreement: readonly number[],
  rows: number,
): Work<number[]> {
  const [patterns, width] = [new Map<string, Pattern>(), agreement.length];
  const pairs = comparisons.map(({ differences, chance }): Pair => {
    const fields = [...differences.keys()].filter((at) => differences.get(at) !== "typo");
    const kinds = [...differences.values()];
    const counts = SLIPS.map((slip) => kinds.filter((kind) => slip.kinds.includes(kind)).length);
    return {
      pattern: patterns.getOrInsert(fields.join(), { fields, related: 0, coincident: 0 }),
      counts: [...counts, width - kinds.length],
      typos: kinds.length - fields.length,
      unrelated: chance * rows * (rows - 1) / 2,
      ifRelated: kinds.reduce((product, kind) => product * RELATED[kind], 1),
      // The fit starts from the guess that only related rows have wholly other values.
      ...kinds.includes("other") ? { reentry: 0.4, related: 0.2 } : { reentry: 0.9, related: 0.1 },
    };
  });
  const coincidences = [...patterns.values()].map((wide) =>
    [wide, narrower(wide.fields, agreement).filter(([key]) => patterns.has(key))] as const
  );
  for (let round = 0; round < ROUNDS; round++) {
    const reentries = sum(pairs.map(({ reentry }) => reentry));
    const rates = slipRates(pairs, reentries, width);
    const bySize = new Map<number, number>();
    for (const pattern of patterns.values()) pattern.related = pattern.coincident = 0;
    for (const { pattern, related } of pairs) {
      // Rows that differ in no field are not taken to be related, however many there are.
      if (pattern.fields.length > 0) pattern.related += related;
      tally(bySize, pattern.fields.length, related);
    }
    for (const [{ related }, narrow] of coincidences) {
      for (const [key, chance] of narrow) patterns.get(key)!.coincident += related * chance;
    }
    yield;
    for (const pair of pairs) {
      const { pattern, counts, unrelated } = pair;
      const size = pattern.fields.length;
      const alike = size === 0
        ? UNSEEN.same
        : Math.max(0, pattern.related - pair.related - UNSEEN.discount) +
          UNSEEN.related * Math.sqrt(1 + bySize.get(size)!) / binomial(width, size);
      const related = (alike + pattern.coincident) * pair.ifRelated;
      const reentry = counts.reduce(
        (product, count, at) => product * rates[at] ** count,
        reentries - pair.reentry + UNSEEN.reentries,
      );
      pair.reentry = reentry / (reentry + related + unrelated);
      pair.related = related / (reentry + related + unrelated);
    }
    yield;
  }
  return pairs.map(({ reentry }) => reentry);
}
