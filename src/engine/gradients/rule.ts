import { tf } from "../tfjs_core.js";

/** The gradient with respect to each float input, by name, computed only if it is needed. */
export type Backward = Record<string, () => tf.Tensor>;

/** How to differentiate one kernel. */
export interface Rule {
  /** The inputs that `back` needs, by name. */
  readonly inputs?: string[];
  /** Whether it needs every one of a list of inputs. */
  readonly allInputs?: boolean;
  /** Whether it needs the output, which then follows the inputs. */
  readonly output?: boolean;
  readonly back: (dy: tf.Tensor, saved: tf.Tensor[], attributes: never) => Backward;
}

/** Sums a gradient over the axes along which its input, of this shape, was broadcast. */
export function unbroadcast(gradient: tf.Tensor, shape: number[]): tf.Tensor {
  const axes = tf.broadcast_util.getReductionAxes(shape, gradient.shape);
  if (axes.length === 0) return shaped(gradient, shape);
  return shaped(tf.sum(gradient, axes, gradient.rank === shape.length), shape);
}

/** `x` in the given shape, at no cost if it has it already. */
export function shaped(x: tf.Tensor, shape: number[]): tf.Tensor {
  return tf.util.arraysEqual(x.shape, shape) ? x : tf.reshape(x, shape);
}

/** 1 where a condition holds, and 0 elsewhere. */
export function indicator(condition: tf.Tensor): tf.Tensor {
  return tf.cast(condition, "float32");
}
