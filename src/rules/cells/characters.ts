/**
 * Labels with a character, or a run of two or three, that no other label of the column has. Digits
 * count as one character.
 *
 * @module
 */
import { countOf, type Counts, recurring, tally } from "../../schema/vocabulary.ts";
import { causeOf, type CellRuleType, doubtedShare } from "../contract.ts";
import { quoted } from "../wording.ts";
import { counted } from "../../text/numbers.ts";
import { evidenceByForm, learntLevels } from "./by_level.ts";

const SIZES = ["character", "bigram", "trigram"] as const;
const MOST_GRAMS = 6000;
/** Only so much of a long text is read. */
const MOST_CHARACTERS = 120;
/** Stands before and after a label, so that its first and last characters form n-grams too. */
const EDGE = "\n";

interface CharacterRule {
  /** By size, the n-grams, each with the different labels that have it. */
  readonly grams: readonly Counts[];
  /** By size, the share of labels that have an n-gram of their own. */
  readonly unshared: readonly number[];
  readonly labels: number;
}

function gramsOf(text: string, size: number): string[] {
  const masked = text.slice(0, MOST_CHARACTERS).replace(/\d/g, "9");
  const padded = size > 1 ? EDGE + masked + EDGE : masked;
  const grams: string[] = [];
  for (let at = 0; at + size <= padded.length; at++) grams.push(padded.slice(at, at + size));
  return grams;
}

/** The characters of a label are those that the others have. */
export const characters: CellRuleType<CharacterRule> = {
  learn(column) {
    if (column.spec.kind !== "label" || column.spec.format.boolean) return undefined;
    const keys = learntLevels(column).map(([key]) => key);
    if (keys.length < 2) return undefined;
    const bySize = SIZES.map((_, at) => {
      const [all, counts] = [keys.map((key) => gramsOf(key, at + 1)), new Map<string, number>()];
      for (const own of all) for (const gram of new Set(own)) tally(counts, gram);
      const unshared = all.filter((own) => own.some((gram) => counts.get(gram) === 1)).length;
      return { grams: recurring(counts, MOST_GRAMS), unshared: unshared / keys.length };
    });
    return {
      grams: bySize.map(({ grams }) => grams),
      unshared: bySize.map(({ unshared }) => unshared),
      labels: keys.length,
    };
  },

  check({ grams, unshared, labels }, column) {
    const { name, vocabulary } = column;
    // The longest n-grams that few enough labels lack.
    const size =
      unshared.findLastIndex((share) => share <= 1.5 * doubtedShare(vocabulary.distinct)) + 1;
    if (size === 0) return [];
    const summary = `${name} has characters that are out of place`;
    const evidence = `none of ${counted(labels - 1, "other value")} has them`;
    const cause = causeOf({
      kind: "typo",
      columns: [name],
      detail: "characters",
      summary,
      evidence,
    });
    const unseenIn = (key: string, length: number): number =>
      gramsOf(key, length).findIndex((gram) => countOf(grams[length - 1], gram) === 1);
    return evidenceByForm(column, (key) => {
      if (unseenIn(key, size) < 0) return undefined;
      const reason = (): string => {
        const length = [1, 2, 3].find((length) => unseenIn(key, length) >= 0)!;
        const start = unseenIn(key, length) - +(length > 1);
        const part = quoted(key.slice(Math.max(0, start), start + length));
        const where = start < 0 ? "starts like" : start + length > key.length ? "ends like" : "has";
        return `${name} is ${quoted(key)}; none of ${
          counted(labels - 1, "other value")
        } ${where} ${part}`;
      };
      return { cause, reason };
    });
  },

  measure({ grams, unshared }, _, { key }) {
    if (key === "") return undefined;
    const measured: Record<string, number> = {};
    SIZES.forEach((size, at) => {
      const others = gramsOf(key, at + 1).map((gram) => countOf(grams[at], gram) - 1);
      const unseen = others.filter((count) => count === 0).length;
      measured[`${size}Rarest`] = Math.min(...others);
      measured[`${size}Unseen`] = unseen;
      measured[`${size}UnseenShare`] = unseen / others.length;
      measured[`${size}Unshared`] = unshared[at];
    });
    return measured;
  },
};
