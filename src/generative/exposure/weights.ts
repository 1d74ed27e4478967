/**
 * How far to trust what is learnt from suspects, after "Iterative Deployment Exposure for
 * Unsupervised Out-of-Distribution Detection".
 *
 * @module
 */
import { multiply } from "../../engine/multiply.ts";
import { type Matrix, rowOf } from "../../stats/matrix.ts";
import { fitScaling, rescale } from "../../stats/scaling.ts";
import { dot, mean, range } from "../../stats/summary.ts";

/** The paper's γ. */
const GAMMA = 3;
/** The suspects from which the classifier has taken over: 1 / β in eq. 3. */
const HANDOVER = 300;

/**
 * U of eq. 7: the variance of the rows' covariance under the bootstrap, per entry. This is its limit
 * for many resamples, to first order: (mean ‖x‖⁴ − ‖Σ‖²) / (n·d²) for centred rows x.
 */
export async function bootstrapUncertainty(rows: Matrix): Promise<number> {
  const centred = rescale(fitScaling(rows, () => 1), rows);
  // Both products have the same norm, and one of them is the smaller.
  const shape = rows.rows < rows.columns ? { transposeB: true } : { transposeA: true };
  const { values } = await multiply(centred, centred, shape);
  const fourthPowers = Array.from(
    range(rows.rows),
    (row) => dot(rowOf(centred, row), rowOf(centred, row)) ** 2,
  );
  const spread = mean(fourthPowers) - dot(values, values) / rows.rows ** 2;
  return Math.max(0, spread) / rows.rows / rows.columns ** 2;
}

/** λ of eq. 8, the weight of the distance to the suspects: min(1, γ·U(normal) / U(suspects)). */
export async function suspectPull(normal: Matrix, suspects: Matrix): Promise<number> {
  const [inside, outside] = [
    await bootstrapUncertainty(normal),
    await bootstrapUncertainty(suspects),
  ];
  return GAMMA * inside < outside ? GAMMA * inside / outside : 1;
}

/** α of eq. 3: the classifier's share of what is learnt from so many suspects. */
export function classifierShare(suspects: number): number {
  return Math.min(1, suspects / HANDOVER);
}
