/**
 * Rows grouped by a key, and how far each group agrees on a target column.
 *
 * @module
 */
import type { Levels, ParsedColumn } from "../../schema/parsed_column.ts";
import { mixHash } from "../../stats/random.ts";
import { placesIn } from "../../schema/vocabulary.ts";
import { groupBy, type Grouping, pairCodes } from "../../stats/grouping.ts";

/** Joins the values of a key of two columns. */
export const KEY_SEPARATOR = "\u001f";

/** The levels of a key of one or two columns. In a key of two, a gap is a value like any other. */
export function keyLevels(parts: readonly Levels[]): Levels {
  if (parts.length === 1) return parts[0];
  const [left, right] = parts.map(({ codes, keys }) => ({ codes, count: keys.length }));
  const { codes, firsts } = pairCodes(left, right, true);
  const keyAt = (row: number): string =>
    parts.map(({ codes, keys }) => keys[codes[row]]).join(KEY_SEPARATOR);
  return { codes, keys: firsts.map(keyAt) };
}

/** By row, the index among `keys` of what one or two columns hold, or -1. */
export function rowPlaces(parts: readonly ParsedColumn[], keys: readonly string[]): Int32Array {
  const [levels, known] = [keyLevels(parts.map(({ levels }) => levels)), placesIn(keys)];
  const places = levels.keys.map((key) => known.get(key) ?? -1);
  return levels.codes.map((code) => code < 0 ? -1 : places[code]);
}

/** Groups rows by their level. */
export function groupRows({ codes, keys }: Levels): Grouping {
  return groupBy(codes, keys.length);
}

/** Up to `count` pairs of rows that share a key, spread over all groups, as a flat list. */
export function samplePairs({ order: rows, starts }: Grouping, count: number): number[] {
  const repeats = rows.length - (starts.length - 1);
  const step = Math.max(1, repeats / count);
  const pairs: number[] = [];
  let [next, passed] = [0, 0];
  for (let group = 0; group + 1 < starts.length; group++) {
    const [start, size] = [starts[group], starts[group + 1] - starts[group]];
    for (; next < passed + size - 1; next += step) {
      // Any fixed distance would pair rows that are alike, in a file that is sorted or periodic.
      const at = Math.floor(next - passed);
      pairs.push(rows[start + at], rows[start + (at + 1 + mixHash(group, at) % (size - 1)) % size]);
    }
    passed += Math.max(0, size - 1);
  }
  return pairs;
}

/** The share of the `pairs` that have values and agree on them. NaN if too few have values. */
export function pairAgreement(pairs: readonly number[], codes: Int32Array): number {
  let [agreeing, compared] = [0, 0];
  for (let at = 0; at < pairs.length; at += 2) {
    const a = codes[pairs[at]];
    const b = codes[pairs[at + 1]];
    if (a < 0 || b < 0) continue;
    compared++;
    if (a === b) agreeing++;
  }
  return compared < 8 ? NaN : agreeing / compared;
}

/** What one group holds in the target column. */
export interface Tally {
  readonly group: number;
  /** Its rows that have a value, and those that have none. */
  readonly size: number;
  readonly gaps: number;
  /** Its levels, each with its rows, commonest first. */
  readonly members: readonly (readonly [level: number, count: number])[];
}

/** Tallies the target in each group that has a value in it and a second row. */
export function tallyGroups({ order: rows, starts }: Grouping, { codes, keys }: Levels): Tally[] {
  const counts = new Uint32Array(keys.length);
  const tallies: Tally[] = [];
  for (let group = 0; group + 1 < starts.length; group++) {
    const whole = starts[group + 1] - starts[group];
    if (whole < 2) continue;
    const present: number[] = [];
    let size = 0;
    for (let at = starts[group]; at < starts[group + 1]; at++) {
      const level = codes[rows[at]];
      if (level < 0) continue;
      size++;
      if (counts[level]++ === 0) present.push(level);
    }
    if (size === 0) continue;
    const members = present.map((level) => [level, counts[level]] as const)
      .sort(([a, m], [b, n]) => n - m || (keys[a] < keys[b] ? -1 : 1));
    tallies.push({ group, size, gaps: whole - size, members });
    for (const level of present) counts[level] = 0;
  }
  return tallies;
}
