/**
 * Keys that repeat, and whether their column was meant to be unique.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import { namesOtherThings } from "../../schema/keys.ts";
import { ID_NAME } from "../../schema/roles/codes.ts";
import { tally } from "../../schema/vocabulary.ts";
import { spacedPlaces } from "../../stats/spacing.ts";
import { sum } from "../../stats/summary.ts";
import { shapeOf } from "../../text/shape.ts";
import type { Work } from "../../work.ts";
import type { Copies } from "./copies.ts";
import { allHashes, type Field } from "./fields.ts";
import { repeatsOf } from "./hashes.ts";

/** A key repeats in no more than this share of its rows, apart from rows that are duplicates. */
const MOST_REPEATED = 0.03;
/** The prior chance that a column of nearly unique codes is meant to be unique, by its name. */
const PRIOR = { id: 0.9, other: 0.3 };
/** Of the codes that may repeat, the share that do so only by chance. The others name things that recur. */
const RANDOM_CODES = 0.75;
/** The variance of the logarithm of the repeats by chance, beyond that of counting them. */
const LOG_VARIANCE = 0.5;
/** The density of the logarithm of any other number of repeats, which is spread over about four nats. */
const DENSITY = 0.25;
/** To repeat in this share of its rows is half as likely for a key as to repeat in a few. */
const MANY_FAULTS = 0.015;

/** Whether a field holds codes. Names repeat for good reasons, so a code has digits. */
export function isCode(field: Field): boolean {
  return field.shareOf(/\d/) >= 0.9;
}

export function isNamedAsId({ name }: Field): boolean {
  return ID_NAME.test(wordsOf(name));
}

/** For each later row with an earlier one's value, the first. */
export function* repeatedValues(field: Field): Work<Copies> {
  return yield* repeatsOf(yield* allHashes(field), (row) => field.text(row) || undefined);
}

/** The chance that two codes are the same, if each character is drawn from those at its place. */
function collisionChance(codes: readonly string[]): number {
  return sum(Array.from(Map.groupBy(codes, shapeOf), ([{ length }, alike]) => {
    let chance = alike.length * (alike.length - 1) / codes.length ** 2;
    for (let at = 0; at < length && chance > 0; at++) {
      const counts = new Map<string, number>();
      for (const code of alike) tally(counts, code[at]);
      chance *= sum([...counts.values()].map((count) => count * (count - 1))) /
        (alike.length * (alike.length - 1));
    }
    return chance;
  }));
}

/** The rows in which a field has a value, by a sample. */
export function filledRows(field: Field): number {
  const sample = spacedPlaces(field.rows, 5000);
  return Math.round(field.rows * sample.filter((row) => field.text(row)).length / sample.length);
}

/**
 * The chance that a field in which so many values repeat is meant to be unique. Far fewer repeats than
 * random codes would have show that it is. About as many, or more, leave it to the column's name.
 */
export function chanceOfKey(field: Field, repeats: number, filled: number): number {
  if (!isCode(field) || repeats > Math.max(2, MOST_REPEATED * filled)) return 0;
  const excess = Math.log(repeats / (filled ** 2 / 2 * collisionChance(field.examples)));
  const variance = LOG_VARIANCE + 1 / repeats;
  const ifRandom = Math.exp(-(excess ** 2) / 2 / variance) / Math.sqrt(2 * Math.PI * variance);
  const ifFree = RANDOM_CODES * ifRandom + (1 - RANDOM_CODES) * DENSITY * (excess > 0 ? 1 : 0.1);
  const prior = isNamedAsId(field) && !namesOtherThings(field.name) ? PRIOR.id : PRIOR.other;
  const ifKey = DENSITY / (1 + Math.max(0, repeats - 2) / filled / MANY_FAULTS);
  return prior * ifKey / (prior * ifKey + (1 - prior) * ifFree);
}
