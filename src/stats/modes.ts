import { normalQuantile } from "./special.ts";
import { countBelow, quantile } from "./summary.ts";

/** A mode has at least this many distinct values, and this share of all the values. */
const MODE = { distinct: 12, share: 0.1 };
/** A gap is empty if it holds no more than this many values, or this share of them. */
const STRAYS = { count: 3, share: 0.005 };
/** A mode's σ is estimated from its median and this quantile, on the side that faces the gap. */
const SPREAD_QUANTILE = 0.9;
/** A mode reaches this many standard deviations from its median, and one past its last value. */
const MODE_REACH = 4;

/** Where the ascending values of a mode end. `further` are the values beyond them, ascending. */
function upperEdge(mode: Float64Array, further: Float64Array): number {
  const median = quantile(mode, 0.5);
  const spread = (quantile(mode, SPREAD_QUANTILE) - median) / normalQuantile(SPREAD_QUANTILE);
  if (!(spread > 0) || new Set(mode).size < MODE.distinct) return Infinity;
  let edge = median + MODE_REACH * spread;
  for (const value of [...mode.subarray(mode.length >> 1), ...further]) {
    if (value > edge) break;
    edge = Math.max(edge, value + spread);
  }
  return edge;
}

function mirrored(ascending: Float64Array): Float64Array {
  return ascending.map((value) => -value).reverse();
}

/**
 * The all but empty intervals between the modes of ascending values, in order. A list of a few
 * exact values, such as prices or sizes, has none: a new value between them is no surprise.
 */
export function gapsBetweenModes(
  ascending: Float64Array,
  total = ascending.length,
): [from: number, to: number][] {
  const least = Math.ceil(Math.max(MODE.distinct, MODE.share * total));
  const strays = Math.floor(Math.max(STRAYS.count, STRAYS.share * total));
  let [end, widest] = [0, 0];
  for (let i = least; i + strays + least <= ascending.length; i++) {
    const width = ascending[i + strays] - ascending[i - 1];
    if (width > widest) [end, widest] = [i, width];
  }
  if (widest === 0) return [];
  const [lower, upper] = [ascending.subarray(0, end), ascending.subarray(end + strays)];
  const between = ascending.subarray(end, end + strays);
  const [before, after] = [lower, upper].map((side) => gapsBetweenModes(side, total));
  // Each edge goes by the one mode next to it.
  const left = lower.subarray(countBelow(lower, before.at(-1)?.[1] ?? -Infinity));
  const right = upper.subarray(0, countBelow(upper, after[0]?.[0] ?? Infinity));
  const from = upperEdge(left, between);
  const to = -upperEdge(mirrored(right), mirrored(between));
  const empty = from < to && countBelow(ascending, to) - countBelow(ascending, from) <= strays;
  return empty ? [...before, [from, to], ...after] : [...before, ...after];
}
