/**
 * The ways in which two labels can be one label, written twice.
 *
 * @module
 */
import { decodeHTMLStrict } from "entities/decode";
import { englishBand } from "../english.ts";
import { distanceWithin } from "../spelling.ts";

/** How a label differs from another, from the surest sign that the two are one to the least sure. */
export const LIKENESSES = [
  "case",
  "accents",
  "punctuation",
  "order",
  "legal form",
  "abbreviation",
  "truncation",
  "spelling",
] as const;

/** One of {@link LIKENESSES}. */
export type Likeness = typeof LIKENESSES[number];

/** A label, prepared for comparisons. */
export interface Form {
  readonly text: string;
  /** Its words and numbers in small letters, without accents, and without its own acronym. */
  readonly words: readonly string[];
  /** Those as one text. */
  readonly key: string;
  /** A key that the order of words does not change. Numbers and single letters keep their places. */
  readonly sorted: string;
  /** A firm's name without `Inc.`, `Ltd` and the like. */
  readonly bare: string;
  readonly acronyms: readonly string[];
  /** Whether it gives its own acronym, as `Purchase Order (PO)` does. */
  readonly glossed: boolean;
}

/** A number with its inner marks and its sign, a word, or a symbol that carries meaning. */
const TOKEN =
  /(?:(?<![\p{L}\d])[-.](?=\d))?\d+(?:[.,/:-]\d+)*|[\p{L}\p{M}]+|[+#%<>=≤≥\p{Sc}\p{So}\p{No}]|-$/gu;
const STOP_WORDS = new Set(["and", "of", "the", "for", "de"]);
const LEGAL_FORMS = new Set(
  ("inc incorporated corp corporation co company ltd limited llc llp lp plc gmbh ag sa sarl srl " +
    "bv nv pty").split(" "),
);
/** The least characters of a name that is shortened, of what a cut leaves, and of a misspelling. */
const LEAST_LENGTH = { shortened: 5, truncated: 8, misspelt: 6, misspeltWord: 4 };
/** From this band on, an English word stands for itself and shortens no other. */
const COMMON_WORD = 3;

function withoutAccents(text: string): string {
  return /^[ -~]*$/.test(text) ? text : text.normalize("NFD").replace(/[\u0300-\u036f]/g, "");
}

/** The first letters of some words, with and without those of words such as "of". */
function acronymsOf(words: readonly string[]): string[] {
  if (words.length < 2 || words.some((word) => !/^\p{L}/u.test(word))) return [];
  const initials = (some: readonly string[]): string => some.map((word) => word[0]).join("");
  return [initials(words), initials(words.filter((word) => !STOP_WORDS.has(word)))];
}

function wordsOf(text: string): string[] {
  const plain = text.includes("&") ? decodeHTMLStrict(text).replaceAll("&", " and ") : text;
  return withoutAccents(plain.toLowerCase()).replace(/['’]/g, "").match(TOKEN) ?? [];
}

/** Prepares a label. */
export function formOf(text: string): Form {
  const [, before, after] = /^([^:(]+)[:(]([^:(]+)$/.exec(text) ?? [];
  const parts = before === undefined ? [] : [wordsOf(before), wordsOf(after)];
  const spelt = parts.find((words, at) =>
    acronymsOf(words).includes(parts[1 - at].filter((word) => word !== "and").join(""))
  );
  const words = spelt ?? wordsOf(text);
  // Two numbers stay two: `1 2` is not `12`.
  const key = words.join(" ").replace(/(?<!\d) | (?!\d)/g, "");
  return {
    text,
    words,
    key,
    sorted: words.every((word) => /^\p{L}{2}/u.test(word)) ? words.toSorted().join(" ") : key,
    bare: words.slice(0, words.findLastIndex((word) => !LEGAL_FORMS.has(word)) + 1).join(" "),
    acronyms: acronymsOf(words),
    glossed: spelt !== undefined,
  };
}

/** Whether `short` starts `long`, or is its first letter and some of its consonants: `dept`, `blvd`. */
function shortens(short: string, long: string, alone: boolean): boolean {
  if (short[0] !== long[0] || short.length > long.length - 2 || /^\P{L}/u.test(short)) return false;
  if (short.length > 2 && englishBand(short) >= COMMON_WORD) return false;
  // A short code, such as `ENE`, has no abbreviation.
  if (alone && long.length < LEAST_LENGTH.shortened && !englishBand(long)) return false;
  if (long.startsWith(short)) return short.length <= (alone ? 6 : 5);
  let at = 0;
  while (short[at] === long[at]) at++;
  if (short.length > 5 || /[aeiou]/.test(short.slice(at))) return false;
  // Of two letters, the second is the word's last, as in `Rd`. Any other would make `HR` of `Hardware`.
  if (short.length === 2) return long.endsWith(short[1]);
  return [...short.slice(at)].every((letter) => (at = long.indexOf(letter, at) + 1) > 0);
}

function abbreviates(short: Form, long: Form): boolean {
  const { words } = short;
  if (short.key.length > 1 && long.acronyms.includes(short.key)) return true;
  return words.length === long.words.length &&
    words.every((word, at) =>
      word === long.words[at] || shortens(word, long.words[at], words.length === 1)
    );
}

/** Whether `short` is `long`, cut in the middle of a word. */
function truncates({ text: short }: Form, { text: long }: Form): boolean {
  return short.length >= LEAST_LENGTH.truncated && long.length > short.length + 1 &&
    long.toLowerCase().startsWith(short.toLowerCase()) &&
    /^\p{L}{2}/u.test(long.slice(short.length - 1));
}

function isMisspelling(a: Form, b: Form): boolean {
  if (Math.max(a.key.length, b.key.length) < LEAST_LENGTH.misspelt) return false;
  if (a.words.length !== b.words.length || distanceWithin(a.key, b.key, 1) > 1) return false;
  const at = a.words.findIndex((word, at) => word !== b.words[at]);
  const pair = [a.words[at], b.words[at]];
  const isPlural = pair[0] === `${pair[1]}s` || pair[1] === `${pair[0]}s`;
  return pair.every((word) => word.length >= LEAST_LENGTH.misspeltWord && /^\p{L}/u.test(word)) &&
    !pair.some((word) => /^[ivx]+$/.test(word)) && (isPlural || !pair.every(englishBand));
}

/** How `a` is like another label, `b`, if it is. */
export function likenessOf(a: Form, b: Form): Likeness | undefined {
  if (a.key === "" || b.key === "") return undefined;
  if (a.key === b.key) {
    const [ours, theirs] = [a.text.toLowerCase(), b.text.toLowerCase()];
    if (ours === theirs) return "case";
    if (withoutAccents(ours) === withoutAccents(theirs)) return "accents";
    return a.glossed === b.glossed ? "punctuation" : "abbreviation";
  }
  const [short, long] = a.key.length < b.key.length ? [a, b] : [b, a];
  if (a.sorted === b.sorted) return "order";
  if (a.key[0] === b.key[0]) {
    if (a.bare !== "" && a.bare === b.bare) return "legal form";
    if (abbreviates(short, long)) return "abbreviation";
    if (truncates(a, b)) return "truncation";
  }
  return isMisspelling(a, b) ? "spelling" : undefined;
}
