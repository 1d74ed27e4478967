/**
 * Tests of whether two samples come from one distribution. Each gives the logarithm of a two-sided
 * p-value, so that overwhelming evidence can still be ranked.
 *
 * @module
 */
import { incompleteBeta, incompleteGamma, logGamma, logNormalTail } from "./special.ts";
import { deviation, mean, sum } from "./summary.ts";

/** Below this, `1 − cdf` has lost its digits and a normal approximation takes over. */
const LEAST_COMPLEMENT = 1e-12;

/** log P(|Z| ≥ |z|) for a standard normal Z. */
export function logTwoSided(z: number): number {
  return Math.min(0, Math.LN2 + logNormalTail(Math.abs(z)));
}

/**
 * The Kolmogorov-Smirnov test on two ascending samples. `distance` is the widest gap between their
 * distribution functions. Ties make the p-value too large, never too small.
 */
export function kolmogorovSmirnov(
  a: ArrayLike<number>,
  b: ArrayLike<number>,
): { distance: number; logP: number } {
  let distance = 0;
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    const value = Math.min(a[i], b[j]);
    while (a[i] === value) i++;
    while (b[j] === value) j++;
    distance = Math.max(distance, Math.abs(i / a.length - j / b.length));
  }
  const square = distance ** 2 * a.length * b.length / (a.length + b.length);
  if (!(square > 0.04)) return { distance, logP: 0 };
  // Kolmogorov's series, 2 Σ (−1)^(k−1) exp(−2k²λ²), with its first term taken out.
  let series = 0;
  for (let k = 1; k <= 25; k++) series += (k % 2 ? 1 : -1) * Math.exp(-2 * (k * k - 1) * square);
  return { distance, logP: Math.min(0, Math.log(2 * series) - 2 * square) };
}

/** Student's t-test for a difference of means. */
export function studentT(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const freedom = a.length + b.length - 2;
  const variance = (a.length * deviation(a) ** 2 + b.length * deviation(b) ** 2) / freedom;
  const square = (mean(a) - mean(b)) ** 2 / (variance * (1 / a.length + 1 / b.length));
  if (!(square > 0)) return 0;
  const p = incompleteBeta(freedom / (freedom + square), freedom / 2, 0.5);
  if (p > 0) return Math.log(p);
  return logTwoSided(Math.sqrt(freedom * Math.log1p(Math.min(square / freedom, 1e300))));
}

/**
 * Fisher's exact test that `hitsA` of `sizeA` and `hitsB` of `sizeB` are one share: twice the smaller
 * tail. The observed count weighs half (the mid-p), so that small counts do not make it conservative.
 */
export function exactShares(hitsA: number, sizeA: number, hitsB: number, sizeB: number): number {
  if (hitsA * sizeB === hitsB * sizeA) return 0;
  if (hitsA * sizeB < hitsB * sizeA) return exactShares(hitsB, sizeB, hitsA, sizeA);
  const hits = hitsA + hitsB;
  const logObserved = logChoose(sizeA, hitsA) + logChoose(sizeB, hitsB) -
    logChoose(sizeA + sizeB, hits);
  let tail = 0.5;
  for (let k = hitsA, term = 1; k < Math.min(hits, sizeA) && term > 1e-12; k++) {
    tail += term *= (sizeA - k) * (hits - k) / ((k + 1) * (sizeB - hits + k + 1));
  }
  return Math.min(0, logObserved + Math.log(2 * tail));
}

/** Pearson's χ² test that two lists of counts have the same shares. No class may be empty in both. */
export function chiSquare(a: readonly number[], b: readonly number[]): number {
  const [sizeA, sizeB, freedom] = [sum(a), sum(b), a.length - 1];
  const statistic = sum(a.map((count, i) => (count * sizeB - b[i] * sizeA) ** 2 / (count + b[i]))) /
    (sizeA * sizeB);
  if (!(statistic > 0)) return 0;
  const p = 1 - incompleteGamma(statistic / 2, freedom / 2);
  if (p > LEAST_COMPLEMENT) return Math.log(p);
  // The signed root of the likelihood ratio, which stays accurate far into the tail.
  const excess = statistic - freedom - freedom * Math.log(statistic / freedom);
  return Math.min(Math.log(LEAST_COMPLEMENT), logNormalTail(Math.sqrt(excess)));
}

function logChoose(n: number, k: number): number {
  return logGamma(n + 1) - logGamma(k + 1) - logGamma(n - k + 1);
}
