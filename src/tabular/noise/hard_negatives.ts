/**
 * Hard negatives, which the paper does not have. Independent noise is easy to spot, so a network that
 * sees nothing else accepts any smooth row. These copies look like real rows, and tighten its boundary.
 *
 * @module
 */
import { zigguratNormal } from "../../engine/ziggurat.ts";
import { type Matrix, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import type { Field } from "../../encode/encoded.ts";

/**
 * Noise with the batch's own correlations: for each row, the sum of two differences between random
 * rows, each times a normal number of deviation `level`.
 */
export function drawShifts(
  { rows, columns, values }: Matrix,
  inputs: Uint32Array,
  level: number,
  random: Random,
): Matrix {
  const change = zeros(rows, columns);
  for (let row = 0; row < rows; row++) {
    for (let pair = 0; pair < 2; pair++) {
      const from = random.integer(rows) * columns;
      const to = random.integer(rows) * columns;
      const size = level * zigguratNormal(random);
      for (let i = 0; i < inputs.length; i++) {
        const input = inputs[i];
        change.values[row * columns + input] += size * (values[to + input] - values[from + input]);
      }
    }
  }
  return change;
}

/**
 * The change that gives a share `ratio` of each row's fields, and at least one, the value of another
 * row in the batch. A swapped value is ordinary in itself, and shows only against its row.
 */
export function drawSwaps(
  batch: Matrix,
  fields: readonly Field[],
  ratio: number,
  random: Random,
): Matrix {
  const { rows, columns, values } = batch;
  const change = zeros(rows, columns);
  const count = Math.max(1, Math.round(ratio * fields.length));
  for (let row = 0; row < rows; row++) {
    for (let i = 0; i < count; i++) {
      const { start, width } = random.pick(fields);
      const donor = random.integer(rows);
      for (let input = start; input < start + width; input++) {
        const at = row * columns + input;
        change.values[at] = values[donor * columns + input] - values[at];
      }
    }
  }
  return change;
}

/** Noise in one input of each row, which teaches that one extreme cell does not make the others wrong. */
export function drawSpikes(
  { rows, columns }: Matrix,
  inputs: Uint32Array,
  level: number,
  random: Random,
): Matrix {
  const change = zeros(rows, columns);
  for (let row = 0; row < rows; row++) {
    change.values[row * columns + random.pick(inputs)] = level * zigguratNormal(random);
  }
  return change;
}
