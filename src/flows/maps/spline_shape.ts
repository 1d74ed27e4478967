/** A spline of `bins` pieces from `−bound` to `bound`. Outside them it is the identity. */
export interface SplineShape {
  readonly bins: number;
  readonly bound: number;
}

/** The share of the range that is divided evenly among the bins, so that no bin can shrink to nothing. */
export const EVEN_SHARE = 0.02;

/** A knot's slope is `MIN_SLOPE + softplus(θ + SLOPE_OFFSET)`, which is 1 at θ = 0. */
export const MIN_SLOPE = 1e-3;
export const SLOPE_OFFSET = Math.log(Math.expm1(1 - MIN_SLOPE));
