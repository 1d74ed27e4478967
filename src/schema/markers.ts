/**
 * A table's own words for "no value" among numbers or dates, such as `ND` or `refused`. The usual
 * ones, such as `n/a`, never get this far: they are parsed as gaps.
 *
 * @module
 */
import type { NumberColumn } from "./frame.ts";
import { tally } from "./vocabulary.ts";

/** Among rows that may be wrong, a marker is in this many rows, and this share of them. */
const COMMON = { rows: 10, share: 0.01 };

/** The words in a column that are no slips: the common ones, or all if its rows are `clean`. */
export function markersOf({ invalid, values }: NumberColumn, clean = false): string[] {
  const counts = new Map<string, number>();
  for (const word of invalid.values()) tally(counts, word);
  const least = clean ? 1 : Math.max(COMMON.rows, COMMON.share * values.length);
  return [...counts].filter(([, count]) => count >= least).map(([word]) => word).sort();
}
