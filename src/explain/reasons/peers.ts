import { inliers } from "../../stats/inliers.ts";
import { countBelow, sorted } from "../../stats/summary.ts";
import type { Column } from "../../schema/frame.ts";
import { type Binned, groupKey } from "./bins.ts";

/** What one field holds in each group of rows that agree on some other fields. */
export interface Peers {
  /** The fields that the rows of a group agree on. With none, all rows are one group. */
  readonly by: readonly number[];
  /** Each group's {@link groupKey}, ascending, and its rows. */
  readonly keys: Float64Array;
  readonly sizes: Uint32Array;
  /** For a number, three values a group: its rows without one, and the ends of its usual range. */
  readonly ranges: Float64Array;
  /** For a category, `levels` values a group: its rows in each of the field's first bins. */
  readonly counts: Uint32Array;
  readonly levels: number;
}

/** What a number is in one group. */
export interface Usual {
  readonly size: number;
  readonly missing: number;
  /** Values that occur, with nine in ten of the others between them, not counting outliers. */
  readonly low: number;
  readonly high: number;
}

/** A smaller group says too little to be quoted. */
const LEAST_PEERS = 8;
const COUNTED_LEVELS = 32;

function usualRange(values: Float64Array, rows: readonly number[]): number[] {
  const present = sorted(rows.map((row) => values[row]));
  const kept = inliers(present);
  const trim = kept.length < 5 ? 0 : Math.max(1, Math.floor(kept.length / 20));
  return [rows.length - present.length, kept[trim] ?? 0, kept.at(-1 - trim) ?? 0];
}

/** Summarises `column`, which is field `own`, within each group of the fields `by`. */
export function tallyPeers(
  column: Column,
  own: number,
  by: readonly number[],
  binned: readonly Binned[],
): Peers {
  const fields = by.map((field) => binned[field]);
  const { cells, count } = binned[own];
  const groups = [...Map.groupBy(cells.keys(), (row) => groupKey(fields, row))]
    .filter(([key, rows]) => key >= 0 && (rows.length >= LEAST_PEERS || by.length === 0))
    .sort(([a], [b]) => a - b);
  const levels = column.role === "category" ? Math.min(count, COUNTED_LEVELS) : 0;
  const counts = new Uint32Array(groups.length * levels);
  groups.forEach(([, rows], group) => {
    for (const row of rows) {
      if (cells[row] >= 0 && cells[row] < levels) counts[group * levels + cells[row]]++;
    }
  });
  return {
    by,
    keys: Float64Array.from(groups, ([key]) => key),
    sizes: Uint32Array.from(groups, ([, rows]) => rows.length),
    ranges: new Float64Array(
      column.role === "category"
        ? []
        : groups.flatMap(([, rows]) => usualRange(column.values, rows)),
    ),
    counts,
    levels,
  };
}

/** The group with the given key, or -1. */
export function groupAt({ keys }: Peers, key: number): number {
  const group = countBelow(keys, key);
  return keys[group] === key ? group : -1;
}

/** What a number is in a group. */
export function usualIn({ sizes, ranges }: Peers, group: number): Usual {
  const at = 3 * group;
  return { size: sizes[group], missing: ranges[at], low: ranges[at + 1], high: ranges[at + 2] };
}

/** A category's counts in a group, by bin. */
export function countsIn({ counts, levels }: Peers, group: number): Uint32Array {
  return counts.subarray(group * levels, (group + 1) * levels);
}
