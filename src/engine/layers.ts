import type { Random } from "../stats/random.ts";
import { type Activation, denseLayer } from "./fused.ts";
import { fillUniform } from "./random.ts";
import { tf } from "./tf.ts";
import type { Params, Weight, Weights } from "./weights.ts";

export type { Activation };

/** `activation(x · weight + bias)` over the last axis of `x`; `weight` is inputs by outputs. */
export function dense<T extends tf.Tensor>(
  x: T,
  weight: tf.Tensor,
  bias: tf.Tensor,
  activation: Activation,
): T {
  return denseLayer({ x, weight, bias }, { activation }) as T;
}

/** The mean of `(a - b)²` over two tensors of one shape. */
export function squaredError(a: tf.Tensor, b: tf.Tensor): tf.Scalar {
  return tf.mean(tf.squaredDifference(a, b));
}

/**
 * The first weights of a perceptron with the given layer sizes, inputs first, under the keys
 * `name/0/weight`, `name/0/bias` and so on. They are uniform within `±1 / √inputs`, as in PyTorch;
 * `gain` widens that range, and `lastScale` the last layer's again: 0 starts the network at zero.
 */
export function initMlp(
  name: string,
  sizes: readonly number[],
  random: Random,
  { gain = 1, lastScale = 1 }: { readonly gain?: number; readonly lastScale?: number } = {},
): Weights {
  const weights: Record<string, Weight> = {};
  for (let layer = 0; layer < sizes.length - 1; layer++) {
    const [inputs, outputs] = sizes.slice(layer);
    const scale = gain * (layer === sizes.length - 2 ? lastScale : 1);
    const bound = scale / Math.sqrt(Math.max(inputs, 1));
    const draw = (...shape: number[]): Weight => {
      const values = new Float32Array(tf.util.sizeFromShape(shape));
      return { shape, values: fillUniform(values, random, -bound, bound) };
    };
    weights[`${name}/${layer}/weight`] = draw(inputs, outputs);
    weights[`${name}/${layer}/bias`] = draw(outputs);
  }
  return weights;
}

/** Runs the perceptron that {@link initMlp} made under `name`. Its last layer is linear. */
export function mlp<T extends tf.Tensor>(
  params: Params,
  name: string,
  x: T,
  activation: Activation,
): T {
  let y = x;
  for (let layer = 0, last = false; !last; layer++) {
    last = !(`${name}/${layer + 1}/weight` in params);
    const [weight, bias] = [params[`${name}/${layer}/weight`], params[`${name}/${layer}/bias`]];
    y = dense(y, weight, bias, last ? "linear" : activation);
  }
  return y;
}
