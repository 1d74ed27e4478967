/**
 * Which of several forms of a label is the tidiest.
 *
 * @module
 */

const FLAWS: readonly RegExp[] = [
  /\s\s|[^\S ]/,
  /\s[,;)]|\(\s/,
  /^[\s,;*_]|[\s,;:*_/]$|\p{L}{5}\.$/u,
  /&#?\w+;/,
];

/** The flaws that show in a label by itself: extra spaces, a stray mark at either end, an escape. */
export function flawsOf(text: string): number {
  return FLAWS.filter((flaw) => flaw.test(text)).length;
}

/** How a label uses capitals. */
export type LetterCase = "upper" | "lower" | "title" | "mixed";

/** The case of a label. */
export function caseOf(text: string): LetterCase {
  if (text === text.toLowerCase()) return "lower";
  if (text === text.toUpperCase()) return "upper";
  return /(?<!\p{L})\p{Ll}|\p{L}\p{Lu}/u.test(text) ? "mixed" : "title";
}

/** A form with a sign of care counts as much as one without that is in so many times its rows. */
export const CAREFUL = 5;
/** Up to this length, a label in capitals may be an acronym. */
const LONGEST_ACRONYM = 4;

const isAccented = (text: string): boolean => /[\u0300-\u036f]/.test(text.normalize("NFD"));

/** What a form's rows count for, in a column that is mostly in the `usual` case. */
export function careOf(text: string, usual: LetterCase): number {
  const own = caseOf(text);
  const careless = own !== usual &&
    (own === "lower" || (own === "upper" && text.length > LONGEST_ACRONYM));
  // The last factor only settles a tie.
  return CAREFUL ** (+isAccented(text) - +careless) * (own === usual ? 1.01 : 1);
}

/** Whether a form is less tidy than another, although it is in `ratio` times as many rows. */
export function isUntidier(form: string, other: string, ratio: number): boolean {
  const flaws = flawsOf(form) - flawsOf(other);
  return flaws > 0 || (flaws === 0 && ratio < CAREFUL && isAccented(other) && !isAccented(form));
}
