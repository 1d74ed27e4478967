/**
 * Operations that a device may run as one kernel. Each is defined here by a plain composition, which
 * serves every other device and is what the kernel is tested against.
 */
import { tf } from "./tfjs_core.js";

/** The activations that a dense kernel applies itself. `leakyRelu` has slope 0.2 below zero. */
export type FusedActivation = "linear" | "relu" | "leakyRelu" | "tanh";

/** The slope below zero of each activation that is the identity above it. */
export const SLOPES = { linear: 1, relu: 0, leakyRelu: 0.2 };

/** Whether the device in use has a kernel of this name. */
export function hasKernel(name: string): boolean {
  return tf.getKernel(name, tf.getBackend()) !== undefined;
}

function fused<Input extends string, Attributes extends object | void = void>(
  name: string,
  plain: (inputs: Record<Input, tf.Tensor>, attributes: Attributes) => tf.Tensor,
): typeof plain {
  return (inputs, attributes) =>
    hasKernel(name)
      ? tf.engine().runKernel(name, inputs, attributes as tf.NamedAttrMap) as tf.Tensor
      : plain(inputs, attributes);
}

/** `activation(x · weight + bias)` over the last axis of `x`. */
export const denseLayer = fused<"x" | "weight" | "bias", { activation: FusedActivation }>(
  "Dense",
  ({ x, weight, bias }, { activation }) => {
    const sum = tf.add(tf.matMul(asRows(x), weight), bias);
    const y = activation === "leakyRelu"
      ? tf.leakyRelu(sum, SLOPES.leakyRelu)
      : activation === "linear"
      ? sum
      : tf[activation](sum);
    return x.rank === 2 ? y : tf.reshape(y, x.shape.with(-1, bias.size));
  },
);

/** The gradient before a leaky ReLU, from the gradient after it and its output. */
export const leakyReluBack = fused<"dy" | "y", { slope: number }>(
  "LeakyReluBack",
  ({ dy, y }, { slope }) => tf.mul(dy, tf.step(y, slope)),
);

/** The gradient before a tanh, from the gradient after it and its output. */
export const tanhBack = fused<"dy" | "y">(
  "TanhBack",
  ({ dy, y }) => tf.mul(dy, tf.sub(1, tf.square(y))),
);

/** The gradient before a sigmoid, from the gradient after it and its output. */
export const sigmoidBack = fused<"dy" | "y">(
  "SigmoidBack",
  ({ dy, y }) => tf.mul(dy, tf.mul(y, tf.sub(1, y))),
);

/** A tensor as a matrix whose columns are its last axis. */
export function asRows(x: tf.Tensor): tf.Tensor {
  if (x.rank === 2) return x;
  return tf.reshape(x, [tf.util.sizeFromShape(x.shape.slice(0, -1)), x.shape[x.rank - 1]]);
}
