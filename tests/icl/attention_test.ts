import assert from "node:assert/strict";
import { ready } from "../../src/engine/device.ts";
import { tf } from "../../src/engine/tf.ts";
import { classAttention, unitAttention } from "../../src/icl/network/attention.ts";
import { batchOf } from "../../src/icl/network/batch.ts";
import { UNITS } from "../../src/icl/network/child.ts";
import { FEATURES } from "../../src/icl/network/features.ts";
import { zeros } from "../../src/stats/matrix.ts";

await ready();

/** Four support rows, two of each class. Attention does not read their cells. */
const SUPPORT = { cells: zeros(4, FEATURES), labels: Uint8Array.of(0, 0, 1, 1) };

/** The weights that `attend` gives, by unit or class and then by row, in whole percent. */
function percentages(attend, input) {
  return tf.tidy(() => {
    const { own, rivals } = attend(batchOf([SUPPORT], 2), tf.tensor([input]));
    const rounded = (weights) =>
      weights.arraySync()[0].map((rows) => rows.map((weight) => Math.round(100 * weight)));
    return { own: rounded(own), rivals: rounded(rivals) };
  });
}

Deno.test("a class attends to the rows on either side that the logits get most wrong", () => {
  // The chance of class 0 in each row: rows 0 and 2 are classified well, and rows 1 and 3 badly.
  const chances = [0.91, 0.11, 0.19, 0.79];
  const logits = [chances, chances.map((chance) => 1 - chance)].map((row) => row.map(Math.log));
  // Each weight is the chance of the wrong class plus 0.01, as a share of its side's total.
  assert.deepEqual(percentages(classAttention, logits), {
    own: [[10, 90, 0, 0], [0, 0, 20, 80]],
    rivals: [[0, 0, 20, 80], [10, 90, 0, 0]],
  });
});

Deno.test("a unit attends to the rows of its class that it is nearest to, and to the nearest rivals", () => {
  // The first unit of class 0 is near rows 0 and 3, and its second near rows 1 and 2.
  const distances = Array.from({ length: 2 * UNITS }, () => [50, 50, 50, 50]);
  distances[0] = [1, 50, 2, 1];
  distances[1] = [50, 1, 1, 3];
  const { own, rivals } = percentages(unitAttention, distances);
  assert.deepEqual(own.slice(0, 2), [[99, 1, 0, 0], [1, 99, 0, 0]]);
  // Rivals weigh as the inverse square of their distance.
  assert.deepEqual(rivals.slice(0, 2), [[0, 0, 20, 80], [0, 0, 90, 10]]);
});
