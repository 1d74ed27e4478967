/**
 * Faults that the rest of the row shows: cells that are swapped or shifted, a number in another unit, a
 * part above its whole, a copy that differs, and the pattern or sign of another group. Published tables
 * have few of the columns that these need, so some are added, with rows that look odd and are right.
 */
import { convert } from "../../src/text/units.ts";
import type { Random } from "../../src/stats/random.ts";
import { DAY } from "../../src/text/time.ts";
import { someWord } from "./derived.ts";
import { siteOf } from "./faults.ts";
import type { Grid } from "./tables.ts";

/** Spoils a row, which it is given as its cells by column. */
type RowSpoiler = (cells: string[]) => void;

/** Columns by name, and how to spoil a row of them alone. */
interface Addition {
  readonly columns: Readonly<Record<string, string[]>>;
  readonly spoil: RowSpoiler;
}

type Adder = (rows: number, random: Random) => Addition;

const times = <T>(length: number, make: (at: number) => T): T[] =>
  Array.from({ length }, (_, at) => make(at));

/** A column's name, its unit, the unit that is taken for it, and the bounds of its mean and spread. */
const MEASURES: readonly (readonly [string, string, string, mean: number[], spread: number[]])[] = [
  ["temperature", "C", "F", [2, 38], [0.4, 9]],
  ["temp c", "C", "F", [2, 38], [0.4, 9]],
  ["temp f", "F", "C", [45, 100], [0.8, 15]],
  ["weight", "kg", "lb", [3, 400], [0.03, 0.3]],
  ["load kg", "kg", "lb", [3, 400], [0.03, 0.3]],
  ["weight lbs", "lb", "kg", [8, 900], [0.03, 0.3]],
  ["height", "cm", "in", [40, 190], [0.03, 0.2]],
  ["length in", "in", "cm", [10, 75], [0.03, 0.2]],
  ["depth m", "m", "ft", [2, 900], [0.05, 0.4]],
  ["distance km", "km", "mi", [5, 900], [0.03, 0.4]],
];

/** A measurement, perhaps with a column that predicts it. Some have a long tail of right values. */
const measurement: Adder = (rows, random) => {
  const [name, unit, other, [low, high], [least, most]] = random.pick(MEASURES);
  const [mean, spread] = [random.uniform(low, high), random.uniform(least, most)];
  const [decimals, tail, explained] = [
    random.pick([0, 1, 1, 2]),
    random.pick([0, 0, 0.2, 0.45]),
    random.pick([0, 0, 0.9, 0.98]),
  ];
  const causes = times(rows, () => random.normal());
  const values = causes.map((cause) => {
    const noise = random.normal() * Math.exp(tail * random.normal());
    const deviation = spread * (explained * cause + Math.sqrt(1 - explained ** 2) * noise);
    return (/[CF]/.test(unit) ? mean + deviation : mean * Math.exp(deviation)).toFixed(decimals);
  });
  const predictor = causes.map((cause) => (50 + 9 * cause).toFixed(1));
  return {
    columns: { [name]: values, ...explained > 0 && { predictor } },
    spoil: (cells) => cells[0] = convert(Number(cells[0]), unit, other)!.toFixed(decimals),
  };
};

/** Groups of very different sizes, down to single rows: each row's group, and the groups' labels. */
function groupsOf(rows: number, random: Random): { groups: number[]; labels: string[] } {
  const [count, main] = [2 + random.integer(8), random.pick([0, 0.6, 0.9, 0.96, 0.985])];
  return {
    groups: times(
      rows,
      () => random.uniform() < main ? 0 : Math.floor(count * random.uniform() ** 1.5),
    ),
    labels: times(count, () => someWord(random)),
  };
}

/** Codes whose pattern goes with the row's group. Some groups share one, and some have two. */
const codeByGroup: Adder = (rows, random) => {
  const { groups, labels } = groupsOf(rows, random);
  const run = (): string => random.pick(["9", "9", "9", "A", "A9"]).repeat(1 + random.integer(4));
  const pattern = (): string =>
    random.uniform() < 0.35
      ? "9".repeat(4 + random.integer(6))
      : `${run()}${random.pick(["", " ", " ", "-", "-", ".", "/"])}${run()}9`;
  const patterns = labels.map(() => times(random.pick([1, 1, 1, 2]), pattern));
  if (labels.length > 3) patterns[2] = patterns[0];
  const codeIn = (group: number): string =>
    random.pick(patterns[group]).replace(
      /[9A]/g,
      (slot) => slot === "9" ? `${random.integer(10)}` : random.pick("ABCDEFGHJKLMNPRSTUVWXYZ"),
    );
  return {
    columns: { "local code": groups.map(codeIn), area: groups.map((group) => labels[group]) },
    spoil(cells) {
      const foreign = patterns.flatMap((own, group) =>
        own === patterns[labels.indexOf(cells[1])] ? [] : group
      );
      cells[0] = codeIn(random.pick(foreign));
    },
  };
};

/** Amounts that are negative in some groups. In some tables, one group rightly has both signs. */
const signByGroup: Adder = (rows, random) => {
  const { groups, labels } = groupsOf(rows, random);
  const negative = labels.map((_, group) => group < 2 ? group : random.pick([0, 0, 1, 0.3]));
  const [size, spread] = [Math.exp(random.uniform(2, 8)), random.uniform(0.2, 1.3)];
  const amounts = groups.map((group) =>
    ((random.uniform() < negative[group] ? -size : size) * Math.exp(spread * random.normal()))
      .toFixed(2)
  );
  return {
    columns: { entry: amounts, side: groups.map((group) => labels[group]) },
    spoil: (cells) => cells[0] = (-cells[0]).toFixed(2),
  };
};

/** A number that is negative, as a western longitude is. In some tables its tail rightly passes zero. */
const belowZero: Adder = (rows, random) => {
  const [size, spread] = [random.uniform(2, 150), Math.exp(random.uniform(-6, -0.7))];
  const decimals = random.pick([1, 2, 5]);
  return {
    columns: {
      level: times(rows, () => (size * (spread * random.normal() - 1)).toFixed(decimals)),
    },
    spoil: (cells) => cells[0] = cells[0].replace("-", ""),
  };
};

/** A count and a part of it, which may stay far below it. Their names need not say so. */
const partOfWhole: Adder = (rows, random) => {
  const [size, spread] = [Math.exp(random.uniform(3, 9)), random.uniform(0.1, 1.2)];
  const [most, noun] = [random.pick([1, 1, 0.9, 0.6, 0.25]), someWord(random)];
  const least = most * random.uniform(0, 0.7);
  const wholes = times(rows, () => Math.ceil(size * Math.exp(spread * random.normal())));
  const parts = wholes.map((whole) => Math.round(whole * random.uniform(least, most)));
  return {
    columns: {
      [`${someWord(random)} ${noun}`]: parts.map(String),
      [random.pick([`total ${noun}`, "base"])]: wholes.map(String),
    },
    spoil: (cells) => cells[0] = String(Math.ceil(+cells[1] * (1.01 + random.uniform() ** 2))),
  };
};

/** A date that another column repeats, or that it only most often does. */
const repeatedDate: Adder = (rows, random) => {
  const [first, span] = [Date.UTC(1995 + random.integer(30)), 60 + random.integer(3000)];
  const written = (day: number): string => new Date(first + day * DAY).toISOString().slice(0, 10);
  const [days, late] = [times(rows, () => random.integer(span)), random.pick([0, 0, 0.1, 0.3])];
  const delay = (): number => random.uniform() < late ? 1 + random.integer(5) : 0;
  return {
    columns: { posted: days.map((day) => written(day + delay())), entered: days.map(written) },
    spoil: (cells) => cells[0] = written(random.integer(span)),
  };
};

/** Each addition, with the share of the spoilt tables that get it. */
const ADDERS: readonly (readonly [Adder, number])[] = [
  [measurement, 0.12],
  [codeByGroup, 0.12],
  [signByGroup, 0.09],
  [belowZero, 0.03],
  [partOfWhole, 0.1],
  [repeatedDate, 0.03],
];

/** Two columns change places, most often neighbours of one kind. */
function swapping(grid: Grid, random: Random): RowSpoiler {
  const kinds = grid.columns.map((_, column) => siteOf(grid, column).kind);
  const alike = [...kinds.keys()].filter((column) => kinds[column] === kinds[column + 1]);
  const first = random.pick(alike);
  const [a, b] = first !== undefined && random.uniform() < 0.7
    ? [first, first + 1]
    : random.sample(kinds.length, 2);
  return (cells) => {
    if (cells[a] && cells[b]) [cells[a], cells[b]] = [cells[b], cells[a]];
  };
}

/** A cell is left out, or an empty one is put in, and the rest of the row moves. */
function shifting({ columns: { length } }: Grid, random: Random): RowSpoiler {
  const [at, left] = [Math.max(0, length - 2 - random.integer(6)), random.uniform() < 0.6];
  return (cells) => {
    const rest = left ? [...cells.slice(at + 1), ""] : ["", ...cells.slice(at, -1)];
    cells.splice(at, rest.length, ...rest);
  };
}

/** Each slip of a whole row, with the share of the spoilt tables that get it. */
const SLIPS = [[swapping, 0.15], [shifting, 0.08]] as const;
/** The share of the additions that get their own fault. The others teach what is right. */
const SPOILT = 0.6;

/** A table with some added columns, and a function that plants this file's faults in its columns. */
export function withSlips(
  grid: Grid,
  few: boolean,
  random: Random,
): Grid & { slip(columns: readonly string[][]): string[][] } {
  const rows = grid.columns[0].length;
  const [names, columns, spoilers] = [[...grid.names], [...grid.columns], [] as RowSpoiler[]];
  for (const [add, chance] of ADDERS) {
    if (random.uniform() >= chance) continue;
    const [{ columns: added, spoil }, first] = [add(rows, random), columns.length];
    names.push(...Object.keys(added).map((name) => `further ${name}`));
    columns.push(...Object.values(added));
    if (random.uniform() >= SPOILT) continue;
    const end = columns.length;
    spoilers.push((cells) => {
      const own = cells.slice(first, end);
      spoil(own);
      cells.splice(first, own.length, ...own);
    });
  }
  for (const [start, chance] of columns.length > 1 ? SLIPS : []) {
    if (random.uniform() < chance) spoilers.push(start({ names, columns }, random));
  }
  function slip(spoilt: readonly string[][]): string[][] {
    const result = spoilt.map((cells) => [...cells]);
    for (const spoil of spoilers) {
      const count = few
        ? random.pick([1, 1, 2, 3, 5])
        : Math.ceil(rows * Math.exp(random.uniform(-6, -2.4)));
      for (const row of random.sample(rows, count)) {
        const cells = columns.map((own) => own[row]);
        spoil(cells);
        cells.forEach((text, at) => {
          if (text !== columns[at][row]) result[at][row] = text;
        });
      }
    }
    return result;
  }
  return { names, columns, slip };
}
