/**
 * Tests for a change in correlation that assume no distribution. For two features standardised over
 * both tables, with correlation `r`, a row's influence on `r` is `uv − r(u² + v²)/2`, and the test
 * compares the mean influence in the two tables. A shift in either feature alone cancels out of it.
 *
 * @module
 */
import { multiply } from "../engine/multiply.ts";
import { type Matrix, sliceRows } from "../stats/matrix.ts";
import { fitScaling } from "../stats/scaling.ts";
import { clamp } from "../stats/summary.ts";

/** An influence that varies less than this is rounding: the two features are one. */
const LEAST_VARIANCE = 1e-4;

/** The test for any two features, by their indices. */
export interface PairTest {
  /** Standard normal if nothing changed; NaN if the pair cannot be tested. */
  z(i: number, j: number): number;
  correlations(i: number, j: number): [before: number, after: number];
}

/** Gets every pair's moments from four matrix products. The first `half` rows are the reference's. */
export async function pairTest(u: Matrix, half: number): Promise<PairTest> {
  const moments = async (a: Matrix, b: Matrix): Promise<(i: number, j: number) => number> => {
    const { values } = await multiply(a, b, { transposeA: true });
    return (i, j) => values[i * u.columns + j] / a.rows;
  };
  const [squares, cubes] = [2, 3].map((power) => ({
    ...u,
    values: u.values.map((v) => v ** power),
  }));
  const sides = [sliceRows(u, 0, half), sliceRows(u, half, 2 * half)];
  const [before, after] = [await moments(sides[0], sides[0]), await moments(sides[1], sides[1])];
  const [m22, m31] = [await moments(squares, squares), await moments(cubes, u)];
  const centres = sides.map((side) => fitScaling(side).centres);
  return {
    z(i, j) {
      const r = (before(i, j) + after(i, j)) / 2;
      const variance = m22(i, j) * (1 + r * r / 2) - r * (m31(i, j) + m31(j, i)) +
        r * r * (m22(i, i) + m22(j, j)) / 4;
      if (variance < LEAST_VARIANCE * Math.max(1, m22(i, j))) return NaN;
      const influence = before(i, j) - r * (before(i, i) + before(j, j)) / 2;
      // The two tables' mean influences add up to zero, so they differ by twice one of them.
      return 2 * influence / Math.sqrt(2 * variance / half);
    },
    correlations(i, j) {
      const within = (product: typeof before, centre: Float32Array): number => {
        const covariance = (a: number, b: number): number => product(a, b) - centre[a] * centre[b];
        return clamp(covariance(i, j) / Math.sqrt(covariance(i, i) * covariance(j, j)) || 0, -1, 1);
      };
      return [within(before, centres[0]), within(after, centres[1])];
    },
  };
}
