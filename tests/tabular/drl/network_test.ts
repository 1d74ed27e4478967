import assert from "node:assert/strict";
import * as fc from "fast-check";
import { evaluate } from "../../../src/engine/evaluate.ts";
import { fillNormal } from "../../../src/engine/random.ts";
import { tf } from "../../../src/engine/tf.ts";
import { toTensor } from "../../../src/engine/weights.ts";
import { type Matrix, rowOf } from "../../../src/stats/matrix.ts";
import { Random } from "../../../src/stats/random.ts";
import { dot, mean, range, sum } from "../../../src/stats/summary.ts";
import { orthonormalBasis } from "../../../src/tabular/drl/basis.ts";
import {
  alignmentLoss,
  decompose,
  initNetwork,
  separationLoss,
  totalLoss,
} from "../../../src/tabular/drl/network.ts";
import { resolveOptions } from "../../../src/detector/options.ts";
import { mlp } from "../../../src/engine/layers.ts";
import type { Weights } from "../../../src/engine/weights.ts";
import { rescale } from "../../../src/stats/scaling.ts";
import { drl } from "../../../src/tabular/drl/drl.ts";
import { assertClose } from "../../engine/support/compare.ts";
import { encoded, numberFrame } from "../../support/two_oddities.ts";
import { assertGradients } from "../../support/gradients.ts";

const cosine = (a: Float32Array, b: Float32Array) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b));

function gaussian(rows: number, columns: number, seed: number): Matrix {
  return { rows, columns, values: fillNormal(new Float32Array(rows * columns), new Random(seed)) };
}

async function valueOf(loss: (...x: tf.Tensor2D[]) => tf.Scalar, ...inputs: Matrix[]) {
  const [result] = await evaluate({}, inputs, (_, chunk) => [tf.reshape(loss(...chunk), [1])]);
  return result.values[0];
}

Deno.test("the basis is orthonormal", async () => {
  await fc.assert(
    fc.property(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 1, max: 40 }), (count, more) => {
      const basis = orthonormalBasis(count, count + more, new Random(more));
      for (let i = 0; i < count; i++) {
        for (let j = 0; j <= i; j++) {
          assert.ok(Math.abs(dot(rowOf(basis, i), rowOf(basis, j)) - Number(i === j)) < 1e-5);
        }
      }
    }),
    { seed: 1 },
  );
});

Deno.test("the separation loss is the mean cosine over all pairs of different rows", async () => {
  const mixture = gaussian(9, 4, 1);
  mixture.values.set(mixture.values.map(Math.abs));
  const cosines = [];
  for (let i = 0; i < mixture.rows; i++) {
    for (let j = 0; j < i; j++) cosines.push(cosine(rowOf(mixture, i), rowOf(mixture, j)));
  }
  assert.ok(Math.abs(await valueOf(separationLoss, mixture) - mean(cosines)) < 1e-5);
});

Deno.test("the alignment loss is the mean cosine distance, and 1 for a row of zeros", async () => {
  const [x, rebuilt] = [gaussian(3, 5, 2), gaussian(3, 5, 3)];
  rowOf(x, 2).fill(0);
  const distances = [0, 1].map((row) => 1 - cosine(rowOf(x, row), rowOf(rebuilt, row)));
  assert.ok(Math.abs(await valueOf(alignmentLoss, x, rebuilt) - mean([...distances, 1])) < 1e-5);
});

Deno.test("the residual is the representation less a convex mixture of the basis", async () => {
  const random = new Random(4);
  const basis = orthonormalBasis(3, 8, random);
  const weights = {
    ...initNetwork(5, 8, 3, random),
    basis: { shape: [3, 8], values: basis.values },
  };
  const [features, mixture, residual] = await evaluate(
    weights,
    [gaussian(1, 5, 5)],
    (params, [x]) => {
      const { features, mixture, residual } = decompose(params, x);
      return [features, mixture, residual];
    },
  );
  assert.ok(Math.abs(sum(mixture.values) - 1) < 1e-6);
  const explained = features.values.map((value, i) => value - residual.values[i]);
  mixture.values.forEach((weight, k) => {
    assert.ok(weight > 0 && Math.abs(dot(explained, rowOf(basis, k)) - weight) < 1e-5);
  });
});

Deno.test("the gradient of the whole loss reaches all three learners and matches differences", async () => {
  const random = new Random(6);
  const [x, basis] = [gaussian(6, 4, 7), orthonormalBasis(3, 8, random)];
  await assertGradients(
    initNetwork(4, 8, 3, random),
    (params) =>
      totalLoss({ ...params, basis: toTensor(basis) }, toTensor(x), {
        separation: 1,
        alignment: 1,
      }),
  );
});

/** The three losses of some rows, summed in plain loops from the network's outputs. */
async function lossesOf(weights: Weights, x: Matrix) {
  const [mixture, residual, rebuilt] = await evaluate(weights, [x], (params, [x]) => {
    const { features, mixture, residual } = decompose(params, x);
    return [mixture, residual, mlp(params, "aligner", features, "linear")];
  });
  const rows = [...range(x.rows)];
  const pairs = rows.flatMap((i) => rows.slice(0, i).map((j) => [i, j]));
  const squares = rows.map((row) => dot(rowOf(residual, row), rowOf(residual, row)));
  return {
    squares,
    separation: mean(pairs.map(([i, j]) => cosine(rowOf(mixture, i), rowOf(mixture, j)))),
    alignment: mean(rows.map((row) => 1 - cosine(rowOf(x, row), rowOf(rebuilt, row)))),
  };
}

const data = encoded(numberFrame(24, 4, (row, column) => Math.sin(row * (column + 1))));

async function fitted(given, onProgress?) {
  const values = resolveOptions("drl", drl.options, { width: 16, ...given });
  const state = await drl.fit(data, values, { seed: 0, clean: true, onProgress });
  return { state, ...await lossesOf(state.weights, rescale(state.scaling, data.inputs)) };
}

Deno.test("a fit minimises the squared residual plus the two weighted losses", async () => {
  // All rows fit in one batch, and at rate 0 the weights stay those that the loss was taken at.
  const losses: number[] = [];
  const given = { steps: 1, rate: 0, separation: 2, alignment: 5 };
  const { squares, separation, alignment } = await fitted(given, ({ loss }) => losses.push(loss));
  assertClose(losses, [mean(squares) + 2 * separation + 5 * alignment]);
});

Deno.test("each further loss falls when it is switched on", async () => {
  const off = { steps: 60, rate: 0.02, separation: 0, alignment: 0 };
  const plain = await fitted(off);
  assert.ok((await fitted({ ...off, separation: 5 })).separation < 0.7 * plain.separation);
  assert.ok((await fitted({ ...off, alignment: 5 })).alignment < 0.2 * plain.alignment);
});

Deno.test("the score is the residual's length, under a basis that training leaves fixed", async () => {
  const { state, squares } = await fitted({ steps: 5 });
  assertClose((await drl.score(state, data)).scores, squares.map(Math.sqrt));
  assert.deepEqual(state.weights.basis.values, orthonormalBasis(5, 16, new Random(0)).values);
});
