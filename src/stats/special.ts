/**
 * Special functions, from stdlib. Together its packages take a tenth of a second to load, on every
 * thread, and most scans need only one. So each is loaded when it is first called. Importing its
 * `package.json` makes Deno install it without running it.
 *
 * @module
 */
import "@stdlib/math-base-special-betainc/package.json" with { type: "json" };
import "@stdlib/math-base-special-erfc/package.json" with { type: "json" };
import "@stdlib/math-base-special-erfcinv/package.json" with { type: "json" };
import "@stdlib/math-base-special-gammaln/package.json" with { type: "json" };
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

type SpecialFunction = (...values: number[]) => number;

/** The function that the CommonJS package at `url` exports. */
function onFirstCall(url: string): SpecialFunction {
  let loaded: SpecialFunction | undefined;
  return (...values) =>
    (loaded ??= createRequire(url)(fileURLToPath(url)) as SpecialFunction)(...values);
}

const betainc = onFirstCall(import.meta.resolve("@stdlib/math-base-special-betainc"));
const erfc = onFirstCall(import.meta.resolve("@stdlib/math-base-special-erfc"));
const erfcinv = onFirstCall(import.meta.resolve("@stdlib/math-base-special-erfcinv"));
const gammaln = onFirstCall(import.meta.resolve("@stdlib/math-base-special-gammaln"));

/** The regularised incomplete beta function: the Beta(a, b) distribution function at `x`. */
export function incompleteBeta(x: number, a: number, b: number): number {
  return betainc(x, a, b);
}

/** The regularised lower incomplete gamma function: the Gamma(a) distribution function at `x`. */
export function incompleteGamma(x: number, a: number): number {
  // As b grows, the odds of a Beta(a, b) variable, times b, tend to Gamma(a). This is within 1e-9,
  // whereas stdlib's own gammainc (0.3.1) is off by up to 0.04 once a nears 1,000.
  const b = 1e15;
  return betainc(x / (x + b), a, b);
}

/** The logarithm of the gamma function. */
export function logGamma(x: number): number {
  return gammaln(x);
}

/** The standard normal quantile, Φ⁻¹(p). */
export function normalQuantile(p: number): number {
  return -Math.SQRT2 * erfcinv(2 * p);
}

/** log P(Z > z) for a standard normal Z. Stays finite where the probability would underflow. */
export function logNormalTail(z: number): number {
  if (z < 5) return Math.log(erfc(z / Math.SQRT2) / 2);
  // Laplace's continued fraction for the ratio of the density to the tail.
  let ratio = z;
  for (let term = 16; term > 0; term--) ratio = z + term / ratio;
  return -z * z / 2 - Math.log(ratio * Math.sqrt(2 * Math.PI));
}
