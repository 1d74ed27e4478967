import assert from "node:assert/strict";
import { combinedScores, fitCombined } from "../../../src/detector/likelihood/combined.ts";
import {
  fitPrecisions,
  gradientScores,
  type LikelihoodModel,
} from "../../../src/detector/likelihood/gradient_score.ts";
import { tf } from "../../../src/engine/tf.ts";
import { type Matrix, rowOf } from "../../../src/stats/matrix.ts";
import { Random } from "../../../src/stats/random.ts";
import { mean, range, sum } from "../../../src/stats/summary.ts";
import { assertClose, drawRows, gaussian } from "../../flows/support.ts";

/** `log p(x) = −‖x W + b‖² / 2`, where the mask leaves `W = [[1, 0], [0.5, 2]]`. */
const model: LikelihoodModel = {
  weights: {
    weight: { shape: [2, 2], values: Float32Array.of(1, 9, 0.5, 2) },
    mask: { shape: [2, 2], values: Float32Array.of(1, 0, 1, 1) },
    bias: { shape: [2], values: Float32Array.of(0.1, -0.2) },
  },
  logDensity: ({ weight, bias, mask }, [x], dense) =>
    tf.mul(tf.sum(tf.square(dense(x, weight, bias, "linear", mask)), 1), -0.5),
};

/** Each row's squared gradient for the three live weights and the two biases, worked by hand. */
function squaredGradients(rows: Matrix): number[][] {
  return Array.from(range(rows.rows), (row) => {
    const [a, b] = rowOf(rows, row);
    const [u, v] = [a + 0.5 * b + 0.1, 2 * b - 0.2];
    return [a * u, b * u, b * v, u, v].map((gradient) => gradient ** 2);
  });
}

const random = new Random(1);
const [training, heldOut] = [gaussian(400, 2, random), gaussian(999, 2, random)];

Deno.test("the score statistic weighs each row's own gradient by the Fisher information", async () => {
  const squares = squaredGradients(training);
  const information = squares[0].map((_, i) => mean(squares.map((row) => row[i])));
  const rows = gaussian(20, 2, random, 2);
  const { gradientNorms } = await gradientScores(model, await fitPrecisions(model, [training]), [
    rows,
  ]);
  const wanted = squaredGradients(rows)
    .map((row) => Math.sqrt(sum(row.map((square, i) => square / information[i]))));
  assertClose(gradientNorms.map(Math.expm1), wanted, 1e-4);
});

Deno.test("Fisher's statistic averages 4 on normal rows, and goes on rising past them all", async () => {
  const test = await fitCombined(model, [training], [heldOut]);
  const usual = await combinedScores(test, model, [gaussian(2000, 2, random)]);
  assert.ok(Math.abs(mean(usual) - 4) < 0.3, `the mean is ${mean(usual)}`);
  const far = await combinedScores(test, model, [drawRows(4, (row) => [10 ** (row + 1), 0])]);
  assert.ok(far.every((score, row) => score > (far[row - 1] ?? 4 * Math.log(1000))), `${far}`);
});
