import { tf } from "../../../engine/tf.ts";
import type { Params } from "../../../engine/weights.ts";
import { leastSquaresLoss } from "../losses.ts";
import { generate, infer, meanSquaredDistance, runNetwork } from "../pair.ts";

/** Eq. 12 for D_x and D_z: each should give 1 for what is real, and 0 for what G or H made. */
export function discriminatorsLoss(params: Params, x: tf.Tensor2D, z: tf.Tensor2D): tf.Scalar {
  return tf.addN([
    leastSquaresLoss(runNetwork(params, "rowDiscriminator", x), 1),
    leastSquaresLoss(runNetwork(params, "rowDiscriminator", generate(params, z)), 0),
    leastSquaresLoss(runNetwork(params, "codeDiscriminator", z), 1),
    leastSquaresLoss(runNetwork(params, "codeDiscriminator", infer(params, x)), 0),
  ]);
}

/** Eq. 12 and 13 for G and H: fool both discriminators, and undo each other in both directions. */
export function pairLoss(
  params: Params,
  x: tf.Tensor2D,
  z: tf.Tensor2D,
  { adversarial, cycle }: { readonly adversarial: number; readonly cycle: number },
): tf.Scalar {
  const [row, code] = [generate(params, z), infer(params, x)];
  const fooling = tf.add(
    leastSquaresLoss(runNetwork(params, "rowDiscriminator", row), 1),
    leastSquaresLoss(runNetwork(params, "codeDiscriminator", code), 1),
  );
  const roundtrips = tf.add(
    meanSquaredDistance(x, generate(params, code)),
    meanSquaredDistance(z, infer(params, row)),
  );
  return tf.add(tf.mul(fooling, adversarial), tf.mul(roundtrips, cycle));
}
