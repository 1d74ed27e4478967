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

/** The rows of `table` that are not `heldOut`, read as `specs` say. */
export function populationOf(
  table: Table,
  specs: readonly ColumnSpec[],
  heldOut: Iterable<number> = [],
): Population {
  const skipped = new Set(heldOut);
  const pick = (count: number): Uint32Array | undefined => {
    if (count === table.numRows) return undefined;
    const all = range(table.numRows).filter((row) => !skipped.has(row));
    return new Random(0).sample(all.length, count).sort().map((at) => all[at]);
  };
  const picked = new Map<number, Uint32Array | undefined>();
  return {
    rows: table.numRows - skipped.size,
    column(index, count) {
      if (!picked.has(count)) picked.set(count, pick(count));
      return finish(readingFrame(table, [specs[index]], picked.get(count))).columns[0];
    },
  };
}
