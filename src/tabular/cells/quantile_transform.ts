import { normalQuantile } from "../../stats/special.ts";
import { countBelow, sorted } from "../../stats/summary.ts";
import type { Warp } from "../../stats/warp.ts";

const KNOTS = 16;
/** The weight of the normal scores, against that of the column's own values. */
const BLEND = 0.5;
/** Values closer than this are tied. */
const TIE = 1e-9;

/**
 * A scale between a column's own and its normal scores (the rank-based inverse normal transform).
 * Among amounts from 2 to 2,000, an error of 50 is large at the crowded low end and small at the
 * top, and this scale shows that.
 */
export function fitQuantileTransform(values: Float32Array): Warp {
  const ascending = sorted(values);
  const picks = Array.from(
    { length: KNOTS },
    (_, i) => ascending[Math.floor((i + 0.5) / KNOTS * ascending.length)] ?? 0,
  );
  const from = Float64Array.from(new Set(picks));
  const to = from.map((value) => {
    const ranks = countBelow(ascending, value) + countBelow(ascending, value + TIE);
    return (1 - BLEND) * value + BLEND * normalQuantile((ranks + 1) / (2 * ascending.length + 2));
  });
  return { from, to, slope: 1 };
}
