import type { Table } from "apache-arrow";
import type { Column } from "../schema/frame.ts";
import { type ColumnSpec, readingFrame } from "../schema/read_frame.ts";
import { Random } from "../stats/random.ts";
import { range } from "../stats/summary.ts";
import { finish } from "../work.ts";

/**
 * All the rows that may be learnt from. The training rows are a sample of them, too thin for a
 * table of many small groups.
 */
export interface Population {
  readonly rows: number;
  /** One column of the training frame, for `count` of those rows. The same count, the same rows. */
  column(index: number, count: number): Column;
}

/** Up to `count` of a table's `rows` that are not `heldOut`, ascending; nothing if that is every row. */
export function sampleLearnable(
  rows: number,
  heldOut: ReadonlySet<number>,
  count: number,
  random: Random,
): Uint32Array | undefined {
  if (heldOut.size === 0 && count >= rows) return undefined;
  if (heldOut.size === 0) return random.sample(rows, count).sort();
  const all = range(rows).filter((row) => !heldOut.has(row));
  return random.sample(all.length, count).sort().map((at) => all[at]);
}

/** The rows of `table` that are not `heldOut`, read as `specs` say. */
export function populationOf(
  table: Table,
  specs: readonly ColumnSpec[],
  heldOut: Iterable<number> = [],
): Population {
  const skipped = new Set(heldOut);
  const pick = (count: number) => sampleLearnable(table.numRows, skipped, count, new Random(0));
  const picked = new Map<number, Uint32Array | undefined>();
  return {
    rows: table.numRows - skipped.size,
    column(index, count) {
      if (!picked.has(count)) picked.set(count, pick(count));
      return finish(readingFrame(table, [specs[index]], picked.get(count))).columns[0];
    },
  };
}
