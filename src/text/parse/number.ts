/** The mark between the whole and the fractional part of a number. */
export type DecimalMark = "." | ",";

/** No number with signs or a unit, and no date, is longer. Longer text would slow patterns down. */
export const MAX_LENGTH = 64;

const PLAIN = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?$/;
const INFINITY = /^[+-]?(?:inf|infinity|∞)$/i;
const FULL_WIDTH = /[！-～]/g;
const CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|ZAR";
const UNIT = String.raw`(?:[A-Z]{0,2}\p{Sc}|\$[A-Z]{2}|${CODES}|kr\.?|zł|Kč|%)`;
const SIGN = "[-+−–]";

/** Digits amid signs, units and brackets, in any of the usual orders: `-$5`, `$(5)`, `5- €`. */
const DECORATED = new RegExp(
  String.raw`^(?<before>(?:(?:${SIGN}|${UNIT}|\()\s*){0,3})` +
    String.raw`(?<digits>[.,]?\d(?:[\d.,'’\s]*\d)?[.,]?)(?<exponent>[eE][+-]?\d+)?` +
    String.raw`(?<after>(?:\s*(?:-|${UNIT}|\))){0,3})$`,
  "u",
);

/** Digits in groups of three or, as in India, of two and then three. */
function groupedDigits(separator: string, point: string): RegExp {
  const groups = String.raw`[1-9]\d{0,2}([${separator}'’\s])(?:(?:\d{3}\1)*|(?:\d{2}\1)+)\d{3}`;
  return new RegExp(String.raw`^(?:\d*|${groups})(?:[${point}]\d*)?$`);
}

const DIGITS = { ".": groupedDigits(",", "."), ",": groupedDigits(".", ",") };

/**
 * The number that trimmed `text` stands for, or NaN. Thousands separators, currency and percent signs
 * are dropped, so `12%` is 12; brackets or a trailing minus make a negative.
 */
export function parseNumber(text: string, decimal: DecimalMark): number {
  if (PLAIN.test(text) && (decimal === "." || !text.includes("."))) return Number(text);
  if (text.length > MAX_LENGTH) return NaN;
  const halfWidth = text.replace(FULL_WIDTH, (character) => character.normalize("NFKC"));
  const parts = DECORATED.exec(halfWidth)?.groups;
  if (parts === undefined) {
    if (!INFINITY.test(text)) return NaN;
    return text[0] === "-" ? -Infinity : Infinity;
  }
  const { before, digits, exponent = "", after } = parts;
  if (!DIGITS[decimal].test(digits)) return NaN;
  const [whole, fraction = ""] = digits.split(decimal);
  return signOf(before + after) * Number(`${whole.replace(/\D/g, "")}.${fraction}${exponent}`);
}

/** The sign that the marks around some digits give them; NaN if they make no sense together. */
function signOf(surroundings: string): number {
  const marks = surroundings.replace(/[^-+−–()]/g, "");
  if (marks === "" || marks === "+") return 1;
  return /^(?:[-−–]|\(\))$/.test(marks) ? -1 : NaN;
}

/** Whether trimmed `text` is a number with either decimal mark. */
export function isNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text, ".")) || !Number.isNaN(parseNumber(text, ","));
}
