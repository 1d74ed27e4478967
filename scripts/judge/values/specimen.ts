import type { Random } from "../../../src/stats/random.ts";

/** A made-up column, and how its cells go wrong. */
export interface Specimen {
  readonly name: string;
  /** A right cell. */
  make(): string;
  /** Nothing if this cell cannot be spoilt. Without it, the column is only a lookalike of a faulty one. */
  spoil?(text: string): string | undefined;
  /** What a second column holds in the row of a right cell. */
  companion?(text: string): string;
  /** Whether a program does the damage, which may then take most of the cells that it can. */
  readonly wholesale?: boolean;
  /** Whether a spoilt cell shows by itself, even where most are spoilt. */
  readonly plain?: boolean;
}

/** Draws a column of one family. */
export type Family = (random: Random) => Specimen;

const SOUNDS = {
  onsets: "b br c ch d f g h j k l m n p r s sh st t v w z".split(" "),
  vowels: "a a e e i o o u ia ei ou".split(" "),
  codas: ["", "", "", "n", "r", "l", "s", "m", "tt", "ck", "nd"],
};

/** A text with its first letter as a capital. */
export function capitalised(text: string): string {
  return text[0].toUpperCase() + text.slice(1);
}

/** A made-up name of a person or a place. */
export function someName(random: Random): string {
  const syllable = (): string =>
    Object.values(SOUNDS).map((sounds) => random.pick(sounds)).join("");
  return capitalised(
    Array.from({ length: 1 + random.integer(2) }, syllable).join("") +
      random.pick(SOUNDS.vowels.concat("son", "er", "y")),
  );
}

/** A pattern with a digit for each `#`, a digit from 2 for each `N`, and a capital for each `?`. */
export function filledIn(pattern: string, random: Random): string {
  return pattern.replace(
    /[#N?]/g,
    (slot) =>
      slot === "?"
        ? String.fromCharCode(65 + random.integer(26))
        : String(slot === "N" ? 2 + random.integer(8) : random.integer(10)),
  );
}

/** Draws from `items`, the first ones more often. */
export function skewed<T>(items: readonly T[], random: Random): () => T {
  const power = random.uniform(1, 3);
  return () => items[Math.floor(items.length * random.uniform() ** power)];
}

/** Leaves the cells of a column unique, or makes them repeat. */
export function perhapsRepeating(make: () => string, random: Random): () => string {
  return random.uniform() < 0.7
    ? make
    : skewed(Array.from({ length: 10 + random.integer(200) }, make), random);
}
