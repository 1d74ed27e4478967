/**
 * What people type to try a form, or to get past a field: `Test Test`, `asdf`, `foo@example.com`,
 * `123-456-7890`.
 *
 * @module
 */
import { sum } from "../../stats/summary.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { quoted, rowShare, type Support, supportOf } from "../wording.ts";
import { evidenceByLevel, learntLevels } from "./by_level.ts";

const WORDS =
  "test(?:ing|er|y)?|dummy|fake|foo(?:bar)?|lorem|ipsum|placeholder|sample|demo|bla+h?|" +
  "noname|noemail|do not use|delete ?me|ignore me|j(?:ohn|ane) doe|mickey mouse|donald duck|" +
  "max mustermann|first ?name|last ?name";
/** Words that go with those, and say nothing by themselves. */
const FILLERS = "user|account|customer|client|company|name|record|entry|data|item|product|order|" +
  "person|address|street|e?mail|example|bar|baz|abc|xyz|only|please|ignore|delete|this|is|a|just|" +
  "my|qa|mc|inc|ltd|dolor|sit|amet";
/** Runs along the keyboard, and one letter held down. */
const KEYS = "(?:asd|sdf|qwe|zxc|jkl|hjk|dfg|fgh)[asdfghjklqwertyzxcv]*|aaaa+|xxx+|zzz+";

const DUMMY = new RegExp(`^(?:(?:${WORDS})+|${KEYS})$`);
const PHRASE = new RegExp(`\\b(?:${WORDS})\\b`, "g");
const FILLER = new RegExp(`^(?:${FILLERS})$`);
const JOINED = new RegExp(`^(?:test|dummy|fake|demo)(?:${FILLERS})$`);
/** Clears most labels in one test. */
const HINT = new RegExp(`${WORDS}|${KEYS}`.replaceAll(" ", "\\W?"), "i");
const DIGITS = /^(?:0?1234567(?:8(?:90?)?)?|9876543210?|(\d)\1{6,})$/;
const LONGEST = 80;
/** A label is examined if this share of its letters are in dummy words and their fillers. */
const LEAST_COVERED = 0.5;
/** More dummy values than this share are the column's subject, as in a list of tests. */
const MOST_DUMMIES = 0.25;

/** How much of a text is dummy words with their fillers, and how many such words it has. */
function signsOf(text: string): { covered: number; signs: number } | undefined {
  if (text.length > LONGEST) return undefined;
  if (text.length > 6 && /^[-+\d(). ]+$/.test(text)) {
    return DIGITS.test(text.replace(/\D/g, "")) ? { covered: 1, signs: 0 } : undefined;
  }
  // A hash has runs of letters by chance.
  if (!HINT.test(text) || /\d\D+\d+\D+\d/.test(text)) return undefined;
  // A real person may have an address at any domain.
  const [own, domain = ""] = text.toLowerCase().split("@");
  const words = own.replace(/\P{L}+/gu, " ").replace(PHRASE, (phrase) => "x".repeat(phrase.length))
    .match(/\p{L}+/gu) ?? [];
  const isDummy = (word: string): boolean =>
    word.length <= 24 && (DUMMY.test(word) || JOINED.test(word));
  const signs = words.filter(isDummy).length;
  const letters = (some: readonly string[]): number => sum(some.map(({ length }) => length));
  const covered = letters(words.filter((word) => isDummy(word) || FILLER.test(word))) /
    letters(words);
  if (signs === 0 || covered < LEAST_COVERED) return undefined;
  const [host] = domain.split(".");
  return { covered, signs: signs + +(isDummy(host) || FILLER.test(host)) };
}

/** Labels and names are meant in earnest. */
export const dummy: CellRuleType<Support> = {
  learn(column) {
    if (column.spec.kind !== "label" || column.spec.format.boolean) return undefined;
    const levels = learntLevels(column);
    const rows = sum(levels.map(([, count]) => count));
    const dummies = sum(levels.map(([key, count]) => signsOf(key) ? count : 0));
    return dummies < MOST_DUMMIES * rows ? { rows, holds: rows - dummies } : undefined;
  },

  check(rule, column) {
    const { name } = column;
    const evidence = `${rowShare(rule)} hold nothing of the kind`;
    const summary = `${name} holds a dummy value`;
    const cause = causeOf({
      kind: "placeholder",
      columns: [name],
      detail: "dummy",
      summary,
      evidence,
    });
    return evidenceByLevel(column, (key) => {
      const signs = signsOf(key);
      return signs && {
        cause,
        reason: () => `${name} is ${quoted(key)}, which looks like a test entry; ${evidence}`,
        measurements: { ...signs, broken: supportOf(rule).broken },
      };
    });
  },
};
