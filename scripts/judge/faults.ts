/** The ways in which cells go wrong. To teach the judge a new kind of fault, add it to {@link FAULTS}. */
import type { Random } from "../../src/stats/random.ts";
import { sorted } from "../../src/stats/summary.ts";
import { decimalsOf } from "../../src/text/numbers.ts";
import { parseDate } from "../../src/text/parse/date.ts";
import { DAY } from "../../src/text/time.ts";
import { slip } from "./keystrokes.ts";
import type { Grid } from "./tables.ts";
import { variant } from "./values/variants.ts";

/** The column that is being spoilt. */
export interface Site {
  readonly grid: Grid;
  readonly cells: readonly string[];
  readonly kind: "number" | "date" | "label";
  /** Its numbers, in order. */
  readonly numbers: Float64Array;
}

/** Spoils one cell, or gives nothing if it cannot. Some first change what is `meant` to stand there. */
export type Spoiler = (
  text: string,
  row: number,
) => string | { meant: string; spoilt: string } | undefined;

/** A kind of fault. What it draws before it gives its spoiler is the same in a whole column. */
export interface Fault {
  /** How often it is chosen, in columns of each kind. */
  readonly weights: Readonly<Partial<Record<Site["kind"], number>>>;
  /** The most of a column that it takes, if more would be a convention of the table and no fault. */
  readonly most?: number;
  start(site: Site, random: Random): Spoiler;
}

const NUMBER = /^-?\d+(\.\d+)?$/;
const LOOK_ALIKES = ["0O", "1l", "1I", "5S", "8B", "2Z", "ec", "ao", "un", "il", "tf", "hb"];
const NO_VALUE =
  "unknown|Unknown|UNKNOWN|TBD|tbc|-|--|x|xxx|???|none given|missing|test|see note|error|#REF!|#VALUE!|0"
    .split("|");
const NINES = "-999|9999|-9999|999|99999|-1|0|-99|999999|99999999999|65535".split("|");
const NO_DATE = [[1900, 1, 1], [1970, 1, 1], [9999, 12, 31], [1899, 12, 30], [2099, 12, 31]];
const SYMBOLS = ["*", "**", "_", ";", ",", "|", "~", "^", "\\", "=", ".", "?", "!", " -", '"', "#"];
const REMARKS = [" (est.)", " (old)", " [1]", " approx", " new", " (2)", "+", " ?"];
const UNITS = [" kg", "kg", " lb", " m", " km", " oz", "%", " USD", " hrs", " min", "k"];
const FACTORS = [10, 100, 100, 1000, 1000, 1e6, 0.1, 0.01, 0.001, 2.2046, 1.609, 60, 12];

const misdecoded = (text: string): string =>
  new TextDecoder("windows-1252").decode(new TextEncoder().encode(text));
/** What is put into a label, and what an export does to it. */
const DAMAGES: readonly (readonly [string, (text: string) => string])[] = [
  ["$1é", misdecoded],
  ["$1’", misdecoded],
  ["$1ü", (text) => text.replace("ü", "&uuml;")],
  ["$1 & ", (text) => text.replaceAll("&", "&amp;")],
  ["$1'", (text) => text.replaceAll("'", "&#39;")],
  ["$1'", (text) => text.replaceAll("'", "''")],
  ["$1'", (text) => text.replaceAll("'", "\\'")],
  ["", (text) => `${text}\u200b`],
];

/** The kind of a column, by most of its cells. */
export function siteOf(grid: Grid, column: number): Site {
  const cells = grid.columns[column];
  const filled = cells.filter((text) => text !== "" && text !== "NA");
  const numbers = sorted(filled.filter((text) => NUMBER.test(text)).map(Number));
  const dates =
    filled.filter((text) => !NUMBER.test(text) && parseDate(text, "mdy") > -Infinity).length;
  const kind = numbers.length > 0.8 * filled.length
    ? "number"
    : dates > 0.8 * filled.length
    ? "date"
    : "label";
  return { grid, cells, kind, numbers };
}

/** A spoiler that changes a number, and writes it with the decimals that it had unless it needs more. */
function changing(change: (value: number) => number, exact = false): Spoiler {
  return (text) => {
    if (!NUMBER.test(text)) return undefined;
    const changed = Number(change(Number(text)).toPrecision(12));
    const decimals = text.split(".")[1]?.length ?? 0;
    const needed = exact ? decimalsOf(changed) : decimalsOf(Number(text)) && decimals;
    return Number(changed.toFixed(needed)).toFixed(Math.min(20, Math.max(decimals, needed)));
  };
}

/** A spoiler that changes a date, and writes it in its own notation. */
function redating(change: (date: number[]) => number[]): Spoiler {
  return (text) => {
    const [whole, a, mark, b, c] = /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})/.exec(text) ?? [];
    if (whole === undefined) return undefined;
    const isIso = a.length === 4;
    const [year, month, day] = change((isIso ? [a, b, c] : [c, a, b]).map(Number));
    const parts = isIso ? [year, month, day] : [month, day, year];
    return parts.map((part, at) => String(part).padStart([a, b, c][at].length, "0")).join(mark) +
      text.slice(whole.length);
  };
}

function titleCase(text: string): string {
  return text.toLowerCase().replace(/(?<![\p{L}'])\p{L}/gu, (first) => first.toUpperCase());
}

/** Every kind of fault, by name. */
export const FAULTS: Readonly<Record<string, Fault>> = {
  typo: {
    weights: { label: 14, number: 3, date: 6 },
    start(_, random) {
      const further = random.pick([0, 0, 0.1, 0.5]);
      return (text) => {
        do text = slip(text, random); while (random.uniform() < further);
        return text;
      };
    },
  },
  misread: {
    weights: { label: 1.5, number: 0.7, date: 0.5 },
    start(_, random) {
      const everywhere = random.uniform() < 0.5;
      const unreadable = random.pick(["", "", "", "_", "?", "#", "q", "z"]);
      return (text) => {
        const own = random.pick(text);
        const other = unreadable ||
          LOOK_ALIKES.find((pair) => pair.includes(own))?.replace(own, "");
        return other && (everywhere ? text.replaceAll(own, other) : text.replace(own, other));
      };
    },
  },
  gap: { weights: { label: 3, number: 3, date: 3 }, start: () => () => "" },
  otherRow: {
    weights: { label: 6, number: 5, date: 4 },
    start({ cells }, random) {
      // A list to choose from makes rare values as likely as common ones.
      const choices = random.uniform() < 0.5 ? cells : [...new Set(cells)];
      return () => random.pick(choices) || undefined;
    },
  },
  stale: {
    weights: { label: 2.5, number: 2.5, date: 2.5 },
    start({ cells }, random) {
      // A form's default, the few entries that it remembers, or a cell that was filled down.
      const remembered = Array.from(
        { length: random.pick([1, 1, 3, 10, 30]) },
        () => random.pick(cells),
      );
      const filledDown = random.uniform() < 0.25;
      return (_, row) =>
        (filledDown ? cells.at(row - 1 - random.integer(3)) : random.pick(remembered)) || undefined;
    },
  },
  otherColumn: {
    most: 0.1,
    weights: { label: 1, number: 1, date: 1 },
    start({ grid }, random) {
      const other = random.pick(grid.columns);
      return (_, row) => other[row] || undefined;
    },
  },
  placeholder: {
    most: 0.08,
    weights: { label: 0.5, number: 2, date: 2 },
    start({ kind }, random) {
      if (kind === "label" || random.uniform() < 0.3) {
        const word = random.pick(NO_VALUE);
        return () => word;
      }
      const [date, nines] = [random.pick(NO_DATE), random.pick(NINES)];
      return kind === "date" ? redating(() => date) : () => nines;
    },
  },
  letterCase: {
    weights: { label: 2 },
    start: (_, random) =>
      random.pick([
        (text: string) => text.toUpperCase(),
        (text: string) => text.toLowerCase(),
        titleCase,
      ]),
  },
  punctuation: {
    weights: { label: 1.5 },
    start(_, random) {
      const mark = random.pick(["", " ", "-", "_", ".", "  ", "/"]);
      return random.pick<Spoiler>([
        (text) => text.replace(/[-_./, ]+/, mark),
        (text) => text.replace(/[-_./, ()]+/g, mark),
        (text) => text.normalize("NFD").replace(/\p{M}/gu, ""),
        (text) => text.replace(/^0+(?=\d)/, ""),
      ]);
    },
  },
  variant,
  padding: {
    weights: { label: 0.7 },
    start: (_, random) => random.pick<Spoiler>([(text) => `${text} `, (text) => ` ${text}`]),
  },
  damage: {
    weights: { label: 2 },
    start(_, random) {
      // Few published labels have a character that an export can damage, so they are given one.
      const [special, damage] = random.pick(DAMAGES);
      return (text) => {
        const meant = special.includes("$") ? text.replace(/(\p{L})(?=\p{L})/u, special) : text;
        return { meant, spoilt: damage(meant) };
      };
    },
  },
  suffix: {
    weights: { label: 2, number: 1.5, date: 1 },
    start({ kind, grid }, random) {
      const other = random.pick(grid.columns);
      const suffix = random.pick(
        random.pick(
          kind === "number" ? [SYMBOLS, REMARKS, UNITS, UNITS] : [SYMBOLS, SYMBOLS, REMARKS],
        ),
      );
      const merged = kind === "label" && random.uniform() < 0.25;
      return (text, row) => merged ? `${text} ${other[row]}` : text + suffix;
    },
  },
  truncation: {
    weights: { label: 1 },
    start(_, random) {
      const width = 4 + random.integer(20);
      return (text) => text.slice(0, width).trim();
    },
  },
  digits: {
    weights: { number: 3, date: 1, label: 1 },
    start: (_, random) => (text) => {
      const places = [...text.matchAll(/\d/g)].map(({ index }) => index);
      if (places.length === 0) return undefined;
      const at = random.pick(places);
      const [head, own, tail] = [text.slice(0, at), text[at], text.slice(at + 1)];
      return head +
        random.pick([
          tail,
          own + own + tail,
          random.integer(10) + tail,
          tail.slice(0, 1) + own + tail.slice(1),
        ]);
    },
  },
  scale: {
    most: 0.15,
    weights: { number: 4 },
    start(_, random) {
      const factor = random.pick(FACTORS);
      return changing(
        (value) => value * factor,
        Number.isInteger(Math.log10(factor)) && random.uniform() < 0.7,
      );
    },
  },
  sign: { weights: { number: 1.5 }, most: 0.04, start: () => changing((value) => -value) },
  noise: {
    weights: { number: 5 },
    start({ numbers }, random) {
      const spread = numbers[Math.floor(0.9 * numbers.length)] -
        numbers[Math.floor(0.1 * numbers.length)];
      const scale = (spread || Math.abs(numbers[0]) / 5 || 1) * Math.exp(random.uniform(-2.5, 3));
      const upwards = random.uniform() < 0.5;
      return changing((value) =>
        value + scale * (upwards ? Math.abs(random.normal()) : random.normal())
      );
    },
  },
  nearMiss: {
    weights: { number: 2, date: 1, label: 1 },
    start: (_, random) => (text) =>
      text.replace(
        /\d+(?=\D*$)/,
        (digits) =>
          String(Math.abs(Number(digits) + random.pick([-1, 1]) * (1 + random.integer(9))))
            .padStart(digits.length, "0"),
      ),
  },
  numberNotation: {
    weights: { number: 1.5 },
    start: (_, random) =>
      random.pick<Spoiler>([
        (text) => `$${text}`,
        (text) => `${text}%`,
        (text) => text.replace(".", ","),
        (text) => `${text} €`,
      ]),
  },
  wrongDate: {
    weights: { date: 5 },
    start(_, random) {
      const years = random.pick([1, 1, 10, 100, 1000]) * random.pick([-1, 1]);
      return redating(random.pick<(date: number[]) => number[]>([
        ([year, month, day]) => [Math.abs(year + years), month, day],
        ([year, month, day]) => [year, day, month],
        ([year, month, day]) => {
          const moved = new Date(Date.UTC(2000, month - 1, day) + 60 * random.normal() * DAY);
          return [
            year + moved.getUTCFullYear() - 2000,
            moved.getUTCMonth() + 1,
            moved.getUTCDate(),
          ];
        },
      ]));
    },
  },
  dateNotation: {
    weights: { date: 2 },
    start(_, random) {
      const format = new Intl.DateTimeFormat(random.pick(["en-US", "en-GB", "sv", "de"]), {
        dateStyle: random.pick(["short", "medium"] as const),
        timeZone: "UTC",
      });
      return (text) => {
        const instant = parseDate(text, "mdy");
        return Number.isNaN(instant) ? undefined : format.format(instant);
      };
    },
  },
};
