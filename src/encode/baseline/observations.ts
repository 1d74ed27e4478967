import type { CategoryColumn } from "../../schema/frame.ts";
import { mixHash } from "../../stats/random.ts";
import { range, sorted } from "../../stats/summary.ts";
import type { Level } from "../categories.ts";
import { periodOf } from "../time/timeline.ts";
import { groupBy } from "../../stats/grouping.ts";
import { inOrder } from "./series.ts";

/** A measurement's values, series after series, each in the order of time. */
export interface Observations {
  readonly values: Float64Array;
  /** Absent for groups that are not followed over time. */
  readonly times?: Float64Array;
  /** Whether the times are instants, and so have a calendar. */
  readonly dated: boolean;
  /** Series i is from `starts[i]` up to `starts[i + 1]`. */
  readonly starts: Uint32Array;
  readonly labels: readonly Level[];
}

/** In a smaller series, nothing tells which value is the wrong one. */
export const LEAST_ROWS = 3;

/** The rows that have a time within the table's period, in its order. */
export function chronological(times: Float64Array): Uint32Array {
  const period = periodOf(sorted(times));
  const [first, last] = [period[0], period[period.length - 1]];
  return range(times.length).filter((row) => times[row] >= first && times[row] <= last)
    .sort((a, b) => times[a] - times[b] || a - b);
}

/** Arranges the rows that have a value, and belong to a series that is large enough. */
export function observe(
  values: Float64Array,
  { codes, levels }: CategoryColumn,
  axis?: { readonly times: Float64Array; readonly dated: boolean },
): Observations {
  const candidates = axis ? chronological(axis.times) : range(values.length);
  const sizes = new Uint32Array(levels.length + 1);
  for (let at = 0; at < candidates.length; at++) {
    if (!Number.isNaN(values[candidates[at]])) sizes[codes[candidates[at]] + 1]++;
  }
  const labels: Level[] = [];
  const numbers = Int32Array.from(
    sizes,
    (size, slot) => size < LEAST_ROWS ? -1 : labels.push(levels[slot - 1] ?? null) - 1,
  );
  const series = new Int32Array(candidates.length).fill(-1);
  for (let at = 0; at < candidates.length; at++) {
    if (!Number.isNaN(values[candidates[at]])) series[at] = numbers[codes[candidates[at]] + 1];
  }
  const { order: rows, starts } = groupBy(series, labels.length);
  for (let at = 0; at < rows.length; at++) rows[at] = candidates[rows[at]];
  return {
    values: inOrder(values, rows),
    times: axis && inOrder(axis.times, rows),
    dated: axis?.dated ?? false,
    starts,
    labels,
  };
}

/** Thinned series keep at least this many rows. Shorter ones are kept or left out whole. */
const LEAST_THINNED = 50;

/** About `most` of the observations: some rows of each long series, and some of the short series. */
export function thinned(all: Observations, most: number): Observations {
  const step = Math.ceil(all.values.length / most);
  if (step === 1) return all;
  const [kept, starts, labels]: [number[], number[], Level[]] = [[], [0], []];
  all.labels.forEach((label, series) => {
    const [from, to] = [all.starts[series], all.starts[series + 1]];
    const long = to - from >= LEAST_THINNED * step;
    if (!long && series % step !== 0) return;
    for (let i = from; i < to; i++) if (!long || mixHash(i, 0) % step === 0) kept.push(i);
    starts.push(kept.length);
    labels.push(label);
  });
  const rows = new Uint32Array(kept);
  return {
    values: inOrder(all.values, rows),
    times: all.times && inOrder(all.times, rows),
    dated: all.dated,
    starts: new Uint32Array(starts),
    labels,
  };
}
