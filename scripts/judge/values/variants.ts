/** Other forms of a label, and labels that only look like such forms. */
import type { Random } from "../../../src/stats/random.ts";
import { tally } from "../../../src/schema/vocabulary.ts";
import { someWord } from "../derived.ts";
import type { Fault } from "../faults.ts";
import { capitalised, type Family, skewed, someName } from "./specimen.ts";

type Rewriting = (text: string, random: Random) => string;

const WORD = /\p{L}{4,}/gu;
const initials = (text: string): string =>
  text.match(/(?<![\p{L}'])\p{L}/gu)?.join("").toUpperCase() ?? "";

const shortened: Rewriting = (word, random) =>
  random.pick([
    word.slice(0, 3),
    word.slice(0, Math.min(word.length - 2, 2 + random.integer(4))),
    (word[0] + word.slice(1).replace(/[aeiou]/gi, "")).slice(0, 3 + random.integer(2)),
  ]);

const split: Rewriting = (text) =>
  text.replace(/(?<=^\p{L}{3})\p{L}/u, (one) => ` ${one.toUpperCase()}`);

const OF_ONE_WORD: readonly Rewriting[] = [
  (text) => text[0].toUpperCase(),
  shortened,
  (text, random) => `${shortened(text, random)}.`,
  (text, random) => shortened(text, random).toUpperCase(),
  (text, random) => shortened(text, random).toLowerCase(),
];

const OF_SEVERAL_WORDS: readonly Rewriting[] = [
  initials,
  initials,
  (text, random) => random.pick([`${text} (${initials(text)})`, `${initials(text)}: ${text}`]),
  (text, random) => {
    const word = random.pick(text.match(WORD) ?? [""]);
    return word && text.replace(word, () => shortened(word, random) + random.pick(["", "."]));
  },
  (text, random) => text.replace(/^(.+) (\S+)$/, random.pick(["$2, $1", "$2 $1"])),
  (text, random) => text + random.pick([" Inc", ", Inc.", " Ltd", " LLC", " Corp.", " GmbH"]),
  (text, random) => text.slice(0, Math.max(8, text.length - 2 - random.integer(8))).trim(),
  (text) => text.includes(" and ") ? text.replace(" and ", " & ") : text.replaceAll(" ", "-"),
];

const OF_THE_WRITING: readonly Rewriting[] = [
  (text, random) => text.replace(" ", random.pick(["-", "-", ", ", "", "  ", "/"])),
  (text, random) => text.replace(/ (?=\S+$)/, random.pick(["-", " - ", "_"])),
  (text) => text.replace(/ (\S+)$/, " ($1)"),
  (text, random) => random.pick([text.toLowerCase(), capitalised(text.toLowerCase())]),
  ...OF_SEVERAL_WORDS.slice(4, 6),
];

/** Gives each label a few other forms, and keeps to them. */
function rewriter(random: Random): (text: string) => string | undefined {
  const [count, forms] = [1 + random.integer(3), new Map<string, string[]>()];
  const formsOf = (text: string): string[] =>
    Array.from(
      { length: count },
      () => random.pick(text.includes(" ") ? OF_SEVERAL_WORDS : OF_ONE_WORD)(text, random),
    );
  return (text) =>
    /^\p{L}{4}|^\p{L}+ \p{L}/u.test(text) && !/\d/.test(text)
      ? random.pick(forms.getOrInsertComputed(text, formsOf)) || undefined
      : undefined;
}

/** A label that recurs is abbreviated, reordered or cut. */
export const variant: Fault = {
  weights: { label: 2 },
  start({ cells }, random) {
    const [counts, rewrite] = [new Map<string, number>(), rewriter(random)];
    for (const text of cells) tally(counts, text);
    return (text) => counts.get(text)! > 2 ? rewrite(text) : undefined;
  },
};

function labelsOf(count: number, part: (random: Random) => string, random: Random): string[] {
  const [most, write] = [
    random.pick([1, 1, 2, 3]),
    random.pick([capitalised, capitalised, String]),
  ];
  const label = (): string =>
    Array.from({ length: 1 + random.integer(most) }, () => write(part(random))).join(" ");
  return Array.from({ length: count }, label);
}

/** Gives each label one of some other values, as a region or a price goes with a name. */
function lookupOf(values: readonly string[], random: Random): (text: string) => string {
  const chosen = new Map<string, string>();
  return (text) => chosen.getOrInsertComputed(text, () => random.pick(values));
}

/** A few categories, which several people entered in their own ways. */
export const categories: Family = (random) => ({
  name: "category",
  make: skewed(labelsOf(2 + random.integer(random.pick([2, 6, 20])), someWord, random), random),
  spoil: rewriter(random),
  wholesale: random.uniform() < 0.6,
});

/** The items of a catalogue, a few of which are written in two ways about as often. */
export const items: Family = (random) => {
  const [first, count] = [labelsOf(8, someWord, random), 5 + random.integer(60)];
  const labels = labelsOf(count, someWord, random).map((last) => `${random.pick(first)} ${last}`);
  const seconds = new Map(
    labels.filter((_, at) => at === 1 || random.uniform() < 0.1)
      .map((label) => [label, random.pick(OF_THE_WRITING)(label, random)]),
  );
  const prices = labels.map(() => random.uniform(1, 90).toFixed(2));
  return {
    name: "item",
    make: skewed(labels, random),
    companion: random.uniform() < 0.6 ? lookupOf(prices, random) : undefined,
    spoil: (text) => random.uniform() < 0.45 ? seconds.get(text) : undefined,
    wholesale: true,
  };
};

/** Many names, each in a few rows. Some only look like another, and lie in another region. */
export const firms: Family = (random) => {
  const names = labelsOf(20 + random.integer(400), someName, random)
    .map((name) =>
      random.uniform() < 0.1 ? name.replace(/(?<=.)[aeou]/, "$&\u0301").normalize() : name
    );
  const rewritings: readonly Rewriting[] = [
    (text) => text.normalize("NFD").replace(/\p{M}/gu, ""),
    (text) => text.replace(/(?<=^.{3})./, (letter) => letter.toUpperCase()),
    (text) => text.toUpperCase(),
    (text) => text.replace(" ", ""),
    ...OF_SEVERAL_WORDS.slice(4, 6),
  ];
  const namesakes = names.filter(() => random.uniform() < 0.03).map((name) =>
    random.pick([rewritings[0], rewritings[3], split, shortened])(name, random)
  );
  const regions = labelsOf(4 + random.integer(40), someName, random);
  const isLocated = random.uniform() < 0.6;
  return {
    name: "firm",
    make: skewed(isLocated ? random.shuffle([...names, ...namesakes]) : names, random),
    companion: isLocated ? lookupOf(regions, random) : undefined,
    spoil: (text) => random.uniform() < 0.3 ? random.pick(rewritings)(text, random) : undefined,
    wholesale: random.uniform() < 0.6,
  };
};

/** Truth values, which are read alike however they are written. */
export const truths: Family = (random) => {
  const [usual, ...others] = random.shuffle(
    ["Yes No", "Y N", "yes no", "TRUE FALSE", "true false", "YES NO"].map((pair) =>
      pair.split(" ")
    ),
  );
  const count = 1 + random.integer(3);
  return {
    name: "answer",
    make: skewed(usual, random),
    spoil: (text) => others[random.integer(count)][usual.indexOf(text)],
    wholesale: random.uniform() < 0.5,
  };
};

/** Labels that differ by design, although one starts another or has its words. */
export const grades: Family = (random) => {
  const [a, b, c] = labelsOf(3, someWord, random);
  const places = Array.from({ length: 4 }, () => someName(random));
  const labels = random.pick([
    "A AA AAA AB B BB BBB C".split(" "),
    "I II III IV IIIA IIIB".split(" "),
    "S M L XL Slim Long".split(" "),
    places.flatMap((from) => places.flatMap((to) => from === to ? [] : `${from} - ${to}`)),
    [`${a} to ${b}`, `${b} to ${a}`, c],
    [...places, ...places.map((name) => name + random.pick(["ton", "ville", "ford", "ina"]))],
  ]);
  return { name: "grade", make: skewed(random.shuffle(labels), random) };
};
