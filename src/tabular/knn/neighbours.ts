import { multiply } from "../../engine/multiply.ts";
import { type Matrix, rowOf, sliceRows } from "../../stats/matrix.ts";

/** Each query's `k` nearest reference rows, in no particular order, query after query. */
export interface Neighbours {
  readonly k: number;
  readonly rows: Uint32Array;
  readonly distances: Float32Array;
}

/** The inner products held at once: a megabyte, which stays in the processor's cache. */
const BLOCK_CELLS = 1 << 18;
const LEAST_BLOCK_ROWS = 64;

/** Keeps the indices of the smallest keys offered, with the largest of them on top of a heap. */
class Smallest {
  readonly keys: Float32Array;
  readonly indices: Uint32Array;

  constructor(size: number) {
    this.keys = new Float32Array(size);
    this.indices = new Uint32Array(size);
  }

  /** Selects among `offsets[i] - products[i]`. */
  select(offsets: Float32Array, products: Float32Array): void {
    const { keys } = this;
    keys.fill(Infinity);
    for (let i = 0, worst = Infinity; i < offsets.length; i++) {
      const key = offsets[i] - products[i];
      if (key >= worst) continue;
      this.#replaceLargest(key, i);
      worst = keys[0];
    }
  }

  #replaceLargest(key: number, index: number): void {
    const { keys, indices } = this;
    let at = 0;
    for (let child = 1; child < keys.length; child = 2 * at + 1) {
      if (child + 1 < keys.length) child += +(keys[child + 1] > keys[child]);
      if (keys[child] <= key) break;
      keys[at] = keys[child];
      indices[at] = indices[child];
      at = child;
    }
    keys[at] = key;
    indices[at] = index;
  }
}

function halfSquaredNorms({ rows, columns, values }: Matrix): Float32Array {
  const norms = new Float64Array(rows);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let i = 0; i < columns; i++, at++) norms[row] += values[at] * values[at] / 2;
  }
  return new Float32Array(norms);
}

function distance(query: Float32Array, { columns, values }: Matrix, row: number): number {
  let squares = 0;
  for (let i = 0, at = row * columns; i < columns; i++, at++) {
    const difference = query[i] - values[at];
    squares += difference * difference;
  }
  return Math.sqrt(squares);
}

/**
 * Finds the `wanted` nearest rows of `reference` to each query, in bounded memory. The matrix kernel
 * ranks them by ‖r‖²/2 − q·r; that loses small distances to rounding, so the winners are measured.
 */
export async function nearestNeighbours(
  reference: Matrix,
  queries: Matrix,
  wanted: number,
): Promise<Neighbours> {
  const k = Math.min(wanted, reference.rows);
  const rows = new Uint32Array(queries.rows * k);
  const distances = new Float32Array(rows.length);
  const norms = halfSquaredNorms(reference);
  const nearest = new Smallest(k);
  const blockRows = Math.max(LEAST_BLOCK_ROWS, Math.floor(BLOCK_CELLS / reference.rows));
  for (let start = 0; start < queries.rows; start += blockRows) {
    const block = sliceRows(queries, start, start + blockRows);
    const products = await multiply(block, reference, { transposeB: true });
    for (let row = 0, at = start * k; row < block.rows; row++) {
      nearest.select(norms, rowOf(products, row));
      const query = rowOf(block, row);
      for (let i = 0; i < k; i++, at++) {
        rows[at] = nearest.indices[i];
        distances[at] = distance(query, reference, rows[at]);
      }
    }
  }
  return { k, rows, distances };
}

/** Closer than this, two rows are the same but for rounding. */
const SAME_ROW = 1e-5;

/**
 * Like {@link nearestNeighbours}, but a row is never its own neighbour: one exact copy of the query
 * is passed over. Further copies are other rows, and count.
 */
export async function otherNeighbours(
  reference: Matrix,
  queries: Matrix,
  wanted: number,
): Promise<Neighbours> {
  const found = await nearestNeighbours(reference, queries, wanted + 1);
  const k = found.k - 1;
  const rows = new Uint32Array(queries.rows * k);
  const distances = new Float32Array(rows.length);
  for (let first = 0, at = 0; first < found.rows.length; first += found.k) {
    let [nearest, farthest] = [first, first];
    for (let i = first; i <= first + k; i++) {
      if (found.distances[i] < found.distances[nearest]) nearest = i;
      if (found.distances[i] > found.distances[farthest]) farthest = i;
    }
    const dropped = found.distances[nearest] < SAME_ROW ? nearest : farthest;
    for (let i = first; i <= first + k; i++) {
      if (i === dropped) continue;
      rows[at] = found.rows[i];
      distances[at++] = found.distances[i];
    }
  }
  return { k, rows, distances };
}
