/**
 * Values that are a near spelling of another value of their column, which is at least as common.
 *
 * @module
 */
import type { ParsedColumn, Value } from "../../schema/parsed_column.ts";
import {
  countOf,
  type Counts,
  isComplete,
  placesIn,
  recurring,
  tally,
  type Vocabulary,
} from "../../schema/vocabulary.ts";
import { clamp, mean } from "../../stats/summary.ts";
import { englishBand } from "../../text/english.ts";
import { Memo } from "../../text/memo.ts";
import { counted } from "../../text/numbers.ts";
import { difference, folded, type Neighbour, SpellingIndex } from "../../text/spelling.ts";
import { isUntidier } from "../../text/variants/tidiness.ts";
import {
  type Cause,
  causeOf,
  type CellRuleType,
  doubtedShare,
  type Measurements,
} from "../contract.ts";
import { quoted } from "../wording.ts";
import { evidenceByLevel, learntLevels } from "./by_level.ts";

interface SpellingRule {
  /** For each item of the vocabulary, the different values that are its near spellings. */
  readonly variants: Uint32Array;
  /** Likewise the rows of the commonest of those. A label of a scheme has common neighbours. */
  readonly siblings: Uint32Array;
  /** How many pairs of values of like counts each edit lies between, as "+" does between A and A+. */
  readonly analogues: Counts;
  /** The share of the rare values that have a match, and of the others. The latter are near by design. */
  readonly rareMatched: number;
  readonly commonMatched: number;
  /** A value is doubted if its match is at least this many times as common. */
  readonly leastRatio: number;
}

/** The value that another most likely misspells. */
interface Match extends Neighbour {
  /** Whether the two differ only in case, accents, spaces and punctuation. */
  readonly tidies: boolean;
  /** Its share of the likelihood of all the near spellings. */
  readonly dominance: number;
}

/** The pairs of values that are compared in full, which finds spellings that are several edits apart. */
const SEARCHED_PAIRS = 100_000;
/** Each further edit makes a match as unlikely as being this many times rarer does. */
const EDIT_ODDS = 20;
/** The most kinds of edit whose analogues are kept. */
const MOST_EDITS = 200;

class Matcher {
  readonly #index: SpellingIndex;
  readonly #byFolded: Map<string, number[]>;
  readonly #known = new Memo<Match | undefined>();

  constructor(readonly vocabulary: Vocabulary, readonly labels: boolean) {
    const { written, distinct } = vocabulary;
    this.#index = new SpellingIndex(written, clamp(SEARCHED_PAIRS / distinct, 0, 200));
    this.#byFolded = Map.groupBy(labels ? written.keys() : [], (at) => folded(written[at]));
  }

  /** The values that `text` starts with, less its last word, or that start with all of it. */
  #prefixes(text: string): Neighbour[] {
    const { written } = this.vocabulary;
    const head = placesIn(written).get(text.replace(/[^\p{L}\d]+[\p{L}\d]*\W*$/u, ""));
    const longer = text.length < 3
      ? -1
      : written.slice(0, this.#index.searched).findIndex((one) =>
        one !== text && one.startsWith(text)
      );
    return [head ?? -1, longer].filter((at) => at >= 0)
      .map((at) => ({ at, distance: Math.abs(written[at].length - text.length) }));
  }

  match({ key, text }: Pick<Value, "key" | "text">): Match | undefined {
    return this.#known.get(text, () => this.#search(key, text));
  }

  #search(key: string, text: string): Match | undefined {
    const { items, counts } = this.vocabulary;
    const count = countOf(this.vocabulary, key);
    const tidy = this.labels && this.#byFolded.get(folded(text)) || [];
    const near = [
      ...tidy.map((at) => ({ at, distance: 0 })),
      ...this.#index.near(text),
      ...this.labels ? this.#prefixes(text) : [],
    ];
    let [best, most, total]: [Neighbour | undefined, number, number] = [undefined, 0, 0];
    const seen = new Set<number>();
    for (const one of near) {
      if (items[one.at] === key || counts[one.at] < count || seen.has(one.at)) continue;
      seen.add(one.at);
      const likelihood = counts[one.at] / EDIT_ODDS ** Math.min(one.distance, 3);
      total += likelihood;
      if (likelihood > most) [best, most] = [one, likelihood];
    }
    return best && { ...best, tidies: tidy.includes(best.at), dominance: most / total };
  }
}

const MATCHERS = new WeakMap<Vocabulary, Matcher>();

function matcherOf({ vocabulary, spec }: ParsedColumn): Matcher {
  return MATCHERS.getOrInsertComputed(
    vocabulary,
    () => new Matcher(vocabulary, spec.kind === "label"),
  );
}

/** The word of `text` that holds the characters from `start` on, `length` of them. */
function wordAround(text: string, start: number, length: number): string {
  const before = /\p{L}*$/u.exec(text.slice(Math.max(0, start - 30), start))![0];
  const after = /^\p{L}*/u.exec(text.slice(start + length))![0];
  return before + text.slice(start, start + length) + after;
}

/** The characters in which two texts differ, whichever comes first. */
function editOf(text: string, other: string): string {
  const { ours, theirs } = difference(text, other);
  return JSON.stringify([ours, theirs].sort());
}

/** Whether a value's count is too near to that of a commoner one for it to be a stray slip. */
function areAlike(count: number, commoner: number): boolean {
  return count > 1 && 8 * count >= commoner;
}

/** How a text differs from the one that it may misspell. */
export function measureEdit(text: string, meant: string): Measurements {
  const [a, b] = [text.toLowerCase(), meant.toLowerCase()];
  const { start, ours, theirs } = difference(a, b);
  const [own, other] = [wordAround(a, start, ours.length), wordAround(b, start, theirs.length)];
  const band = (words: string): number | undefined =>
    /\p{L}/u.test(words) ? Math.min(...words.match(/\p{L}+/gu)!.map(englishBand)) : undefined;
  return {
    added: ours.length,
    removed: theirs.length,
    swapped: ours.length === 2 && theirs === ours[1] + ours[0],
    digitsAdded: /\d/.test(ours),
    digitsRemoved: /\d/.test(theirs),
    lettersChanged: /\p{L}/u.test(ours + theirs),
    atStart: start === 0,
    atEnd: start + ours.length === a.length,
    wordLength: other.length,
    ownBand: band(own),
    meantBand: band(other),
  };
}

/** The cause of all the near spellings in a column. */
export function misspeltCause(name: string): Cause {
  const evidence = "each is a near spelling of a commoner value";
  return causeOf({ kind: "typo", columns: [name], summary: `${name} is misspelt`, evidence });
}

/** A column keeps to one spelling of each value. */
export const spelling: CellRuleType<SpellingRule> = {
  learn(column) {
    const { vocabulary, spec: { kind } } = column;
    const { items, written, counts, filled, singletons } = vocabulary;
    // Measurements lie near each other as a matter of course.
    const measured = kind !== "label" && (2 * singletons > filled || !isComplete(vocabulary));
    if (items.length === 0 || measured) return undefined;
    const [matcher, places] = [matcherOf(column), placesIn(column.levels.keys)];
    const matches = learntLevels(column).map(([key, count]) => (
      { count, text: column.written(places.get(key)!), key }
    )).map((level) => ({ ...level, match: matcher.match(level) }));
    const [variants, siblings] = [new Uint32Array(items.length), new Uint32Array(items.length)];
    const edits = new Map<string, number>();
    for (const { count, text, match } of matches) {
      if (match === undefined) continue;
      variants[match.at]++;
      siblings[match.at] = Math.max(siblings[match.at], count);
      if (areAlike(count, counts[match.at])) tally(edits, editOf(text, written[match.at]));
    }
    const rare = Math.max(1, counts[0] / 20);
    const [rareMatched, commonMatched] = [true, false].map((isRare) =>
      mean(matches.filter(({ count }) => count <= rare === isRare).map(({ match }) => +!!match))
    );
    const ratios = matches.flatMap(({ count, match }) =>
      match ? { count, ratio: counts[match.at] / count } : []
    ).sort((a, b) => b.ratio - a.ratio);
    let left = 1.5 * doubtedShare(filled) * filled;
    const cut = ratios.find(({ count }) => (left -= count) < 0)?.ratio ?? 0;
    return {
      ...{ variants, siblings, rareMatched, commonMatched },
      analogues: recurring(edits, MOST_EDITS),
      leastRatio: Math.min(20, cut * 1.001),
    };
  },

  check({ leastRatio }, column) {
    const { name, vocabulary } = column;
    const matcher = matcherOf(column);
    const cause = misspeltCause(name);
    return evidenceByLevel(column, (key, level) => {
      const text = column.written(level);
      const match = matcher.match({ key, text });
      if (match === undefined) return undefined;
      const { at, tidies } = match;
      const [count, meant] = [vocabulary.counts[at], vocabulary.written[at]];
      const ratio = count / countOf(vocabulary, key);
      if (tidies ? isUntidier(meant, text, ratio) : ratio < leastRatio) return undefined;
      const reason = (): string =>
        `${name} is ${quoted(text)}, ${tidies ? "another" : "a near"} spelling of ${
          quoted(meant)
        }, which is in ${counted(count, "row")}`;
      const candidate = column.valueFor(vocabulary.items[at], meant);
      return { cause, reason, candidate, presumesCandidate: true };
    });
  },

  measure({ variants, siblings, analogues, rareMatched, commonMatched }, column, value) {
    if (value.key === "") return undefined;
    const { vocabulary } = column;
    const ownVariants = variants[placesIn(vocabulary.items).get(value.key) ?? -1] ?? 0;
    const general = { rareMatched, commonMatched, ownVariants };
    const match = matcherOf(column).match(value);
    if (match === undefined) return general;
    const { at, distance, tidies, dominance } = match;
    const [count, meant] = [vocabulary.counts[at], vocabulary.written[at]];
    const own = countOf(vocabulary, value.key);
    const edit = placesIn(analogues.items).get(editOf(value.text, meant));
    const further = matcherOf(column).match({ key: vocabulary.items[at], text: meant });
    return {
      ...{ ...general, distance, tidies, dominance, count },
      ...measureEdit(value.text, meant),
      relativeDistance: distance / meant.length,
      ratio: count / own,
      analogues: edit === undefined ? 0 : analogues.counts[edit] - +areAlike(own, count),
      siblingShare: siblings[at] > own ? siblings[at] / count : 0,
      // What a typo misspells is seldom itself a near spelling of a commoner value.
      furtherDistance: further?.distance,
      variants: variants[at],
      variantsPerRow: variants[at] / count,
    };
  },
};
