import { countBelow } from "./summary.ts";

/** An increasing piecewise-linear map, with a fixed slope beyond its outermost knots. */
export interface Warp {
  /** At least one knot. Both lists strictly ascend. */
  readonly from: Float64Array;
  readonly to: Float64Array;
  readonly slope: number;
}

/** Maps a value. NaN stays NaN. */
export function warp({ from, to, slope }: Warp, value: number): number {
  const above = countBelow(from, value);
  if (above === 0) return to[0] + (value - from[0]) * slope;
  const below = above - 1;
  const rise = above === from.length
    ? slope
    : (to[above] - to[below]) / (from[above] - from[below]);
  return to[below] + (value - from[below]) * rise;
}

/** The map that undoes another. */
export function inverse({ from, to, slope }: Warp): Warp {
  return { from: to, to: from, slope: 1 / slope };
}
