import type { Data } from "apache-arrow";
import { groupBy } from "../../stats/grouping.ts";
import { range } from "../../stats/summary.ts";

/** Cells of a column in pieces: for each, its piece and its index there. Piece -1 is a null. */
export interface Picks {
  readonly piece: Int32Array;
  readonly index: Uint32Array;
  /** For cells from all over a large column, an order in which to visit them that runs through it. */
  readonly sweep?: Uint32Array;
}

/** A column of fewer rows stays in the processor's cache, in whatever order it is read. */
const LEAST_SWEPT = 2 ** 15;
/** Among so many neighbouring rows, the order of reading does not matter. */
const BLOCK_ROWS = 256;

/** Where the given rows lie among `pieces`. */
export function locate(pieces: readonly { length: number }[], rows: ArrayLike<number>): Picks {
  const starts = [0];
  for (const { length } of pieces) starts.push(starts[starts.length - 1] + length);
  const piece = new Int32Array(rows.length);
  const index = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    piece[i] = pieceAt(starts, rows[i]);
    index[i] = rows[i] - starts[piece[i]];
  }
  const total = starts[pieces.length];
  if (rows.length < BLOCK_ROWS || total < LEAST_SWEPT) return { piece, index };
  const blocks = new Uint32Array(rows).map((row) => row / BLOCK_ROWS);
  return { piece, index, sweep: groupBy(blocks, Math.ceil(total / BLOCK_ROWS)).order };
}

/** The piece that holds `row`, given where each piece starts and where the last one ends. */
export function pieceAt(starts: readonly number[], row: number): number {
  let high = starts.length - 1;
  if (!(row >= 0 && row < starts[high])) {
    throw new RangeError(`Cannot take row ${row} of a table of ${starts[high]} rows`);
  }
  let low = 0;
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (starts[middle] <= row) low = middle;
    else high = middle;
  }
  return low;
}

/** Every cell of `data`, in order. */
export function allOf({ length }: Data): Picks {
  return { piece: new Int32Array(length), index: range(length) };
}
