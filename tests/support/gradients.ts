import assert from "node:assert/strict";
import { ready } from "../../src/engine/device.ts";
import { tf } from "../../src/engine/tf.ts";
import { type Params, toParams, toWeights, type Weights } from "../../src/engine/weights.ts";
import { Random } from "../../src/stats/random.ts";

type Loss = (params: Params) => tf.Tensor;

/** The value of a scalar loss. */
export async function valueOf(weights: Weights, loss: Loss): Promise<number> {
  await ready();
  const value = tf.tidy(() => loss(toParams(weights)));
  const [number] = await value.data();
  value.dispose();
  return number;
}

/** The gradient of a scalar loss by automatic differentiation. Fails if a weight gets none. */
export async function gradientsOf(weights: Weights, loss: Loss): Promise<Weights> {
  await ready();
  const gradients = tf.tidy(() => {
    const params = toParams(weights);
    const { grads } = tf.engine().gradients(() => loss(params), Object.values(params));
    return Object.fromEntries(
      Object.keys(params).map((name, i) => {
        assert.ok(grads[i], `${name} gets no gradient`);
        return [name, tf.clone(grads[i])];
      }),
    );
  });
  return await toWeights(gradients).finally(() => tf.dispose(gradients));
}

/**
 * Asserts that a scalar loss has the gradient that central differences give, at up to `probes`
 * entries of each weight. The loss must be repeatable: seed any noise inside it. The tolerance is
 * relative to the weight's largest gradient, on top of what float32 rounding allows.
 */
export async function assertGradients(
  weights: Weights,
  loss: Loss,
  { step = 1e-2, tolerance = 1e-2, probes = 6 } = {},
): Promise<void> {
  const gradients = await gradientsOf(weights, loss);
  const rounding = 2 ** -22 * Math.abs(await valueOf(weights, loss));
  const random = new Random(0);
  for (const [name, { shape, values }] of Object.entries(weights)) {
    const largest = gradients[name].values.reduce((most, g) => Math.max(most, Math.abs(g)), 0);
    for (const at of random.sample(values.length, probes)) {
      const moved = (by: number) =>
        valueOf({ ...weights, [name]: { shape, values: values.with(at, values[at] + by) } }, loss);
      const found = gradients[name].values[at];
      const slopes: number[] = [];
      let agrees = false;
      // A wide step can straddle a kink, such as a ReLU's, that a narrower one clears.
      for (let h = step; !agrees && slopes.length < 3; h /= 4) {
        const slope = (await moved(h) - await moved(-h)) / (2 * h);
        agrees = Math.abs(slope - found) <= tolerance * largest + rounding / h;
        slopes.push(slope);
      }
      assert.ok(agrees, `${name}[${at}] has gradient ${found}, but differences give ${slopes}`);
    }
  }
}
