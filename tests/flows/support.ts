import assert from "node:assert/strict";
import { fillNormal } from "../../src/engine/random.ts";
import type { Weights } from "../../src/engine/weights.ts";
import { type Matrix, zeros } from "../../src/stats/matrix.ts";
import type { Random } from "../../src/stats/random.ts";

/** A matrix whose rows come from `draw`. */
export function drawRows(rows: number, draw: (row: number) => readonly number[]): Matrix {
  const drawn = Array.from({ length: rows }, (_, row) => draw(row));
  return { rows, columns: drawn[0].length, values: Float32Array.from(drawn.flat()) };
}

export function gaussian(rows: number, columns: number, random: Random, sd = 1): Matrix {
  const matrix = zeros(rows, columns);
  fillNormal(matrix.values, random, 0, sd);
  return matrix;
}

/** Weights of the same shapes that are far from the identity that a flow starts at. */
export function scrambled(weights: Weights, random: Random, sd = 0.3): Weights {
  return Object.fromEntries(
    Object.entries(weights).map(([name, { shape, values }]) => [
      name,
      { shape, values: fillNormal(values.slice(), random, 0, sd) },
    ]),
  );
}

export function assertClose(actual: ArrayLike<number>, wanted: ArrayLike<number>, within: number) {
  assert.equal(actual.length, wanted.length);
  for (let i = 0; i < wanted.length; i++) {
    const near = Math.abs(actual[i] - wanted[i]) <= within * (1 + Math.abs(wanted[i]));
    assert.ok(near, `entry ${i} is ${actual[i]}, not ${wanted[i]}`);
  }
}
