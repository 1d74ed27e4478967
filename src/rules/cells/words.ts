/**
 * Misspelt words inside labels, names and free text: a word that other values lack, and that is one
 * edit from a word that they have, or from an English one.
 *
 * @module
 */
import { type ParsedColumn, textValue } from "../../schema/parsed_column.ts";
import { countOf, type Counts, recurring, tally } from "../../schema/vocabulary.ts";
import { mean, sum } from "../../stats/summary.ts";
import {
  englishBand,
  englishNeighbours,
  letterSurprisal,
  shortenedOrSwapped,
} from "../../text/english.ts";
import { Memo } from "../../text/memo.ts";
import { counted } from "../../text/numbers.ts";
import { SpellingIndex } from "../../text/spelling.ts";
import { causeOf, type CellRuleType, doubtedShare } from "../contract.ts";
import { quoted } from "../wording.ts";
import { evidenceByForm, learntLevels } from "./by_level.ts";
import { measureEdit } from "./spelling.ts";

interface WordRule {
  /** The column's words in small letters, counted by rows. */
  readonly words: Counts;
  /** The share of words, by rows, that are English. */
  readonly english: number;
  /** The share of rows with a word that is neither English nor in another value. */
  readonly unknown: number;
  /** The mean surprisal of a letter in such words. It is high in a column of another language. */
  readonly surprisal: number;
}

const MOST_WORDS = 5000;
const WORD = /\p{L}{3,24}/gu;

function wordsIn(text: string): string[] {
  return text.toLowerCase().match(WORD) ?? [];
}

/** What a word may be a slip for. */
interface Correction {
  /** The likeliest, if there is any. It may be two words. */
  readonly meant?: string;
  /** Its rows in the column. */
  readonly count: number;
  /** How many words of the column, and of English, are one edit away. */
  readonly columnRivals: number;
  readonly englishRivals: number;
  /** By how much the best deletion or swap lowers the surprisal of its letters. */
  readonly gain: number;
}

class Corrector {
  readonly #index: SpellingIndex;
  readonly #known = new Memo<Correction>();

  constructor(readonly rule: WordRule) {
    this.#index = new SpellingIndex(rule.words.items);
  }

  correct(word: string): Correction {
    return this.#known.get(word, () => this.#search(word));
  }

  #search(word: string): Correction {
    const { words } = this.rule;
    const own = countOf(words, word);
    const inColumn = this.#index.near(word).filter(({ at }) => words.counts[at] > own)
      .sort((a, b) => a.at - b.at).map(({ at }) => words.items[at]);
    const english = englishBand(word) > 0 || word.length < 4 ? [] : englishNeighbours(word);
    const joined = Array.from(word, (_, at) => [word.slice(0, at), word.slice(at)])
      .find((parts) => parts.every((part) => countOf(words, part) > own));
    const meant = inColumn[0] ?? joined?.join(" ") ?? english[0];
    const { total } = letterSurprisal(word);
    return {
      meant,
      count: meant === undefined
        ? 0
        : Math.min(...meant.split(" ").map((part) => countOf(words, part))),
      columnRivals: inColumn.length,
      englishRivals: english.length,
      gain: total -
        Math.min(...shortenedOrSwapped(word).map((edit) => letterSurprisal(edit).total)),
    };
  }
}

const CORRECTORS = new WeakMap<WordRule, Corrector>();

/** The word of a value that is likeliest to be a slip, with its correction. */
function suspectWord(rule: WordRule, { vocabulary }: ParsedColumn, key: string) {
  const corrector = CORRECTORS.getOrInsertComputed(rule, () => new Corrector(rule));
  const own = countOf(vocabulary, key);
  let [best, most]: [(Correction & { word: string; others: number }) | undefined, number] = [
    undefined,
    0,
  ];
  for (const word of wordsIn(key)) {
    const [others, band] = [Math.max(0, countOf(rule.words, word) - own), englishBand(word)];
    if (band > 0 && others > 1) continue;
    const correction = corrector.correct(word);
    const odds = (correction.count + Math.exp(correction.gain / 4) / 4) / (1 + others) ** 1.5 /
      (1 + 10 * band);
    if (odds > most) [best, most] = [{ ...correction, word, others }, odds];
  }
  return best && { ...best, odds: most };
}

/** `text` with a word replaced, in the case that most of its letters have. */
function withWord(text: string, word: string, meant: string): string {
  return text.replace(WORD, (own) => {
    if (own.toLowerCase() !== word) return own;
    const capitals = own.replace(/\P{Lu}/gu, "").length;
    if (2 * capitals > own.length) return meant.toUpperCase();
    return capitals > 0
      ? meant.replace(/(?<!\p{L})\p{L}/gu, (first) => first.toUpperCase())
      : meant;
  });
}

/** The words of a column's values are spelt as the others' are, or as in English. */
export const words: CellRuleType<WordRule> = {
  learn(column) {
    if (column.spec.kind !== "label" || column.spec.format.boolean) return undefined;
    const levels = learntLevels(column).map(([key, count]) => ({ own: wordsIn(key), count }));
    const counts = new Map<string, number>();
    for (const { own, count } of levels) {
      for (const word of new Set(own)) tally(counts, word, count);
    }
    if (counts.size === 0) return undefined;
    const unknown = levels.map(({ own, count }) =>
      own.filter((word) => counts.get(word) === count && englishBand(word) === 0)
    );
    const rowsOf = (some: Iterable<readonly [unknown, number]>): number =>
      sum(Array.from(some, ([, count]) => count));
    return {
      words: recurring(counts, MOST_WORDS),
      english: rowsOf([...counts].filter(([word]) => englishBand(word) > 0)) / rowsOf(counts),
      unknown: sum(levels.map(({ count }, at) => unknown[at].length > 0 ? count : 0)) /
        sum(levels.map(({ count }) => count)),
      surprisal: mean(
        unknown.flat().map((word) => letterSurprisal(word).total / (word.length + 1)),
      ),
    };
  },

  check(rule, column) {
    const { name, vocabulary } = column;
    // In a long column of names, nearly every one is unknown, and too many are near another.
    const crowded = rule.unknown > 4 * doubtedShare(vocabulary.distinct);
    if (crowded && rule.words.counts[0] < vocabulary.filled / 20) return [];
    const evidence = "each has a near spelling of a commoner word";
    const cause = causeOf({
      kind: "typo",
      columns: [name],
      summary: `${name} is misspelt`,
      evidence,
    });
    const summary = `${name} has a word that looks misspelt`;
    const unlike = "no other value has it, and its letters are in an unlikely order";
    const unknown = causeOf({
      kind: "typo",
      columns: [name],
      detail: "word",
      summary,
      evidence: unlike,
    });
    return evidenceByForm(column, (key) => {
      const suspect = suspectWord(rule, column, key);
      if (suspect === undefined || suspect.odds < (crowded ? 10 : 0.5)) return undefined;
      const { word, meant, count } = suspect;
      const start = (): string => `${name} is ${quoted(key)}`;
      if (meant === undefined) {
        return { cause: unknown, reason: () => `${start()}, with ${quoted(word)}; ${unlike}` };
      }
      const reason = (): string =>
        `${start()}, with ${quoted(word)} for ${quoted(meant)}, which is ${
          count > 1 ? `in ${counted(count, "row")}` : "an English word"
        }`;
      const candidate = textValue(withWord(key, word, meant));
      return { cause, reason, candidate, presumesCandidate: true };
    });
  },

  measure(rule, column, { key }) {
    const { english, unknown, surprisal } = rule;
    const all = wordsIn(key);
    const general = { english, unknown, surprisal, words: all.length };
    const suspect = suspectWord(rule, column, key);
    if (suspect === undefined) return general;
    const { word, meant, others, count, columnRivals, englishRivals, gain, odds } = suspect;
    const { total, most } = letterSurprisal(word);
    return {
      ...{ ...general, others, count, columnRivals, englishRivals, gain, odds },
      ...meant && measureEdit(word, meant),
      band: englishBand(word),
      englishWords: all.filter(englishBand).length / all.length,
      length: word.length,
      capitals: key.includes(word.toUpperCase()) && key !== key.toUpperCase(),
      accented: /[^a-z]/.test(word),
      meanSurprisal: total / (word.length + 1),
      excessSurprisal: total / (word.length + 1) - surprisal,
      mostSurprisal: most,
    };
  },
};
