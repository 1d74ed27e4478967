import type { Matrix } from "./matrix.ts";
import type { Random } from "./random.ts";
import { argmax, range } from "./summary.ts";

/** The column whose values vary most among `rows`. */
function widestColumn({ columns, values }: Matrix, rows: Uint32Array): number {
  const [sums, squares] = [new Float64Array(columns), new Float64Array(columns)];
  for (const row of rows) {
    for (let column = 0, at = row * columns; column < columns; column++, at++) {
      sums[column] += values[at];
      squares[column] += values[at] * values[at];
    }
  }
  return argmax(squares.map((square, column) => square - sums[column] ** 2 / rows.length));
}

/** Puts `rows` in the order of a k-d tree's leaves, which have at most `leafRows` each. */
function orderByLeaves(matrix: Matrix, rows: Uint32Array, leafRows: number): void {
  if (rows.length <= leafRows) return;
  const [{ columns, values }, column] = [matrix, widestColumn(matrix, rows)];
  rows.sort((a, b) => values[a * columns + column] - values[b * columns + column]);
  const half = rows.length >> 1;
  orderByLeaves(matrix, rows.subarray(0, half), leafRows);
  orderByLeaves(matrix, rows.subarray(half), leafRows);
}

/**
 * Up to `size` rows of `matrix`, in random order. They are taken at even steps through a k-d tree,
 * so each cluster gets close to its exact share, which a simple random sample leaves to chance.
 */
export function stratifiedSample(matrix: Matrix, size: number, random: Random): Uint32Array {
  const rows = range(matrix.rows);
  if (size >= rows.length) return random.shuffle(rows);
  const step = rows.length / size;
  orderByLeaves(matrix, rows, Math.ceil(step));
  const offset = random.uniform(0, 1);
  return random.shuffle(range(size).map((at) => rows[Math.floor((at + offset) * step)]));
}
