import type { Table } from "apache-arrow";
import type { Column, Frame } from "../schema/frame.ts";
import { readingFrame } from "../schema/read_frame.ts";
import type { ColumnSpec } from "../schema/spec.ts";
import { Random } from "../stats/random.ts";
import { range } from "../stats/summary.ts";
import type { Work } from "../work.ts";

/**
 * All the rows that may be learnt from. The training rows are a sample of them, too thin for a
 * table of many small groups.
 */
export interface Population {
  readonly rows: number;
  /**
   * The training `frame` with up to `most` of those rows in its `wanted` columns, if that is more than
   * it has. Its other columns are then not to be read.
   */
  enlarged(frame: Frame, wanted: readonly number[], most: number): Work<Frame>;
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
  const learnable = table.numRows - skipped.size;
  /** By the number of rows, which they are and the columns that have been read for them. */
  const samples = new Map<number, { picked?: Uint32Array; read: Map<number, Column> }>();
  return {
    rows: learnable,
    *enlarged(frame, wanted, most) {
      const rows = Math.min(most, learnable);
      if (rows <= frame.rows) return frame;
      if (!samples.has(rows)) {
        const picked = sampleLearnable(table.numRows, skipped, rows, new Random(0));
        samples.set(rows, { picked, read: new Map() });
      }
      const { picked, read } = samples.get(rows)!;
      const columns = [...frame.columns];
      for (const index of wanted.filter((index) => index in columns)) {
        yield;
        columns[index] = read.get(index) ??
          (yield* readingFrame(table, [specs[index]], picked)).columns[0];
        read.set(index, columns[index]);
      }
      return { rows, columns };
    },
  };
}
