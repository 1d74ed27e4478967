import assert from "node:assert/strict";
import * as fc from "fast-check";
import { evaluate } from "../../src/engine/evaluate.ts";
import { tf } from "../../src/engine/tf.ts";
import { type Params, toTensor } from "../../src/engine/weights.ts";
import { composedSpline, spline } from "../../src/flows/maps/spline.ts";
import { fusedSpline } from "../../src/flows/maps/spline_cpu.ts";
import { Random } from "../../src/stats/random.ts";
import { assertGradients, gradientsOf } from "../support/gradients.ts";
import { assertClose, drawRows, gaussian } from "./support.ts";

const SHAPE = { bins: 5, bound: 3 };
const SIZE = 3 * SHAPE.bins - 1;

for (const form of [fusedSpline, composedSpline]) {
  Deno.test(`${form.name} follows the published formula in a case worked by hand`, async () => {
    // Two bins on [−1, 1], split at 0 and raised to 0.49, with slope 1 at all three knots.
    const theta = drawRows(2, () => [0, 0, Math.log(3), 0, 0]);
    const x = drawRows(2, (row) => [[-0.5, 7][row]]);
    const [y, logSlope] = await evaluate({}, [x, theta], (_, [x, theta]) => {
      const { y, logSlope } = form({ bins: 2, bound: 1 }, x, theta);
      return [y, logSlope];
    });
    const s = 1.49;
    assertClose(y.values, [-1 + s / 2, 7], 1e-5);
    assertClose(logSlope.values, [Math.log(2 * s * s / (1 + s)), 0], 1e-5);
  });
}

Deno.test("the spline's inverse undoes it, inside its range and outside", async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(), fc.integer({ min: 2, max: 12 }), async (seed, bins) => {
      const random = new Random(seed);
      const map = spline({ bins, bound: 3 });
      const x = gaussian(20, 3, random, 2.5);
      const theta = gaussian(20, 3 * map.size, random, 0.6);
      const [back] = await evaluate({}, [x, theta], (_, [x, theta]) => [
        map.inverse(map.forward(x, theta).y, theta),
      ]);
      assertClose(back.values, x.values, 1e-3);
    }),
    { seed: 1, numRuns: 20 },
  );
});

Deno.test("the fused spline has the values and the gradients of the composed one", async () => {
  const random = new Random(2);
  const weights = {
    x: { shape: [12, 3], values: gaussian(12, 3, random, 2).values },
    theta: { shape: [12, 3 * SIZE], values: gaussian(12, 3 * SIZE, random).values },
  };
  const mix = gaussian(24, 3, random);
  const lossBy = (form: typeof fusedSpline) => ({ x, theta }: Params) => {
    const { y, logSlope } = form(SHAPE, x as tf.Tensor2D, theta as tf.Tensor2D);
    return tf.sum(tf.mul(tf.sin(tf.concat([y, logSlope])), toTensor(mix)));
  };
  const fused = await gradientsOf(weights, lossBy(fusedSpline));
  const composed = await gradientsOf(weights, lossBy(composedSpline));
  assert.ok(weights.x.values.some((x) => Math.abs(x) > SHAPE.bound));
  assertClose(fused.x.values, composed.x.values, 1e-3);
  assertClose(fused.theta.values, composed.theta.values, 1e-3);
  await assertGradients(weights, lossBy(fusedSpline), { step: 2e-3, probes: 30 });
});
