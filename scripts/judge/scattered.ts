/** Columns that disagree with their key in many rows, in a table that is otherwise untouched. */
import type { Random } from "../../src/stats/random.ts";
import { someWord } from "./derived.ts";
import type { Planted } from "./plant.ts";
import type { Grid } from "./tables.ts";

/** A value for each of so many keys: one of a column of the table, a word, or a number. */
function valuesFor(keys: number, { columns }: Grid, random: Random): string[] {
  const own = [...new Set(random.pick(columns))].filter((text) => text !== "");
  const most = 10 ** random.uniform(2, 5);
  const make = random.pick([
    () => someWord(random),
    () => String(random.integer(Math.round(most))),
  ]);
  const choices = own.length >= 12
    ? own
    : Array.from({ length: 12 + random.integer(2 * keys) }, make);
  return Array.from({ length: keys }, () => random.pick(choices));
}

/** Gives a key's wrong value: another key's, as after a bad sort, or one of a few outdated ones, or none. */
function wrongValue(
  values: readonly string[],
  isMerged: boolean,
  random: Random,
): (key: number) => string {
  if (!isMerged) return () => random.pick(values);
  const gaps = random.pick([0, 0.2, 0.6]);
  const outdated = values.map((value) =>
    Array.from(
      { length: 1 + random.integer(4) },
      () =>
        /^\d+$/.test(value) ? String(Number(value) + 1 + random.integer(9)) : random.pick(values),
    )
  );
  return (key) => random.uniform() < gaps ? "" : random.pick(outdated[key]);
}

/**
 * Adds a key and what it decides, with up to half of that wrong. It is one column, or else several
 * that were merged from sources of which some are much worse than the others.
 */
export function withScattered(grid: Grid, random: Random): Planted {
  const rows = grid.columns[0].length;
  const groups = Math.max(4, Math.round(rows / random.uniform(6, 40)));
  const prefix = someWord(random).slice(0, 2).toUpperCase();
  const keys = Array.from({ length: rows }, () => random.integer(groups));
  const isMerged = random.uniform() < 0.5;
  const carelessness = keys.map(() => isMerged ? 2 * random.uniform() : 1);
  const added = Array.from({ length: isMerged ? 3 + random.integer(3) : 1 }, () => {
    const values = valuesFor(groups, grid, random);
    const [spoil, share] = [wrongValue(values, isMerged, random), random.uniform(0.05, 0.5)];
    return {
      clean: keys.map((key) => values[key]),
      dirty: keys.map((key, row) =>
        random.uniform() < share * carelessness[row] ? spoil(key) : values[key]
      ),
    };
  });
  const copy = (side: keyof Planted): Grid => ({
    names: [...grid.names, "added key", ...added.map((_, at) => `added value ${at}`)],
    columns: [
      ...grid.columns,
      keys.map((key) => `${prefix}${100 + key}`),
      ...added.map((column) => column[side]),
    ],
  });
  return { clean: copy("clean"), dirty: copy("dirty") };
}
