/**
 * Numbers that name something and measure nothing: keys, postcodes, diagnoses.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import { quantile, sorted, sum } from "../../stats/summary.ts";
import type { NumberColumn } from "../frame.ts";
import { valueCounts } from "./counts.ts";

/** How often a column's values occur. */
export interface Repeats {
  /** How often each different value occurs. */
  readonly counts: readonly number[];
  /** The rows of the file for each row that was counted. */
  readonly thinning: number;
}

/** Names, as lower-case words, that promise an identifier. */
export const ID_NAME =
  /(^| )(id|uuid|guid)$|^id |^(order|user|customer|invoice|product|item|row|store|shop|meter)id$/;
/** Names of systems of codes. These may have decimals, or very few values. */
const CODE_SYSTEM =
  /(^| )(zip ?5?|(zip|post|postal|pin) ?code|postal|plz|cep|fips|naics|cpt|drg|icd ?\d*(cm)?|diag(nosis)?|dx)( code)?( ?\d)?$/;
/** Names that suggest a key, if the numbers are whole and repeat. */
const KEY_NAME =
  /(^| )(code|key|ref|sku|ean|upc|plu|isbn)$|^(account|article|branch|customer|device|item|machine|meter|part|patient|plant|product|route|sensor|shop|site|station|store|supplier|vendor|zone)( ?(no|nr|num|number))?$/;
/** Words that make a quantity of the name that follows, as in `age at diagnosis`. */
const QUANTIFIER = /\b(at|by|of|per|since|to|from|in|n|num|number|count|days|total|lines) /;

/** A key is a group once a row typically shares it with this many others, counting at most four. */
const LEAST_OTHERS = 2.5;
const COUNTED_OTHERS = 4;
/**
 * Whole numbers are codes by their look alone if they have one length of at least three digits,
 * nearly all repeat, and use few of the values in their range, without being round.
 */
const UNNAMED = { least: 100, distinct: 5, singles: 0.05, used: 0.2, round: 0.6 };

/** Whether a column's values repeat enough, in its whole file, to be groups of rows. */
export function formsGroups({ counts, thinning }: Repeats): boolean {
  const others = sum(counts.map((count) => count * Math.min(count - 1, COUNTED_OTHERS)));
  return thinning * others >= LEAST_OTHERS * sum(counts);
}

function greatestDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestDivisor(b, a % b);
}

function looksLikeCodes(values: Float64Array, { counts }: Repeats): boolean {
  if (counts.length < UNNAMED.distinct) return false;
  if (counts.filter((count) => count === 1).length > UNNAMED.singles * counts.length) return false;
  const distinct = sorted(values).filter((value, i, all) => value !== all[i - 1]);
  const [low, high] = [distinct[0], distinct[distinct.length - 1]];
  if (low < UNNAMED.least || String(low).length !== String(high).length) return false;
  const step = distinct.reduce((divisor, value) => greatestDivisor(value - low, divisor), 0);
  const round = distinct.filter((value) => value % 5 === 0).length;
  return distinct.length <= UNNAMED.used * (high - low) / step &&
    round <= UNNAMED.round * distinct.length;
}

/** Whether any of `values` is not whole. */
export function hasFractions(values: Float64Array): boolean {
  return values.some((value) => value % 1 > 0 || value % 1 < 0);
}

/** Whether a column of numbers is named as a system of codes, such as `zip`, and could be one. */
export function isCodeSystem(cells: NumberColumn): boolean {
  const words = wordsOf(cells.name);
  if (!CODE_SYSTEM.test(words) || QUANTIFIER.test(words)) return false;
  if (quantile(sorted(cells.values), 0.05) < 0) return false;
  return !hasFractions(cells.values) || formsGroups({ counts: valueCounts(cells), thinning: 1 });
}

/** Why a column of numbers holds labels, if that is clear. */
export function codeReason({ name, values }: NumberColumn, repeats: Repeats): string | undefined {
  if (repeats.counts.length <= 2 || !formsGroups(repeats)) return undefined;
  if (hasFractions(values)) return undefined;
  const words = wordsOf(name);
  if (ID_NAME.test(words) || (KEY_NAME.test(words) && !QUANTIFIER.test(words))) {
    return "named as a key, and repeats";
  }
  return looksLikeCodes(values, repeats) ? "scattered whole numbers that repeat" : undefined;
}
