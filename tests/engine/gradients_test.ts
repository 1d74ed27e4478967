import assert from "node:assert/strict";
import { tf } from "../../src/engine/tf.ts";
import { assertGradients, gradientsOf } from "../support/gradients.ts";
import { CASES } from "./support/cases.ts";
import { normal } from "./support/compare.ts";

Deno.test("gradients match finite differences", async (t) => {
  for (const { name, weights, loss } of CASES) {
    await t.step(name, () => assertGradients(weights, loss, { probes: 24, tolerance: 5e-3 }));
  }
  assert.equal(tf.memory().numTensors, 0);
});

Deno.test("tied maxima share their gradient", async () => {
  const x = { shape: [3], values: Float32Array.of(2, 1, 2) };
  assert.deepEqual([...(await gradientsOf({ x }, ({ x }) => tf.max(x))).x.values], [0.5, 0, 0.5]);
});

Deno.test("the checker catches a gradient that is 5% off", async () => {
  const wrong = tf.customGrad((x) => ({
    value: tf.sum(x as tf.Tensor),
    gradFunc: () => tf.fill([4], 1.05),
  }));
  await assert.rejects(
    assertGradients({ x: normal([4]) }, ({ x }) => wrong(x)),
    /differences give/,
  );
});
