/**
 * Generated lists of people, in which some rows are re-entries with slips. Each seed draws its own
 * columns, pools of names and kinds of slip, and some lists have households, whose members are alike.
 *
 * @module
 */
import { Random } from "../../src/stats/random.ts";
import { DAY } from "../../src/text/time.ts";

type Row = Record<string, string>;

/** A list, and by row the person that it is about. */
export interface People {
  readonly rows: Row[];
  readonly persons: number[];
}

function someName(random: Random): string {
  const syllable = (): string =>
    random.pick("bcdfghjklmnprstvwz") + random.pick("aeiou") + random.pick(["", "", ..."nrls"]);
  const text = Array.from({ length: 2 + random.integer(2) }, syllable).join("");
  return text[0].toUpperCase() + text.slice(1);
}

/** Draws from a pool of names, whose size is between two bounds, and of which some are far commoner. */
function poolOf(random: Random, least: number, most: number): () => string {
  const length = Math.round(least * (most / least) ** random.uniform());
  const [names, skew] = [Array.from({ length }, () => someName(random)), random.uniform(1, 2.5)];
  return () => names[Math.floor(length * random.uniform() ** skew)];
}

function digits(random: Random, count: number): string {
  return Array.from({ length: count }, () => random.integer(10)).join("");
}

function typo(text: string, random: Random): string {
  const places = [...text.matchAll(/[\p{L}\d]/gu)].map(({ index }) => index);
  const at = random.pick(places) ?? 0;
  const [head, own, tail] = [text.slice(0, at), text[at] ?? "", text.slice(at + 1)];
  const key = /\d/.test(own) ? digits(random, 1) : random.pick("abcdefghijklmnoprstuvwy");
  return head +
    random.pick([key + tail, tail, own + key + tail, tail.slice(0, 1) + own + tail.slice(1)]);
}

/** Changes a row in one of its columns. `other` is a row about someone else. */
type Slip = (row: Row, column: string, other: Row, random: Random) => Row;

const misspelt: Slip = (row, column, _, random) => ({ [column]: typo(row[column], random) });
const SLIPS: readonly Slip[] = [
  (_, column) => ({ [column]: "" }),
  (row, column) => ({ [column]: row[column].toUpperCase() }),
  (row) => row.first_name ? { first_name: `${row.first_name[0]}.` } : {} as Row,
  ({ first_name, last_name, name }): Row =>
    name === undefined
      ? { first_name: last_name, last_name: first_name }
      : { name: name.split(" ").reverse().join(", ") },
  ({ born }): Row => born ? { born: born.replace(/-(0\d)-(0\d)/, "-$2-$1") } : {},
  (_, column, other) => /name/.test(column) ? {} : { [column]: other[column] },
];

/** Makes people with all the columns that a list may have. One may be a `relative` of another. */
function personMaker(random: Random): (relative?: Row) => Row {
  const [first, last] = [poolOf(random, 30, 2000), poolOf(random, 60, 20_000)];
  const [street, city] = [poolOf(random, 30, 2000), poolOf(random, 8, 400)];
  const postcodes = new Map<string, string>();
  return (relative) => {
    const [first_name, last_name] = [first(), relative?.last_name ?? last()];
    const town = relative?.city ?? city();
    return {
      ...{ first_name, last_name, name: `${first_name} ${last_name}`, city: town },
      born: new Date(random.uniform(-10_000, 13_000) * DAY).toISOString().slice(0, 10),
      street: relative?.street ?? `${1 + random.integer(200)} ${street()} Road`,
      postcode: postcodes.getOrInsertComputed(
        town,
        () => `${1 + random.integer(9)}${digits(random, 4)}`,
      ),
      phone: relative?.phone ?? `0${digits(random, 3)} ${digits(random, 6)}`,
      email: `${first_name}.${last_name}${digits(random, 2)}@example.org`.toLowerCase(),
      sex: random.pick("FM"),
      height: String(Math.round(170 + 9 * random.normal())),
    };
  };
}

/** A list of `count` rows, of which a `share` are re-entries with one to three slips. */
export function people(count: number, seed: number, share = 1 / 6): People {
  const random = new Random(seed);
  const some = (names: string[], least: number): string[] =>
    random.shuffle(names).slice(0, least + random.integer(names.length - least + 1));
  const columns = [
    ...random.uniform() < 0.7 ? ["first_name", "last_name"] : ["name"],
    ...some(["born", "street", "phone", "email"], 2),
    ...some(["city", "postcode", "sex", "height"], 1),
  ];
  const slips = [misspelt, misspelt, misspelt, ...SLIPS.filter(() => random.uniform() < 0.6)];
  const [make, households] = [personMaker(random), random.pick([0, 0, 0.1, 0.3])];
  const everyone: Row[] = [];
  while (everyone.length < count * (1 - share)) {
    everyone.push(make(random.uniform() < households ? everyone.at(-1) : undefined));
  }
  const entries = everyone.map((all, person) => (
    { person, row: Object.fromEntries(columns.map((name) => [name, all[name]])) }
  ));
  while (entries.length < count) {
    let { person, row } = entries[random.integer(everyone.length)];
    for (let left = 1 + random.integer(3); left > 0;) {
      const changes = random.pick(slips)(row, random.pick(columns), random.pick(everyone), random);
      if (Object.entries(changes).some(([name, text]) => row[name] !== text)) left--;
      row = { ...row, ...changes };
    }
    entries.push({ person, row });
  }
  const hasId = random.uniform() < 0.7;
  return {
    rows: random.shuffle(entries).map(({ row }, at) =>
      hasId ? { id: `P${10_000 + at}`, ...row } : row
    ),
    persons: entries.map(({ person }) => person),
  };
}
