/** One column that disagrees with its key in many rows, in a table that is otherwise untouched. */
import type { Random } from "../../src/stats/random.ts";
import { someWord } from "./derived.ts";
import type { Planted } from "./plant.ts";
import type { Grid } from "./tables.ts";

/** Adds a key and a value that it decides. Up to half of the values are another key's, as after a bad sort. */
export function withScattered({ names, columns }: Grid, random: Random): Planted {
  const rows = columns[0].length;
  const groups = Math.max(4, Math.round(rows / random.uniform(6, 40)));
  const [prefix, own] = [someWord(random).slice(0, 2).toUpperCase(), [
    ...new Set(random.pick(columns)),
  ]];
  const choices = own.length >= 12
    ? own
    : Array.from({ length: 12 + random.integer(groups) }, () => someWord(random));
  const values = Array.from({ length: groups }, () => random.pick(choices));
  const keys = Array.from({ length: rows }, () => random.integer(groups));
  const share = random.uniform(0.05, 0.5);
  const gridWith = (valueOf: (key: number) => string): Grid => ({
    names: [...names, "added key", "added value"],
    columns: [...columns, keys.map((key) => `${prefix}${100 + key}`), keys.map(valueOf)],
  });
  return {
    clean: gridWith((key) => values[key]),
    dirty: gridWith((key) => random.uniform() < share ? random.pick(values) : values[key]),
  };
}
