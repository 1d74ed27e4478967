/** Columns of which a program damages many cells at once. */
import { DAY } from "../../../src/text/time.ts";
import { someWord } from "../derived.ts";
import { type Family, filledIn, perhapsRepeating, skewed, someName } from "./specimen.ts";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const GENES = { MARCH: 3, SEPT: 9, DEC: 12, OCT: 10 };
const twoDigits = (number: number): string => String(number).padStart(2, "0");

/** The ways in which spreadsheets show a month and another number. */
const SHOWN: readonly ((month: number, other: number) => string)[] = [
  (month, other) => other > 31 ? `${MONTHS[month - 1]}-${other}` : `${other}-${MONTHS[month - 1]}`,
  (month, other) => `${twoDigits(other)}-${MONTHS[month - 1]}`,
  (month, other) => `${MONTHS[month - 1]}-${twoDigits(other)}`,
  (month, other) => `2019-${twoDigits(month)}-${twoDigits(Math.min(other, 28))}`,
  (month, other) => `${month}/${Math.min(other, 28)}/2021`,
];

/** Bands of age or size, and scores. */
export const ranges: Family = (random) => {
  const [shown, mark] = [random.pick(SHOWN), random.pick(["-", "-", "-", " - ", "/"])];
  let low = random.integer(2);
  const bands = Array.from({ length: 3 + random.integer(8) }, (_, at) => {
    const from = low;
    low += 2 + random.integer(4 + 6 * at);
    return `${from}${mark}${low - 1}`;
  });
  const score = (): string => `${random.integer(16)}${mark}${random.integer(30)}`;
  return {
    name: "band",
    make: random.uniform() < 0.75 ? skewed(random.shuffle([...bands, `${low}+`]), random) : score,
    spoil(text) {
      const [month, other] = text.split(mark).map(Number);
      return month >= 1 && month <= 12 && other > 0 && other < 100
        ? shown(month, other)
        : undefined;
    },
    wholesale: true,
    plain: true,
  };
};

/** Symbols, a few of which start like a month. */
export const symbols: Family = (random) => {
  const [shown, share] = [random.pick(SHOWN), random.uniform(0.005, 0.1)];
  const symbol = (): string =>
    random.uniform() < share
      ? random.pick(Object.keys(GENES)) + (1 + random.integer(11))
      : filledIn(random.pick(["???#", "????#", "???##", "????", "???#?", "??#?#"]), random);
  return {
    name: "symbol",
    make: perhapsRepeating(symbol, random),
    spoil(text) {
      const [, month] = Object.entries(GENES).find(([stem]) => text.startsWith(stem)) ?? [];
      return month === undefined ? undefined : shown(month, Number(text.replace(/\D/g, "")));
    },
    wholesale: true,
  };
};

/** Days of the year that are meant as such, beside a few words or numbers. */
export const anniversaries: Family = (random) => {
  const [shown, share] = [random.pick(SHOWN.slice(0, 3)), random.uniform(0.85, 0.99)];
  const other = random.pick(["TBC", "Q1", "Week1", "1-2"]);
  const day = (): string => shown(1 + random.integer(12), 1 + random.integer(28));
  return { name: "due", make: () => random.uniform() < share ? day() : other };
};

/** Codes of one width, some of which start with zeros. */
export const paddedCodes: Family = (random) => {
  const [width, share] = [random.pick([4, 5, 5, 5, 6, 8, 9, 11]), random.uniform(0.03, 0.85)];
  const code = (): string =>
    filledIn(
      (random.uniform() < share ? random.pick(["0N", "0N", "00N"]) : "N").padEnd(width, "#"),
      random,
    );
  return {
    name: width === 5
      ? random.pick(["zip", "fips", "postal code", "id"])
      : random.pick(["id", "code"]),
    make: perhapsRepeating(code, random),
    spoil: (text) => text.replace(/^0+/, ""),
    wholesale: true,
    plain: true,
  };
};

/** The postcodes of several countries, of which some are rightly shorter. */
export const postcodes: Family = (random) => {
  const share = random.uniform(0.03, 0.5);
  const code = (): string => filledIn(random.uniform() < share ? "N###" : "N####", random);
  return { name: random.pick(["zip", "postal code"]), make: perhapsRepeating(code, random) };
};

/** Long codes. */
export const longCodes: Family = (random) => {
  const [pattern, digits] = ["N".padEnd(12 + random.integer(7), "#"), random.pick([2, 5])];
  return {
    name: "reference id",
    make: () => filledIn(pattern, random),
    spoil: (text) => Number(text).toExponential(digits).toUpperCase(),
    wholesale: random.uniform() < 0.5,
  };
};

/** Dates of a few years, or those of a history that does reach back to 1900. */
export const dates: Family = (random) => {
  const historic = random.uniform() < 0.2;
  const [last, days] = [Date.UTC(1995 + random.integer(35)), Math.exp(random.uniform(5, 9.5))];
  const written = (instant: number): string => new Date(instant).toISOString().slice(0, 10);
  const age = (): number => historic ? -9000 * Math.log(random.uniform()) : days * random.uniform();
  const [zero, spread] = [
    random.pick([Date.UTC(1899, 11, 30), Date.UTC(1900), 0]),
    random.pick([1, 4, 30]),
  ];
  const spoil = random.pick<(text: string) => string>([
    () => written(zero + random.integer(spread) * DAY),
    () => written(zero + random.integer(spread) * DAY),
    (text) => random.pick(["3", "2"]) + random.pick([text[1], "2", "9"]) + text.slice(2),
    (text) => `00${text.slice(2)}`,
    () => "0000-00-00",
  ]);
  const make = (): string => written(last - age() * DAY);
  return { name: "recorded", make, ...!historic && { spoil, wholesale: random.uniform() < 0.6 } };
};

/** Each unit with another, the factor and offset that give it, and a usual amount with its spread in logarithms. */
const UNITS = [
  ["kg", "lb", 2.20462, 0, 75, 0.15],
  ["kg", "g", 1000, 0, 3, 0.8],
  ["m", "cm", 100, 0, 1.7, 0.1],
  ["km", "m", 1000, 0, 8, 1],
  ["in", "cm", 2.54, 0, 66, 0.08],
  ["m", "ft", 3.28084, 0, 20, 0.2],
  ["°C", "°F", 1.8, 32, 25, 0.15],
  ["t", "g", 1e6, 0, 5, 2],
] as const;

/** Amounts, some of which are in another unit. The unit may be written after each. */
export const amounts: Family = (random) => {
  const [large, small, factor, offset, usual, most] = random.pick(UNITS);
  const [spread, isWritten] = [most * random.uniform(0.3, 1.2), random.uniform() < 0.3];
  const writers = [
    (amount: number) => `${Number(amount.toPrecision(3))}${isWritten ? ` ${large}` : ""}`,
    (amount: number) =>
      `${Number((amount * factor + offset).toPrecision(3))}${isWritten ? ` ${small}` : ""}`,
  ];
  const [[right, wrong], amounts] = [random.shuffle(writers), new Map<string, number>()];
  return {
    name: "amount",
    make() {
      const amount = usual * Math.exp(spread * random.normal());
      return amounts.set(right(amount), amount) && right(amount);
    },
    spoil: (text) => wrong(amounts.get(text)!),
    wholesale: true,
  };
};

/** Labels that a part of the sources padded, or decoded as Mac Roman. */
export const exported: Family = (random) => {
  const label = (): string =>
    `${someName(random).replace(/(?<=.)[aeou]/, "$&\u0308")} ${someWord(random)}`.normalize();
  const decoder = new TextDecoder("macintosh");
  return {
    name: "place",
    make: perhapsRepeating(label, random),
    spoil: random.pick([
      (text: string) => text.padEnd(24),
      (text: string) => decoder.decode(new TextEncoder().encode(text)),
    ]),
    wholesale: true,
    plain: true,
  };
};
