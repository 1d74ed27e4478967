import { sum } from "./summary.ts";

/** The least shift that the GLRT counts as evidence, in standard deviations. */
const EPSILON = 0.25;

/**
 * One score's term in the generalised likelihood-ratio test of N(0, I) against a shift of at least
 * ε in every score. `z` is standard normal for normal rows, and higher is odder. A high score
 * counts quadratically and a low one only linearly, so one high score outweighs several low ones.
 */
export function glrtTerm(z: number): number {
  return z >= EPSILON ? z * z / 2 : EPSILON * z - EPSILON * EPSILON / 2;
}

/** The inverse of {@link glrtTerm}. */
export function glrtShift(term: number): number {
  return term >= glrtTerm(EPSILON) ? Math.sqrt(2 * term) : term / EPSILON + EPSILON / 2;
}

/** Fisher's statistic, X² = −2 Σ ln p, from the logarithms of the p-values. */
export function fisherStatistic(logPs: ArrayLike<number>): number {
  return -2 * sum(logPs);
}

/** The logarithm of Simes's p-value, min K·p₍ᵢ₎/i, from the logarithms of the K p-values. */
export function logSimes(logPs: ArrayLike<number>): number {
  const ascending = Float64Array.from(logPs).sort();
  return Math.min(...ascending.map((logP, i) => logP + Math.log(ascending.length / (i + 1))));
}
