/**
 * Infers from one correction the general edits that would make it: programming by example, over a small
 * fixed language. Edits within a word are left out, since a typo seldom recurs in another value.
 *
 * @module
 */
import { numberValue } from "../../../rules/writer.ts";
import type { ParsedColumn } from "../../../schema/parsed_column.ts";
import { formatNumber } from "../../../text/numbers.ts";
import { formOf, likenessOf } from "../../../text/variants/likeness.ts";

/** An edit that applies to many values. */
export interface Transformation {
  /** What it does, in words. Two with the same name are the same. */
  readonly name: string;
  /** What it multiplies a number by, if it changes more than how a value is written. */
  readonly factor?: number;
  /** The text that a value becomes, if it applies. `row` holds that value. */
  apply(text: string, row: number): string | undefined;
}

/** Longer texts are prose, in which an edit is not meant for other cells. */
const LONGEST = 200;
/** The most tokens that a template rearranges. */
const MOST_TOKENS = 16;
/** The slips of sign and of unit. */
const FACTORS = [-1, ...[1, 2, 3, 6].flatMap((power) => [10 ** power, 1 / 10 ** power])];

const RECASINGS: readonly Transformation[] = [
  { name: "write it in capitals", apply: (text) => text.toUpperCase() },
  { name: "write it in small letters", apply: (text) => text.toLowerCase() },
  {
    name: "start each word with a capital",
    apply: (text) =>
      text.toLowerCase().replace(/(?<![\p{L}\d'’])\p{L}/gu, (first) => first.toUpperCase()),
  },
  {
    name: "start it with a capital",
    apply: (text) => text.toLowerCase().replace(/\p{L}/u, (first) => first.toUpperCase()),
  },
  { name: "remove the extra spaces", apply: (text) => text.trim().replace(/\s+/g, " ") },
];

/** Whether two labels are one, but for their writing, an abbreviation or a slip of the pen. */
export function isRespelling(a: string, b: string): boolean {
  return ![undefined, "truncation"].includes(likenessOf(formOf(a), formOf(b)));
}

/** Words, runs of digits, and each other character. */
function tokensOf(text: string): string[] {
  return text.match(/[\p{L}\p{M}]+|\d+|./gsu) ?? [];
}

const isWord = (token: string): boolean => /^[\p{L}\d]/u.test(token);

/** A text's tokens with `a` for each word and `9` for each run of digits. */
function layoutOf(tokens: readonly string[]): string {
  return tokens.map((token) => /^\d/.test(token) ? "9" : isWord(token) ? "a" : token).join("");
}

/** Puts `added` for each run of tokens that is `removed`. */
function replacement(removed: readonly string[], added: string): Transformation {
  const old = removed.join("");
  return {
    name: added === "" ? `remove "${old}"` : `write "${added}" for "${old}"`,
    apply(text) {
      if (!text.includes(old)) return undefined;
      const tokens = tokensOf(text);
      let result = "";
      for (let at = 0; at < tokens.length;) {
        const isHere = removed.every((token, step) => tokens[at + step] === token);
        result += isHere ? added : tokens[at];
        at += isHere ? removed.length : 1;
      }
      return result;
    },
  };
}

/** The replacements of the tokens in which two texts differ: of all of them, or of the first alone. */
function replacements(from: readonly string[], to: readonly string[]): Transformation[] {
  let [start, end] = [0, 0];
  const shorter = Math.min(from.length, to.length);
  while (start < shorter && from[start] === to[start]) start++;
  while (end < shorter - start && from.at(-1 - end) === to.at(-1 - end)) end++;
  const [removed, added] = [from, to].map((tokens) => tokens.slice(start, tokens.length - end));
  // To put another number, or an unrelated word, gives another value and not another writing.
  const hasWords = (tokens: readonly string[]): boolean =>
    tokens.some((token) => /^\p{L}/u.test(token));
  const isEdit = (old: readonly string[], fresh: readonly string[]): boolean =>
    old.length > 0 && old.length < from.length && ![...old, ...fresh].some((token) =>
      /^\d*[1-9]/.test(token)
    ) &&
    (!hasWords(fresh) || isRespelling(old.join(""), fresh.join("")) ||
      (!hasWords(old) && old[0] !== " "));
  const first = removed.slice(0, 1);
  return [[removed, added], [first, []], [first, added.slice(0, 1)]]
    .filter(([old, fresh]) => isEdit(old, fresh))
    .map(([old, fresh]) => replacement(old, fresh.join("")));
}

/** Rearranges the words and numbers of texts that are laid out like `from`, and pads numbers with zeros. */
function template(from: readonly string[], to: readonly string[]): Transformation[] {
  const unused = new Set(from.keys().filter((at) => isWord(from[at])));
  const parts = to.map((token) => {
    const at = unused.keys().find((at) => from[at].padStart(token.length, "0") === token);
    if (at === undefined) return token;
    unused.delete(at);
    // A month or a day that has two digits here may have one in another value.
    const isPadded = /^0\d/.test(token) || (/^\d\d$/.test(token) && /^9\W9\W9/.test(layoutOf(to)));
    return { at, width: isPadded ? token.length : 0 };
  });
  // It may add a unit to a number, but no number, and no word to a label.
  const invented = layoutOf(from).includes("9") ? /^\d*[1-9]/ : /^[\p{L}\d]/u;
  const invents = parts.some((part) => typeof part === "string" && invented.test(part));
  const isCopied = parts.some((part) => typeof part !== "string");
  if (unused.size > 0 || invents || !isCopied || from.length > MOST_TOKENS) return [];
  const layout = layoutOf(from);
  const fill = (tokens: readonly string[]): string =>
    parts.map((part) => typeof part === "string" ? part : tokens[part.at].padStart(part.width, "0"))
      .join("");
  let count = 0;
  const letters = from.map((token) => isWord(token) ? String.fromCharCode(65 + count++) : token);
  return [{
    name: `write "${letters.join("")}" as "${fill(letters)}"`,
    apply(text) {
      const tokens = tokensOf(text);
      return layoutOf(tokens) === layout ? fill(tokens) : undefined;
    },
  }];
}

function rescaling(column: ParsedColumn, factor: number): Transformation {
  const name = factor < 0
    ? "change its sign"
    : factor > 1
    ? `multiply it by ${formatNumber(factor)}`
    : `divide it by ${formatNumber(1 / factor)}`;
  const apply = (_: string, row: number): string | undefined =>
    numberValue(column, column.valueAt(row).number * factor)?.text;
  return { name, factor, apply };
}

/** Whether two texts differ at most in the zeros that end their decimals. */
function isSameNumber(a: string | undefined, b: string): boolean {
  const bare = (text?: string): string | undefined =>
    text?.replace(/(\.\d*?)0+$/, "$1").replace(/\.$/, "");
  return bare(a) === bare(b);
}

/** The transformations that turn the text `from`, which is in `row` of a column or in none (-1), into `to`. */
export function transformationsOf(
  column: ParsedColumn,
  { row, from, to }: { readonly row: number; readonly from: string; readonly to: string },
): Transformation[] {
  if (from === "" || to === "" || from.length > LONGEST) return [];
  const rescalings = column.spec.role === "number" && row >= 0
    ? FACTORS.map((factor) => rescaling(column, factor))
      .filter(({ apply }) => isSameNumber(apply(from, row), to))
    : [];
  if (rescalings.length > 0) return rescalings;
  const makes = ({ apply }: Transformation): boolean => apply(from, row) === to;
  const recasings = RECASINGS.filter(makes);
  if (recasings.length > 0) return recasings;
  const [before, after] = [tokensOf(from), tokensOf(to)];
  const edits = [...replacements(before, after), ...template(before, after)].filter(makes);
  return [...new Map(edits.map((edit) => [edit.name, edit])).values()];
}
