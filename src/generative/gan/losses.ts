/**
 * The losses of adversarial training, on a discriminator's outputs for real and generated rows.
 *
 * @module
 */
import { tf } from "../../engine/tf.ts";

/** −log D(real) − log(1 − D(fake)), where D is the sigmoid of the given logits. */
export function discriminatorLoss(real: tf.Tensor, fake: tf.Tensor): tf.Scalar {
  return tf.add(tf.mean(tf.softplus(tf.neg(real))), tf.mean(tf.softplus(fake)));
}

/** −log D(fake): the generator's loss in the form whose gradient does not vanish when it is losing. */
export function foolingLoss(fake: tf.Tensor): tf.Scalar {
  return tf.mean(tf.softplus(tf.neg(fake)));
}

/** The least-squares GAN's loss for outputs that should equal `target`: 1 for real, 0 for fake. */
export function leastSquaresLoss(outputs: tf.Tensor, target: 0 | 1): tf.Scalar {
  return tf.mean(tf.squaredDifference(outputs, target));
}
