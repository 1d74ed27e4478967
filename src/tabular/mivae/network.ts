import { maskedDense } from "../../detector/likelihood/gradient_score.ts";
import { tf } from "../../engine/tf.ts";
import type { Params } from "../../engine/weights.ts";

/** Runs the tanh perceptron under `name`. Its masks, if present, keep its zeros from learning. */
export function perceptron(
  params: Params,
  name: string,
  x: tf.Tensor2D,
  output: "tanh" | "linear",
  dense = maskedDense,
): tf.Tensor2D {
  let y = x;
  for (let layer = 0, last = false; !last; layer++) {
    last = !(`${name}/${layer + 1}/weight` in params);
    const part = (kind: string): tf.Tensor => params[`${name}/${layer}/${kind}`];
    y = dense(y, part("weight"), part("bias"), last ? output : "tanh", part("mask"));
  }
  return y;
}

/** The sub-encoders' outputs, side by side. */
export function subEncode(params: Params, x: tf.Tensor2D, dense = maskedDense): tf.Tensor2D {
  return perceptron(params, "encoder", x, "tanh", dense);
}

/** The squared error of each input of `x`, rebuilt from `code`. */
export function squaredErrors(
  params: Params,
  x: tf.Tensor2D,
  code: tf.Tensor2D,
  dense = maskedDense,
): tf.Tensor2D {
  return tf.square(tf.sub(perceptron(params, "decoder", code, "linear", dense), x));
}

/** The sizes of hidden layers that have the given shares of `width`. */
export function layerSizes(shares: readonly number[], width: number): number[] {
  return shares.map((share) => Math.ceil(share * width));
}
