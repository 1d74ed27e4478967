/**
 * The conformal multiple-testing rule of Magesh, Veeravalli, Roy and Jha (2023): K detectors each give a
 * row a p-value, and the row is flagged if any test rejects. It holds under any dependence among them.
 *
 * @module
 */
import { discoveryLevel } from "./fdr.ts";
import { incompleteBeta } from "./special.ts";

/** The slack ε that pays for having only finitely many calibration rows. */
const SLACK = 1;

/** C(K) = (1 + ε) Σ 1/j. */
function correction(detectors: number): number {
  let harmonic = 0;
  for (let j = 1; j <= detectors; j++) harmonic += 1 / j;
  return (1 + SLACK) * harmonic;
}

/** Whether any of one row's p-values rejects, at false-alarm rate `alpha`. */
export function anyRejects(ps: ArrayLike<number>, alpha: number): boolean {
  return discoveryLevel(ps, alpha / correction(ps.length)) >= 0;
}

/** Whether `size` calibration rows keep the rule's rate at `alpha`, with probability 1 − `delta`. */
export function ruleHolds(
  size: number,
  detectors: number,
  alpha: number,
  delta: number,
): boolean {
  for (let j = 1; j <= detectors; j++) {
    const a = Math.floor((size + 1) * alpha * j / (correction(detectors) * detectors));
    if (a === 0) return false;
    const bound = Math.min(1, (1 + SLACK) * a / (size + 1));
    if (incompleteBeta(bound, a, size + 1 - a) < 1 - delta / detectors ** 2) return false;
  }
  return true;
}

/** The fewest calibration rows for which {@link ruleHolds}. */
export function rowsForRule(detectors: number, alpha: number, delta: number): number {
  // The condition first holds where the smallest level admits one more calibration row.
  for (let a = 1;; a++) {
    const size = Math.ceil(a * correction(detectors) * detectors / alpha + 1e-6) - 1;
    if (ruleHolds(size, detectors, alpha, delta)) return size;
  }
}
