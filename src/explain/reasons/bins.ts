import { clamp, countBelow, sorted } from "../../stats/summary.ts";
import { commonestFirst, countLevels, type Level, levelIndices } from "../../encode/categories.ts";
import type { Column } from "../../schema/frame.ts";

/**
 * A column's values in a few classes that a sentence can name: its commonest levels, or ranges
 * between values that occur. Missing numbers form one more bin, after the ranges.
 */
export type Bins =
  | { readonly levels: readonly Level[] }
  | { readonly lows: Float64Array; readonly highs: Float64Array };

const MAX_RANGES = 16;
/** A number with no more values than this gets a bin for each. */
const FEW_VALUES = 24;

function fitRanges(ascending: Float64Array): Bins {
  const distinct = ascending.filter((value, i) => value !== ascending[i - 1]);
  if (distinct.length <= FEW_VALUES) return { lows: distinct, highs: distinct };
  // Two columns cut this finely still leave about a dozen rows to each pair of bins.
  const size = Math.ceil(ascending.length / clamp(Math.sqrt(ascending.length / 12), 2, MAX_RANGES));
  const [lows, highs]: number[][] = [[], []];
  for (let start = 0, end = 0; start < ascending.length; start = end) {
    end = Math.min(start + size, ascending.length);
    while (ascending[end] === ascending[end - 1]) end++;
    lows.push(ascending[start]);
    highs.push(ascending[end - 1]);
  }
  return { lows: new Float64Array(lows), highs: new Float64Array(highs) };
}

/** Cuts a column into bins, of which a category gets at most `maxLevels`. */
export function fitBins(column: Column, maxLevels: number): Bins {
  if (column.role !== "category") return fitRanges(sorted(column.values));
  const commonest = commonestFirst(countLevels(column)).slice(0, maxLevels);
  return { levels: commonest.map(([level]) => level) };
}

/** How many bins there are. */
export function binCount(bins: Bins): number {
  return "levels" in bins ? bins.levels.length : bins.lows.length + 1;
}

/** Each cell's bin, or -1 where it falls in none. */
export function binCells(bins: Bins, column: Column): Int32Array {
  if (column.role === "category") return levelIndices("levels" in bins ? bins.levels : [], column);
  const { lows, highs } = "lows" in bins ? bins : { lows: [], highs: [] };
  return new Int32Array(column.values.length).map((_, row) => {
    const value = column.values[row];
    if (Number.isNaN(value)) return column.invalid.has(row) ? -1 : lows.length;
    const bin = countBelow(highs, value);
    return lows[bin] <= value ? bin : -1;
  });
}

/** Bins of fewer rows than this say nothing of the values between them. */
const LEAST_BIN_ROWS = 8;

/**
 * An estimate, or else the nearest value that occurs, if it falls between the bins of `rows` rows.
 * The mean of tolls of 0 and of 5.76 is no toll.
 */
export function nearestOccurring(bins: Bins, rows: number, estimate: number): number {
  if ("levels" in bins || rows < LEAST_BIN_ROWS * bins.lows.length) return estimate;
  const bin = countBelow(bins.highs, estimate);
  const [below, above] = [bins.highs[bin - 1], bins.lows[bin]];
  if (!(below < estimate && estimate < above)) return estimate;
  return estimate - below < above - estimate ? below : above;
}

/** A field's cells, binned. */
export interface Binned {
  readonly cells: Int32Array;
  readonly count: number;
}

/** One number for the bins that a row has in the given fields, or -1 if it lacks one. */
export function groupKey(fields: readonly Binned[], row: number): number {
  let key = 0;
  for (const { cells, count } of fields) {
    if (cells[row] < 0) return -1;
    key = key * count + cells[row];
  }
  return key;
}

/** The rows in each bin of a field. */
export function countBins({ cells, count }: Binned): Uint32Array {
  const counts = new Uint32Array(count);
  for (const bin of cells) if (bin >= 0) counts[bin]++;
  return counts;
}
