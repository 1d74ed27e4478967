import { tf } from "../../engine/tf.ts";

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

/** One map and then another. The parameters of the first come first. */
export function chain(first: MonotoneMap, second: MonotoneMap): MonotoneMap {
  const split = (x: tf.Tensor2D, theta: tf.Tensor2D): tf.Tensor2D[] =>
    tf.split(theta, [first.size, second.size].map((size) => size * x.shape[1]), 1);
  return {
    size: first.size + second.size,
    forward(x, theta) {
      const [own, rest] = split(x, theta);
      const inner = first.forward(x, own);
      const { y, logSlope } = second.forward(inner.y, rest);
      return { y, logSlope: tf.add(inner.logSlope, logSlope) };
    },
    inverse(y, theta) {
      const [own, rest] = split(y, theta);
      return first.inverse(second.inverse(y, rest), own);
    },
  };
}
