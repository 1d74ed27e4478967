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

export const logNormal = (z: number) => -(z * z + Math.log(2 * Math.PI)) / 2;

/** The affine map of one number, in plain arithmetic. */
export function affineOf(x: number, [shift, raw]: readonly number[]) {
  const logSlope = 3 * Math.tanh(raw / 3);
  return { y: (x - shift) * Math.exp(logSlope), logSlope };
}

/** An unmasked ReLU perceptron on one row, in plain arithmetic. */
export function runMlp(
  weights: Weights,
  name: string,
  row: readonly number[],
  layer = 0,
): number[] {
  const [weight, bias] = ["weight", "bias"].map((part) =>
    weights[`${name}/${layer}/${part}`].values
  );
  const sums = Array.from(
    bias,
    (start, to) =>
      row.reduce((total, x, from) => total + x * weight[from * bias.length + to], start),
  );
  if (!(`${name}/${layer + 1}/weight` in weights)) return sums;
  return runMlp(weights, name, sums.map((value) => Math.max(0, value)), layer + 1);
}

/** A column of labels. */
export function categoryColumn(name: string, cells: readonly string[]) {
  const levels = [...new Set(cells)];
  const codes = Int32Array.from(cells, (cell) => levels.indexOf(cell));
  return { role: "category", name, codes, levels } as const;
}
