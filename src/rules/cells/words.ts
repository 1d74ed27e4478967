import { sum } from "../../stats/summary.ts";
import { counted } from "../../text/numbers.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { quoted } from "../wording.ts";
import { violationsByLevel } from "./by_level.ts";
import { spellingDistance, wordsIn } from "./near_spelling.ts";

interface WordRule {
  /** The words that most labels have, with their rows. */
  readonly words: readonly (readonly [word: string, rows: number])[];
  /** Near spellings of them that are too common to be slips. */
  readonly accepted: readonly string[];
}

/** A word that others may misspell is this long, in so many labels, and in this share of the rows. */
const COMMON = { letters: 6, labels: 20, share: 0.5 };
/** It is at least this many times as common as a misspelling of it. */
const RATIO = 50;

/** Plurals and other endings make no typo. */
function misspells(word: string, common: string): boolean {
  return !word.startsWith(common) && !common.startsWith(word) &&
    spellingDistance(word, common) < Infinity;
}

/** A word that most of a column's labels have is spelt alike in all: `12 patients`, `40 pateints`. */
export const words: CellRuleType<WordRule> = {
  learn(column) {
    if (column.spec.role !== "category" || !column.isText) return undefined;
    const { counts, levels: { keys } } = column;
    if (keys.length < COMMON.labels) return undefined;
    const rows = new Map<string, number>();
    keys.forEach((key, level) => {
      for (const word of wordsIn(key)) rows.set(word, (rows.get(word) ?? 0) + counts[level]);
    });
    const least = COMMON.share * sum(counts);
    const common = [...rows].filter(([word, count]) =>
      word.length >= COMMON.letters && count >= least
    );
    const accepted = [...rows].filter(([word, count]) =>
      common.some(([other, most]) => count * RATIO > most && misspells(word, other))
    );
    return common.length === 0
      ? undefined
      : { words: common, accepted: accepted.map(([word]) => word) };
  },

  describe: () => undefined,

  check({ words, accepted }, column) {
    const { name } = column;
    const evidence = "each is a near spelling of a far commoner word";
    const cause = causeOf({
      kind: "typo",
      columns: [name],
      summary: `${name} is misspelt`,
      evidence,
    });
    return violationsByLevel(column, (key) => {
      for (const { 0: own, index } of key.matchAll(/\p{L}+/gu)) {
        const word = own.toLowerCase();
        const [right, rows = 0] = words.find(([common]) => misspells(word, common)) ?? [];
        if (right === undefined || accepted.includes(word)) continue;
        const cased = own === word
          ? right
          : own === own.toUpperCase()
          ? right.toUpperCase()
          : right[0].toUpperCase() + right.slice(1);
        const suggestion = key.slice(0, index) + cased + key.slice(index + own.length);
        const reason = `${name} is ${quoted(key)}, with a near spelling of ${
          quoted(cased)
        }, which is in ${counted(rows, "row")}`;
        return { cause, reason, suggestion, confidence: 0.9 };
      }
    });
  },
};
