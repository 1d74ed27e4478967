import { difference, distanceWithin } from "../../text/spelling.ts";

/** Longer labels are not compared letter by letter: the work grows with the square of the length. */
const MAX_LENGTH = 300;
const PREFIXES = /^(?:un|in|im|ir|non-? ?|not |dis|de|re|pre|post|sub|ex|fe|wo|a|ab)$/;

/** A label without its case, accents, full stops and separators between letters. */
export function folded(label: string): string {
  return label.toLowerCase().normalize("NFD").replace(/\p{M}|\.(?!\d)/gu, "")
    .replace(/(?<=\p{L})[-_](?=\p{L})|\s+/gu, "");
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
 * the first letter: Fired is not Hired.
 */
export function isOwnWord(label: string, common: string): boolean {
  const { start, ours, theirs } = difference(label.toLowerCase(), common.toLowerCase());
  if (/^[A-Z]{2,4}$/.test(common) && ours.length !== theirs.length) return true;
  return ours.length === 1 && theirs.length === 1 && start === 0 && label.length < 10;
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
  const distance = distanceWithin(a, b, most);
  return distance > most || areSiblings(a, b) ? Infinity : distance;
}
