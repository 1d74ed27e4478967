/**
 * The rules about labels that format 2 has and later ones do not. They are only checked, never learnt.
 *
 * @module
 */
import { evidenceByLevel } from "../../rules/cells/by_level.ts";
import { causeOf, type CellRuleType } from "../../rules/contract.ts";
import { holdsIn, quoted, rowShare, type Support } from "../../rules/wording.ts";
import { textValue } from "../../schema/parsed_column.ts";
import { sum } from "../../stats/summary.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { reshaped, shapeOf, withoutLengths } from "../../text/shape.ts";
import { folded, isCountry, isOwnWord, spellingDistance } from "./near_spelling.ts";

/** A type of rule that is no longer learnt. */
export type StoredRuleType<Data = unknown> = Pick<CellRuleType<Data>, "describe" | "check">;

function misspelt(name: string, of: "value" | "word") {
  const evidence = `each is a near spelling of a far commoner ${of}`;
  return causeOf({ kind: "typo", columns: [name], summary: `${name} is misspelt`, evidence });
}

interface SpellingRule {
  /** The column's labels that others may misspell, commonest first, as they are written. */
  readonly labels: readonly string[];
  readonly counts: readonly number[];
  /** Labels that are near one of those, yet too common to be a slip. */
  readonly accepted: readonly string[];
  /** The most edits at which a near spelling counts. At 0, only case, spaces and accents do. */
  readonly reach: number;
  /** Whether some label is misspelt in several ways, so that any near spelling is suspect. */
  readonly sloppy: boolean;
  readonly rows: number;
}

/** The rows that a label needs for its near spellings to count. Short labels are often near by design. */
const LEAST_ROWS = { variant: 2, near: 8, short: 32 };

/** A column of labels keeps to one spelling of each. */
export const spelling: StoredRuleType<SpellingRule> = {
  describe: ({ labels, counts, rows }, name) => ({
    kind: "typo",
    statement: `${name} has one spelling for each of its ${counted(labels.length, "common label")}`,
    evidence: `they fill ${counted(sum(counts), "row")} of ${formatNumber(rows)}`,
  }),

  check({ labels, counts, accepted, reach, sloppy }, column) {
    const { name, isText, spec: { format } } = column;
    const known = new Set([...labels, ...accepted]);
    const byFolded = new Map(labels.map((label, at) => [folded(label), at] as const).reverse());
    const nearest = (text: string): number | undefined => {
      let [best, least]: [number | undefined, number] = [undefined, Infinity];
      for (let at = 0; at < labels.length && reach > 0 && text.length >= 3; at++) {
        const distance = spellingDistance(text, labels[at]);
        if (distance <= reach && distance < least) [best, least] = [at, distance];
      }
      return best;
    };
    const cause = misspelt(name, "value");
    return evidenceByLevel(column, (key, level) => {
      const text = column.written(level);
      // Truth values are the same in any spelling.
      const isTruth = format.boolean && (key === "true" || key === "false");
      if (isTruth || known.has(text) || !isText) return undefined;
      const variant = byFolded.get(folded(text));
      const at = variant ?? nearest(text);
      if (at === undefined) return undefined;
      const [meant, count, short] = [labels[at], counts[at], text.length <= 3];
      const isTypo = variant !== undefined
        ? count >= LEAST_ROWS[short ? "near" : "variant"]
        : count >= LEAST_ROWS[short ? "short" : "near"] && !isCountry(text) &&
          (sloppy || !isOwnWord(text, meant));
      const reason = (): string =>
        `${name} is ${quoted(text)}, ${variant === undefined ? "a near" : "another"} spelling of ${
          quoted(meant)
        }, which is in ${counted(count, "row")}`;
      const measurements = { variant: variant !== undefined };
      return isTypo ? { cause, reason, candidate: textValue(meant), measurements } : undefined;
    });
  },
};

interface WordRule {
  /** The words that most labels have, with their rows. */
  readonly words: readonly (readonly [word: string, rows: number])[];
  /** Near spellings of them that are too common to be slips. */
  readonly accepted: readonly string[];
}

/** Plurals and other endings make no typo. */
function misspells(word: string, common: string): boolean {
  return !word.startsWith(common) && !common.startsWith(word) &&
    spellingDistance(word, common) < Infinity;
}

/** A word that most of a column's labels have is spelt alike in all: `12 patients`, `40 pateints`. */
export const words: StoredRuleType<WordRule> = {
  check({ words, accepted }, column) {
    const { name } = column;
    const cause = misspelt(name, "word");
    return evidenceByLevel(column, (key) => {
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
        const reason = (): string =>
          `${name} is ${quoted(key)}, with a near spelling of ${quoted(cased)}, which is in ${
            counted(rows, "row")
          }`;
        return { cause, reason, candidate: textValue(suggestion) };
      }
    });
  },
};

interface PatternRule extends Support {
  /** Whether the lengths of the runs of digits and letters count. */
  readonly exact: boolean;
  /** The shapes that the column's codes have, commonest first. */
  readonly shapes: readonly string[];
  /** Codes of other shapes that recur, and so are meant. */
  readonly accepted: readonly string[];
  readonly example: string;
  /** Whether the codes are padded with zeros, which a spreadsheet may have dropped. */
  readonly padded: boolean;
  /** Only for a counter, which grows longer in later rows: the codes that are known to be too long. */
  readonly tooLong?: readonly string[];
}

/** Whether a code has `shape`, but for more digits at its end. */
function isLonger(code: string, shape: string): boolean {
  return code.length > shape.length && shape.endsWith("9") &&
    shapeOf(code) === shape.padEnd(code.length, "9");
}

/** A column of codes keeps to its pattern. */
export const pattern: StoredRuleType<PatternRule> = {
  describe: (rule, name) =>
    rule.shapes[0] === "9" && rule.holds === rule.rows ? undefined : {
      kind: "format",
      statement: `${name} has a pattern like ${quoted(rule.example)}`,
      evidence: holdsIn(rule),
    },

  check(rule, column) {
    const { name } = column;
    const [shapes, accepted] = [new Set(rule.shapes), new Set(rule.accepted)];
    const evidence = `${rowShare(rule)} have a pattern like ${quoted(rule.example)}`;
    const summary = `${name} breaks its pattern`;
    const cause = causeOf({ kind: "format", columns: [name], summary, evidence });
    const tooLong = rule.tooLong && new Set(rule.tooLong);
    const hasGrown = (key: string): boolean =>
      tooLong?.has(key) === false && isLonger(key, rule.shapes[0]);
    const [usual] = rule.shapes;
    const patternOf = (code: string): string =>
      rule.exact ? shapeOf(code) : withoutLengths(shapeOf(code));
    return evidenceByLevel(column, (key) => {
      if (shapes.has(patternOf(key)) || accepted.has(key) || hasGrown(key)) return undefined;
      const rewritten = reshaped(key, rule.exact ? usual : "", rule.exact && rule.padded)
        .find((form) => form !== "" && patternOf(form) === usual);
      const reason = (): string => `${name} is ${quoted(key)}; ${evidence}`;
      return { cause, reason, candidate: rewritten ? textValue(rewritten) : undefined };
    });
  },
};
