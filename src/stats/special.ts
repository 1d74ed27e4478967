import untyped from "jstat";

/** The part of jStat, which ships no types, that oddrow uses. */
const jStat: {
  ibeta(x: number, a: number, b: number): number;
  lowRegGamma(a: number, x: number): number;
  gammaln(x: number): number;
  erfc(x: number): number;
  normal: { inv(p: number, mean: number, deviation: number): number };
} = untyped;

/** The regularised incomplete beta function: the Beta(a, b) distribution function at `x`. */
export function incompleteBeta(x: number, a: number, b: number): number {
  return jStat.ibeta(x, a, b);
}

/** The regularised lower incomplete gamma function: the Gamma(a) distribution function at `x`. */
export function incompleteGamma(x: number, a: number): number {
  return jStat.lowRegGamma(a, x);
}

/** The logarithm of the gamma function. */
export function logGamma(x: number): number {
  return jStat.gammaln(x);
}

/** The standard normal quantile, Φ⁻¹(p). */
export function normalQuantile(p: number): number {
  return jStat.normal.inv(p, 0, 1);
}

/** log P(Z > z) for a standard normal Z. Stays finite where the probability would underflow. */
export function logNormalTail(z: number): number {
  if (z < 5) return Math.log(jStat.erfc(z / Math.SQRT2) / 2);
  // Laplace's continued fraction for the ratio of the density to the tail.
  let ratio = z;
  for (let term = 16; term > 0; term--) ratio = z + term / ratio;
  return -z * z / 2 - Math.log(ratio * Math.sqrt(2 * Math.PI));
}
