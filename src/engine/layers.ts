import type { Random } from "../stats/random.ts";
import { denseLayer, type FusedActivation, SLOPES } from "./fused.ts";
import { fillUniform } from "./random.ts";
import { tf } from "./tf.ts";
import type { Params, Weight, Weights } from "./weights.ts";

/** Activations that take kernels of their own, after the dense layer's. */
const UNFUSED = {
  sigmoid: (x: tf.Tensor): tf.Tensor => tf.sigmoid(x),
  softplus: (x: tf.Tensor): tf.Tensor => tf.softplus(x),
  silu: (x: tf.Tensor): tf.Tensor => tf.mul(x, tf.sigmoid(x)),
};

/** What follows a dense layer. `leakyRelu` has slope 0.2 below zero; `silu` is also called Swish. */
export type Activation = FusedActivation | keyof typeof UNFUSED;

function isFused(activation: Activation): activation is FusedActivation {
  return !(activation in UNFUSED);
}

/** Applies an activation by itself. */
export function activate<T extends tf.Tensor>(x: T, activation: Activation): T {
  if (!isFused(activation)) return UNFUSED[activation](x) as T;
  if (activation === "leakyRelu") return tf.leakyRelu(x, SLOPES.leakyRelu);
  return activation === "linear" ? x : tf[activation](x);
}

/**
 * `activation(x · weight + bias)` over the last axis of `x`; `weight` is inputs by outputs. Where
 * there is a `mask` of the same shape, only the weights that it holds a 1 for take part.
 */
export function dense<T extends tf.Tensor>(
  x: T,
  weight: tf.Tensor,
  bias: tf.Tensor,
  activation: Activation,
  mask?: tf.Tensor,
): T {
  const inputs = { x, weight: mask ? tf.mul(weight, mask) : weight, bias };
  if (isFused(activation)) return denseLayer(inputs, { activation }) as T;
  return activate(denseLayer(inputs, { activation: "linear" }) as T, activation);
}

/** The form of {@link dense}, for code that stands in for it. */
export type Dense<T extends tf.Tensor = tf.Tensor2D> = typeof dense<T>;

/** The mean of `(a - b)²` over two tensors of one shape. */
export function squaredError(a: tf.Tensor, b: tf.Tensor): tf.Scalar {
  return tf.mean(tf.squaredDifference(a, b));
}

/**
 * The initial weights of a perceptron with the given layer sizes, inputs first, under the keys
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

/**
 * The 0/1 masks of a perceptron, under the keys `name/0/mask` and so on. `connects` says whether
 * unit `from` of a layer's inputs feeds unit `to` of its outputs. Train with them `frozen`.
 */
export function mlpMasks(
  name: string,
  sizes: readonly number[],
  connects: (layer: number, from: number, to: number) => boolean,
): Weights {
  const masks: Record<string, Weight> = {};
  for (let layer = 0; layer < sizes.length - 1; layer++) {
    const [inputs, outputs] = sizes.slice(layer);
    const values = new Float32Array(inputs * outputs)
      .map((_, at) => Number(connects(layer, Math.floor(at / outputs), at % outputs)));
    masks[`${name}/${layer}/mask`] = { shape: [inputs, outputs], values };
  }
  return masks;
}

/** The less common choices of {@link mlp}. */
export interface MlpOptions<T extends tf.Tensor> {
  /** The last layer's activation. Default: `linear`. */
  readonly output?: Activation;
  /** Further inputs to every layer, never masked. Their weights are under `name/0/context` etc. */
  readonly context?: T;
  /** Runs in place of each dense layer, in order to observe it. */
  readonly dense?: Dense<T>;
}

/**
 * Runs the perceptron that {@link initMlp} made under `name`, over the last axis of `x`. A layer is
 * masked if `params` holds a mask for it, as {@link mlpMasks} makes them.
 */
export function mlp<T extends tf.Tensor>(
  params: Params,
  name: string,
  x: T,
  activation: Activation,
  { output = "linear", context, dense: runLayer = dense }: MlpOptions<T> = {},
): T {
  let y = x;
  for (let layer = 0, last = false; !last; layer++) {
    last = !(`${name}/${layer + 1}/weight` in params);
    const part = (kind: string): tf.Tensor => params[`${name}/${layer}/${kind}`];
    let [weight, mask]: [tf.Tensor, tf.Tensor?] = [part("weight"), part("mask")];
    if (context) {
      y = tf.concat([y, context], -1);
      weight = tf.concat([weight, part("context")]);
      mask &&= tf.concat([mask, tf.ones(part("context").shape)]);
    }
    y = runLayer(y, weight, part("bias"), last ? output : activation, mask);
  }
  return y;
}
