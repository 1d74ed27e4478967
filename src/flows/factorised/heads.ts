import { tf } from "../../engine/tf.ts";
import { normalQuantile } from "../../stats/special.ts";
import { columns, logNormal } from "../layer.ts";
import { affine } from "../maps/affine.ts";
import type { MonotoneMap } from "../maps/map.ts";
import type { Head, Layout } from "./layout.ts";

/** A family of densities of one number. `theta` is laid out as for a {@link MonotoneMap}. */
export interface NumberDensity {
  /** The parameters that one entry takes. All zeros give about a standard normal. */
  readonly size: number;
  logDensity(x: tf.Tensor2D, theta: tf.Tensor2D): tf.Tensor2D;
}

const STANDARD_NORMAL: NumberDensity = { size: 0, logDensity: logNormal };

/** The density of a number that `map` takes to one with the density `base`. */
export function mapped(map: MonotoneMap, base: NumberDensity = STANDARD_NORMAL): NumberDensity {
  return {
    size: map.size + base.size,
    logDensity(x, theta) {
      const sizes = [map.size, base.size].map((size) => size * x.shape[1]);
      const [own, rest] = base.size > 0 ? tf.split<tf.Tensor2D>(theta, sizes, 1) : [theta];
      const { y, logSlope } = map.forward(x, own);
      return tf.add(base.logDensity(y, rest), logSlope);
    },
  };
}

/**
 * A mixture of Gaussians. Its parameters are the components' logits, shifts and log-scales. The
 * means start at evenly spaced normal quantiles, since components that start alike stay alike.
 */
export function mixture(components: number): NumberDensity {
  const starts = columns(components).map((i) => normalQuantile((i + 0.5) / components));
  return {
    size: components * (1 + affine.size),
    logDensity(x, theta) {
      const [rows, count] = x.shape;
      const width = components * count;
      const byComponent = (flat: tf.Tensor): tf.Tensor =>
        tf.reshape(flat, [rows, components, count]);
      const [logits, own] = tf.split<tf.Tensor2D>(theta, [width, affine.size * width], 1);
      const centred = tf.sub(tf.expandDims(x, 1), tf.tensor(starts, [components, 1]));
      const { y, logSlope } = affine.forward(tf.reshape(centred, [rows, width]), own);
      const joint = tf.addN([logits, logNormal(y), logSlope]);
      return tf.sub(logSumExp(byComponent(joint)), logSumExp(byComponent(logits)));
    },
  };
}

/**
 * The inputs as networks read them: kept within their training range. A network that extrapolated
 * from one wild cell would make every cell that depends on it look wilder still.
 */
export function withinRange({ lows, highs }: Layout, inputs: tf.Tensor2D): tf.Tensor2D {
  return tf.minimum(tf.maximum(inputs, tf.tensor1d(lows)), tf.tensor1d(highs));
}

/** The network outputs that each of a head's targets takes. */
export function headSize({ classes }: Head, density: NumberDensity): number {
  return classes || density.size;
}

/**
 * Rows by targets: the log-likelihood of each, given one `theta` for each head. A missing number's
 * value has none, and gets 0. `inputs` and `codes` are as `layoutRows` gives them.
 */
export function logLikelihoods(
  { heads, fieldStarts }: Layout,
  density: NumberDensity,
  thetas: readonly tf.Tensor2D[],
  [inputs, codes]: readonly tf.Tensor2D[],
): tf.Tensor2D {
  const codesByHead = tf.split<tf.Tensor2D>(codes, heads.map(({ fields }) => fields.length), 1);
  const parts = heads.map((head, i) => {
    if (head.classes > 0) return logSoftmaxAt(logitsOf(head, thetas[i]), codesByHead[i]);
    const values = tf.gather(inputs, head.fields.map((field) => fieldStarts[field]), 1);
    return tf.mul<tf.Tensor2D>(density.logDensity(values, thetas[i]), codesByHead[i]);
  });
  return tf.concat(parts, 1);
}

/** Rows by classes by targets: the logits of a head of categories. */
export function logitsOf({ classes, fields, logPriors }: Head, theta: tf.Tensor2D): tf.Tensor3D {
  const shape = [classes, fields.length];
  return tf.add(tf.reshape(theta, [-1, ...shape]), tf.tensor(logPriors, shape));
}

function logSoftmaxAt(logits: tf.Tensor3D, codes: tf.Tensor2D): tf.Tensor2D {
  const classes = tf.reshape(tf.range(0, logits.shape[1]), [-1, 1]);
  const chosen = tf.cast(tf.equal(tf.expandDims(codes, 1), classes), "float32");
  return tf.sub(tf.sum(tf.mul(logits, chosen), 1), logSumExp(logits));
}

/** Over the second of three axes. Its gradient is the softmax, which saves that of the maximum. */
function logSumExp(logs: tf.Tensor): tf.Tensor {
  return tf.customGrad((input, save) => {
    const x = input as tf.Tensor;
    const largest = tf.max(x, 1, true);
    const powers = tf.exp(tf.sub(x, largest));
    const total = tf.sum(powers, 1, true);
    (save as tf.GradSaveFunc)([powers, total]);
    return {
      value: tf.squeeze(tf.add(tf.log(total), largest), [1]),
      gradFunc: (dy: tf.Tensor, [powers, total]: tf.Tensor[]) =>
        tf.mul(powers, tf.div(tf.expandDims(dy, 1), total)),
    };
  })(logs);
}
