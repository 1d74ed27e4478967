import { type Matrix, takeRows } from "./matrix.ts";
import type { Random } from "./random.ts";

/** Rows, grouped around centres. */
export interface Clustering {
  readonly centres: Matrix;
  /** By row, its nearest centre. */
  readonly clusters: Uint32Array;
  /** By row, its distance from that centre. */
  readonly distances: Float64Array;
}

/** Rounds of Lloyd's algorithm. Later ones move the centres very little. */
const ROUNDS = 10;

function assign({ rows, columns, values }: Matrix, centres: Matrix): Clustering {
  const clusters = new Uint32Array(rows);
  const squares = new Float64Array(rows).fill(Infinity);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < centres.rows; k++) {
      let square = 0;
      for (let i = 0; i < columns; i++) {
        square += (values[row * columns + i] - centres.values[k * columns + i]) ** 2;
      }
      if (square >= squares[row]) continue;
      squares[row] = square;
      clusters[row] = k;
    }
  }
  return { centres, clusters, distances: squares.map(Math.sqrt) };
}

/** Lloyd's k-means, from `count` of the rows drawn at random. A centre with no rows stays put. */
export function kMeans(points: Matrix, count: number, random: Random): Clustering {
  const { columns, values } = points;
  const centres = takeRows(points, random.sample(points.rows, count));
  for (let round = 0; round < ROUNDS; round++) {
    const sizes = new Uint32Array(centres.rows);
    assign(points, centres).clusters.forEach((k, row) => {
      sizes[k]++;
      for (let i = 0, at = k * columns; i < columns; i++, at++) {
        centres.values[at] += (values[row * columns + i] - centres.values[at]) / sizes[k];
      }
    });
  }
  return assign(points, centres);
}
