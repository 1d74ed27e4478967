import { tf } from "../../engine/tf.ts";
import { columns, type Layer } from "../layer.ts";
import type { Pass } from "../network.ts";

/**
 * A fixed linear layer that takes a Gaussian fitted to the rows to the standard one, so that the
 * layers after it start from that Gaussian and learn only what it misses. `fitWhitening` makes its
 * arrays. With `v = (x − centre) ⊙ scale`, and principal axes `U` of those standardised rows:
 *
 *     z = v + (v U ⊙ (gain − 1)) Uᵀ
 *
 * This is the whitening that moves rows least, so each latent column still stands for its input.
 */
export function whitening(width: number): Layer {
  const sources = columns(width);
  return {
    networks: [],
    forward(pass, x) {
      const { centre, scale, axes, gain } = arrays(pass);
      const z = stretch(tf.mul(tf.sub(x, centre), scale), axes, gain);
      const logScale = tf.add(tf.log(scale), tf.div(tf.sum(tf.log(gain)), width));
      const values = tf.tile(tf.reshape<tf.Rank.R2>(logScale, [1, width]), [x.shape[0], 1]);
      return { z, sources, terms: [{ kind: "volume", values, inputs: sources }] };
    },
    inverse(pass, z) {
      const { centre, scale, axes, gain } = arrays(pass);
      return tf.add(tf.div(stretch(z, axes, tf.div(1, gain)), scale), centre);
    },
  };
}

/** Each input's part of the squared Mahalanobis distance under that Gaussian: `xᵢ (Σ⁻¹x)ᵢ`. */
export function distanceParts(pass: Pass, x: tf.Tensor2D): tf.Tensor2D {
  const { centre, scale, axes, gain } = arrays(pass);
  const v = tf.mul<tf.Tensor2D>(tf.sub(x, centre), scale);
  return tf.mul(v, stretch(v, axes, tf.square(gain)));
}

function arrays({ params }: Pass): Record<"centre" | "scale" | "axes" | "gain", tf.Tensor> {
  const [centre, scale, axes, gain] = ["centre", "scale", "axes", "gain"]
    .map((name) => params[`whitening/${name}`]);
  return { centre, scale, axes, gain };
}

/** Multiplies rows by `gain` along orthonormal `axes`, and leaves the other directions alone. */
function stretch(x: tf.Tensor2D, axes: tf.Tensor, gain: tf.Tensor): tf.Tensor2D {
  return tf.add(x, tf.matMul(tf.mul(tf.matMul(x, axes), tf.sub(gain, 1)), axes, false, true));
}
