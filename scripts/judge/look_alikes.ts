/**
 * Generated columns in which every cell is right, although some look like a planted fault. A published
 * table has a few such columns, too few to learn them from.
 */
import type { Random } from "../../src/stats/random.ts";
import { type Derivation, someWord } from "./derived.ts";

const CAPITALS = "ABCDEFGHIJKLMNOPRSTUVW";
const ROMAN = "I II III IV V VI VII VIII IX X XI XII".split(" ");

/** Draws from `items` by Zipf's law, so that the last are rare. */
function zipf<T>(items: readonly T[], random: Random): () => T {
  const exponent = random.uniform(0.7, 3.5);
  let total = 0;
  const cumulative = items.map((_, at) => total += (at + 1) ** -exponent);
  return () => {
    const drawn = random.uniform(0, total);
    return items[cumulative.findIndex((sum) => sum >= drawn)];
  };
}

function several<T>(least: number, most: number, make: () => T, random: Random): T[] {
  return [...new Set(Array.from({ length: least + random.integer(most - least + 1) }, make))];
}

/** Codes that are put together from a few parts, as those of soils, fares or fabrics are. */
const schemeCode: Derivation = ([{ cells }], random) => {
  const letters = (most: number): string =>
    several(1, most, () => random.pick(CAPITALS), random).join("");
  const parts = several(2, 4, () => {
    const mark = random.pick(["", "", "", "-", "/", " ", "."]);
    const make = random.pick([
      () => letters(1),
      () => letters(3),
      () => letters(1).toLowerCase(),
      () => String(random.integer(10)),
    ]);
    const choices = several(3, 12, () => mark + make(), random);
    return zipf(random.uniform() < 0.4 ? ["", ...choices] : choices, random);
  }, random);
  const head = random.pick([letters(2), letters(1), `${someWord(random)} `]);
  return { scheme: cells.map(() => (head + parts.map((draw) => draw()).join("")).trim()) };
};

/** Steps of a scale, of which the outer ones are rare. */
const grade: Derivation = ([{ cells }], random) => {
  const [word, width] = [someWord(random), random.pick([2, 5, 10])];
  const steps = random.pick([
    "XXS XS S M L XL XXL XXXL 4XL".split(" "),
    "AAA AA+ AA AA- A+ A A- BBB BB B CCC".split(" "),
    "A+ A A- B+ B B- C+ C D F".split(" "),
    ROMAN,
    ROMAN.map((numeral) => `${word} ${numeral}`),
    [
      `<${width}`,
      ...[1, 2, 3, 4, 5, 6].map((at) => `${at * width}-${(at + 1) * width - 1}`),
      `${7 * width}+`,
    ],
  ]);
  const [middle, spread] = [random.uniform(0.3, 0.7) * steps.length, random.uniform(0.8, 2)];
  const draw = (): string => steps[Math.floor(middle + spread * random.normal())] ?? draw();
  return { grade: cells.map(draw) };
};

/** Codes of one system, and a few that recur from another, as among diagnoses. */
const twoSystems: Derivation = ([{ cells }], random) => {
  const [mark, letter] = [random.pick([".", "-", ""]), random.pick(CAPITALS)];
  const code = (head: string): string =>
    `${head}${10 + random.integer(90)}${mark}${random.integer(random.pick([10, 100]))}`;
  const usual = several(15, 80, () => code(String(1 + random.integer(9))), random);
  const other = several(1, 3, () => code(letter), random);
  const rows = new Set(random.sample(cells.length, other.length * (4 + random.integer(12))));
  return { system: cells.map((_, row) => random.pick(rows.has(row) ? other : usual)) };
};

/** Counts that are mostly 0 or 1, with a long tail. */
const count: Derivation = ([{ cells }], random) => {
  const [least, tail, idle] = [random.integer(2), random.uniform(0.4, 1), random.uniform(0, 0.9)];
  const draw = (): number =>
    random.uniform() < idle ? 0 : Math.floor((1 - random.uniform()) ** -tail - 1);
  return { count: cells.map(() => String(least + draw())) };
};

/** Amounts whose largest are many times the usual one. */
const amount: Derivation = ([{ cells }], random) => {
  const [centre, spread, decimals] = [
    random.uniform(3, 10),
    random.uniform(0.5, 2),
    random.pick([0, 1, 2]),
  ];
  // A mixture of scales has a heavier tail than a log-normal law.
  const draw = (): number => Math.exp(centre + spread * random.normal() * random.uniform(0.5, 1.5));
  return { amount: cells.map(() => draw().toFixed(decimals)) };
};

/** Each kind, with the chance that a table is given one. */
export const LOOK_ALIKES: readonly (readonly [Derivation, chance: number])[] = [
  [schemeCode, 0.6],
  [grade, 0.4],
  [twoSystems, 0.25],
  [count, 0.5],
  [amount, 0.4],
];
