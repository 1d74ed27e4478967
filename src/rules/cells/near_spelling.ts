import { editDistance } from "../../text/nearest.ts";

/** Longer labels are not compared letter by letter: the work grows with the square of the length. */
const MAX_LENGTH = 300;
const PREFIXES = /^(?:un|in|im|ir|non-? ?|not |dis|de|re|pre|post|sub|ex|fe|wo|a|ab)$/;

/** A label without its case, accents, full stops and separators between letters. */
export function folded(label: string): string {
  return label.toLowerCase().normalize("NFD").replace(/\p{M}|\.(?!\d)/gu, "")
    .replace(/(?<=\p{L})[-_](?=\p{L})|\s+/gu, "");
}

/** The words of a label, in small letters. */
export function wordsIn(label: string): string[] {
  return label.toLowerCase().match(/\p{L}+/gu) ?? [];
}

/** The parts of two texts that lie between what they share at the start and at the end. */
function difference(a: string, b: string): { start: number; ours: string; theirs: string } {
  let [start, end] = [0, 0];
  const shorter = Math.min(a.length, b.length);
  while (start < shorter && a[start] === b[start]) start++;
  while (end < shorter - start && a[a.length - 1 - end] === b[b.length - 1 - end]) end++;
  return { start, ours: a.slice(start, a.length - end), theirs: b.slice(start, b.length - end) };
}

const SURPLUS = new Int16Array(128);

/** A quick lower bound on the edit distance: the characters that one text has more of. */
function leastEdits(a: string, b: string): number {
  SURPLUS.fill(0);
  for (let i = 0; i < a.length; i++) SURPLUS[a.charCodeAt(i) % SURPLUS.length]++;
  let lacking = 0;
  for (let i = 0; i < b.length; i++) lacking += +(SURPLUS[b.charCodeAt(i) % SURPLUS.length]-- <= 0);
  return lacking + Math.max(0, a.length - b.length);
}

let countries: ReadonlySet<string> | undefined;

/** Whether a label names a country. Several are near spellings of others: Iran and Iraq. */
export function isCountry(label: string): boolean {
  const letters = [..."ABCDEFGHIJKLMNOPQRSTUVWXYZ"];
  const names = new Intl.DisplayNames("en", { type: "region" });
  countries ??= new Set(letters.flatMap((a) => letters.map((b) => folded(names.of(a + b)!))));
  return countries.has(folded(label));
}

/**
 * Whether a label that is one edit from `common` is likelier a word of its own. Typos seldom change
 * the first letter, or recur with the same wrong letter: Fired is not Hired, nor Skipped Shipped.
 */
export function isOwnWord(label: string, count: number, common: string): boolean {
  const { start, ours, theirs } = difference(label.toLowerCase(), common.toLowerCase());
  if (/^[A-Z]{2,4}$/.test(common) && ours.length !== theirs.length) return true;
  return ours.length === 1 && theirs.length === 1 &&
    (count > 2 || (start === 0 && label.length < 10));
}

/** Whether two labels differ as the members of a series do: room 12 and 13, type A and B, un-. */
function areSiblings(a: string, b: string): boolean {
  if (a.replace(/\d+/g, "") === b.replace(/\d+/g, "")) return true;
  const { start, ours, theirs } = difference(a, b);
  const [longer, part] = a.length > b.length ? [a, ours] : [b, theirs];
  if ((ours === "" || theirs === "") && start === 0 && PREFIXES.test(part)) return true;
  const before = longer.slice(0, start).match(/[\p{L}]*$/u)![0];
  const after = longer.slice(start + part.length).match(/^[\p{L}]*/u)![0];
  const word = before + part + after;
  return /^\W*(?:\p{L}|[ivx]+|[-+])$/u.test(word) && word.length < longer.length;
}

/**
 * The edits that turn `label` into `common`, if they are few enough for a slip of the hand: one,
 * and one more for every `lettersAnEdit` letters. Otherwise infinity.
 */
export function spellingDistance(label: string, common: string, lettersAnEdit = 4): number {
  const most = Math.max(1, Math.floor(common.length / lettersAnEdit));
  if (Math.abs(label.length - common.length) > most || common.length > MAX_LENGTH) return Infinity;
  const [a, b] = [label.toLowerCase(), common.toLowerCase()];
  const { ours, theirs } = difference(a, b);
  if (leastEdits(ours, theirs) > most) return Infinity;
  const distance = editDistance(ours, theirs);
  return distance > most || areSiblings(a, b) ? Infinity : distance;
}
