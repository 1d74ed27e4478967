import { tf } from "../../engine/tf.ts";
import type { Layer } from "../layer.ts";

/** Reorders the columns: output `i` is input `order[i]`. The volume does not change. */
export function permutation(order: readonly number[]): Layer {
  const undo: number[] = [];
  order.forEach((source, i) => undo[source] = i);
  // The general gradient of a gather is a scattered sum. A permutation's is just its inverse.
  const permute = tf.customGrad((x) => ({
    value: tf.gather(x as tf.Tensor2D, [...order], 1),
    gradFunc: (gradient: tf.Tensor2D) => tf.gather(gradient, undo, 1),
  }));
  return {
    networks: [],
    forward: (_, x) => ({ z: permute(x), sources: order, terms: [] }),
    inverse: (_, z) => tf.gather(z, undo, 1),
  };
}
