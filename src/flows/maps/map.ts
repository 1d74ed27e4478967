import type { tf } from "../../engine/tf.ts";

/**
 * A rising function of one number, applied to each entry of a batch with parameters of the entry's
 * own. `theta` is rows by `size × columns`: the first parameter of every column, then the second,
 * and so on. All-zero parameters give the identity.
 */
export interface MonotoneMap {
  /** The parameters that one entry takes. */
  readonly size: number;
  /** The mapped entries, and the logarithm of the slope at each. */
  forward(x: tf.Tensor2D, theta: tf.Tensor2D): { y: tf.Tensor2D; logSlope: tf.Tensor2D };
  inverse(y: tf.Tensor2D, theta: tf.Tensor2D): tf.Tensor2D;
}
