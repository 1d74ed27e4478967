import { type Dense, mlp } from "../../engine/layers.ts";
import { tf } from "../../engine/tf.ts";
import type { Params } from "../../engine/weights.ts";

/** The sub-encoders' outputs, side by side. */
export function subEncode(params: Params, x: tf.Tensor2D, dense?: Dense): tf.Tensor2D {
  return mlp(params, "encoder", x, "tanh", { output: "tanh", dense });
}

/** The squared error of each input of `x`, rebuilt from `code`. */
export function squaredErrors(
  params: Params,
  x: tf.Tensor2D,
  code: tf.Tensor2D,
  dense?: Dense,
): tf.Tensor2D {
  return tf.square(tf.sub(mlp(params, "decoder", code, "tanh", { dense }), x));
}

/** The sizes of hidden layers that have the given shares of `width`, joined by `+`. */
export function layerSizes(shares: string, width: number): number[] {
  return shares.split("+").map((share) => Math.ceil(Number(share) * width));
}
