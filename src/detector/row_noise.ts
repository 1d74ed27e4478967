import { fillNormal } from "../engine/random.ts";
import { hashRows, type Matrix, rowOf, zeros } from "../stats/matrix.ts";
import { Random } from "../stats/random.ts";

/** `count` standard normal numbers for each row, which depend on the row's content alone. */
export function rowNoise(rows: Matrix, count: number): Matrix {
  const noise = zeros(rows.rows, count);
  hashRows(rows).forEach((hash, row) => fillNormal(rowOf(noise, row), new Random(hash)));
  return noise;
}
