/**
 * Compares two rows, field by field.
 *
 * @module
 */
import { spacedPlaces } from "../../stats/spacing.ts";
import { difference, distanceWithin, folded } from "../../text/spelling.ts";
import type { Field } from "./fields.ts";

/**
 * How two cells differ. A `typo` is hardly ever meant. Cells that are `close` may be a slip or two
 * things, as 1041 and 1047 are, or "Acme" and "Acme Europe". With a `gap`, one of them is empty.
 */
export type Difference = "typo" | "close" | "gap" | "other";

/** A pair of rows, compared. */
export interface Comparison {
  readonly earlier: number;
  readonly later: number;
  /** The fields that differ, by their indices, ascending. */
  readonly differences: ReadonlyMap<number, Difference>;
  /** The chance that two unrelated rows are so alike: the product of Fellegi and Sunter's u. */
  readonly chance: number;
}

/** A word of fewer letters than this may be a code, in which every letter counts. */
const LEAST_WORD = 4;
/** A spelling that more rows than this have is a value of its own. */
const MOST_MISSPELT = 3;
/** A longer number than this may be a code, such as that of a telephone. */
const SHORT_NUMBER = 6;
/** The pairs of rows on which it is measured how often a field's cells are close by chance. */
const SAMPLED_PAIRS = 300;

function wordsIn(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\p{M}]+|\d+/gu) ?? [];
}

/** Whether `short` keeps the first letter of `long`, and its others in order: "J.", "St" or "Acme". */
function abbreviates(short: string, long: string): boolean {
  let at = 0;
  for (const character of long) if (character === short[at]) at++;
  return at === short.length && short[0] === long[0];
}

/** How two different texts differ, whatever their column. */
export function differenceOf(a: string, b: string): Difference {
  if (a === "" || b === "") return "gap";
  const hasWords = /\p{L}{2}/u.test(a.length > b.length ? a : b);
  const [x, y] = hasWords ? [folded(a), folded(b)] : [a, b];
  if (x === y) return "typo";
  const [short, long] = x.length <= y.length ? [x, y] : [y, x];
  if (long.length > 2 && distanceWithin(x, y, short.length < 7 ? 1 : 2) < Infinity) {
    const { start, ours, theirs } = difference(a.toLowerCase(), b.toLowerCase());
    const word = /\p{L}*$/u.exec(a.slice(0, start))![0] + /^\p{L}*/u.exec(a.slice(start))![0];
    const isInWord = !/\d/.test(ours + theirs) && word.length >= LEAST_WORD;
    return isInWord && distanceWithin(x, y, 1) === 1 ? "typo" : "close";
  }
  // The same words in another order, a day and a month swapped, or a number that is spaced anew.
  if (a.length === b.length || hasWords) {
    if (wordsIn(a).sort().join() === wordsIn(b).sort().join()) return "close";
  }
  if (!hasWords) {
    return a.replace(/\D/g, "") === b.replace(/\D/g, "") && /\d{3}/.test(a) ? "close" : "other";
  }
  return abbreviates(short, long) ? "close" : "other";
}

/** Whether two numbers are so near in size that they are two readings, however alike their digits are. */
function areReadings({ spec }: Field, a: string, b: string): boolean {
  return spec.role === "number" && a.length <= SHORT_NUMBER &&
    Math.abs(+a - +b) < 0.1 * Math.abs(+a) && +a !== +b;
}

/** Compares pairs of rows in some fields. */
export class Comparer {
  /** By field, how often two unrelated cells are close, and how often one is empty. */
  readonly #byChance: { close: number; gap: number }[] = [];

  constructor(readonly fields: readonly Field[]) {}

  compare(earlier: number, later: number): Comparison {
    const differences = new Map<number, Difference>();
    this.fields.forEach((field, at) => {
      if (field.hashes[earlier] === field.hashes[later]) return;
      const [a, b] = [field.text(earlier), field.text(later)];
      if (a === b) return;
      const found = areReadings(field, a, b) ? "other" : differenceOf(a, b);
      const isCommon = (row: number): boolean =>
        field.frequencyAt(row) * field.rows >= MOST_MISSPELT;
      differences.set(
        at,
        found === "typo" && isCommon(earlier) && isCommon(later) ? "close" : found,
      );
    });
    this.#findSwap(differences, earlier, later);
    const chance = this.fields.reduce((product, field, at) => {
      const found = differences.get(at);
      if (found === undefined) return product * field.frequencyAt(earlier);
      if (found === "other") return product;
      const { close, gap } = this.#byChance[at] ??= byChance(field);
      const commoner = Math.max(field.frequencyAt(earlier), field.frequencyAt(later));
      return product * (found === "gap" ? gap : Math.min(1, close + commoner));
    }, 1);
    return { earlier, later, differences, chance };
  }

  /** Two fields that hold each other's words, as a first and a last name may, are one typo. */
  #findSwap(differences: Map<number, Difference>, earlier: number, later: number): void {
    const others = [...differences.keys()].filter((at) =>
      differences.get(at) === "other" && this.fields[at].spec.kind === "label"
    );
    const holds = (at: number, from: number): boolean => {
      const [a, b] = [this.fields[from].text(earlier), this.fields[at].text(later)];
      return a === b || (a.length >= LEAST_WORD && differenceOf(a, b) === "typo");
    };
    for (const first of others) {
      const second = others.find((at) => at > first && holds(at, first) && holds(first, at));
      if (second === undefined) continue;
      differences.set(first, "typo").delete(second);
      return;
    }
  }
}

function byChance(field: Field): { close: number; gap: number } {
  const texts = spacedPlaces(field.rows, SAMPLED_PAIRS).map((row) => field.text(row));
  const found = texts.map((text, at) => {
    const other = texts[(at + (texts.length >> 1)) % texts.length];
    return text === other ? undefined : differenceOf(text, other);
  });
  const count = (...kinds: Difference[]): number =>
    found.filter((kind) => kind && kinds.includes(kind)).length;
  return { close: count("typo", "close") / texts.length, gap: (count("gap") + 1) / texts.length };
}
