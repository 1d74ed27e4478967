import { orthonormalColumns } from "../../stats/decompositions.ts";
import { type Matrix, transposed, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";

/** `count` orthonormal rows of `size` entries: Gram-Schmidt on Gaussian draws (eq. 2). */
export function orthonormalBasis(count: number, size: number, random: Random): Matrix {
  const draws = zeros(count, size);
  for (let at = 0; at < draws.values.length; at++) draws.values[at] = random.normal();
  return transposed(orthonormalColumns(transposed(draws)));
}
