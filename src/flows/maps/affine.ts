import { tf } from "../../engine/tf.ts";
import type { MonotoneMap } from "./map.ts";

/** One layer stretches or shrinks by at most e³, however strange the row that conditions it. */
const MAX_LOG_SCALE = 3;

/** `y = (x − μ) · exp(s)`, with the log-scale `s` softly bounded (Dinh et al. 2017). */
export const affine: MonotoneMap = {
  size: 2,
  forward(x, theta) {
    const { shift, logScale } = unpack(theta);
    return { y: tf.mul(tf.sub(x, shift), tf.exp(logScale)), logSlope: logScale };
  },
  inverse(y, theta) {
    const { shift, logScale } = unpack(theta);
    return tf.add(tf.div(y, tf.exp(logScale)), shift);
  },
};

function unpack(theta: tf.Tensor2D): { shift: tf.Tensor2D; logScale: tf.Tensor2D } {
  const [shift, raw] = tf.split<tf.Tensor2D>(theta, 2, 1);
  return { shift, logScale: tf.mul(tf.tanh(tf.mul(raw, 1 / MAX_LOG_SCALE)), MAX_LOG_SCALE) };
}
