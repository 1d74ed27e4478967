import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";

function dot(a: Float32Array, b: Float32Array): number {
  return a.reduce((total, value, i) => total + value * b[i], 0);
}

/** `count` orthonormal rows of `size` entries: Gram-Schmidt on Gaussian draws (eq. 2). */
export function orthonormalBasis(count: number, size: number, random: Random): Matrix {
  const basis = zeros(count, size);
  for (let k = 0; k < count; k++) {
    const vector = rowOf(basis, k);
    for (let i = 0; i < size; i++) vector[i] = random.normal();
    for (let earlier = 0; earlier < k; earlier++) {
      const other = rowOf(basis, earlier);
      const overlap = dot(vector, other);
      for (let i = 0; i < size; i++) vector[i] -= overlap * other[i];
    }
    const length = Math.sqrt(dot(vector, vector));
    for (let i = 0; i < size; i++) vector[i] /= length;
  }
  return basis;
}
