/**
 * The scale of a member that was fitted on a dirty table, whose anomalies must not set it.
 *
 * @module
 */
import type { Voting } from "../detector/contract.ts";
import { rareGroups } from "../detector/rare_groups.ts";
import type { Encoded } from "../encode/encoded.ts";
import { inliers } from "../stats/inliers.ts";
import { normalQuantile } from "../stats/special.ts";
import { clamp, quantile, range, sorted } from "../stats/summary.ts";
import { fitScale, type Scale, TOP_SHARE } from "./scale.ts";

/**
 * A score is far if (score − median) / (the `share` quantile − median) exceeds `ratio`. At the 90th
 * percentile, that ratio is 1.5 for a normal, and 2.7 for a log-normal with a σ of 2.
 */
const FAR = { share: 0.8, ratio: 4 };

/**
 * The quantile from which a heavy tail's slope is estimated. At least `rows` lie above it, so that
 * a few errors cannot set it. In case many do, the slope is divided by `mostRatio` at most.
 */
const TAIL = { share: 0.97, rows: 30, mostRatio: 3 };

/**
 * The `raw` scores of `data`, without the far ones if they are so many that they would set the scale,
 * and so look ordinary. Those of an established minority, such as one expensive product, stay.
 */
export function withoutFarGroup(raw: Float32Array, data: Encoded): Float32Array {
  const ascending = sorted(raw);
  const [median, usual, top] = [0.5, FAR.share, TOP_SHARE].map((at) => quantile(ascending, at));
  const limit = median + FAR.ratio * (usual - median);
  if (!(usual > median && top > limit)) return raw;
  const isFar = (row: number): boolean => raw[row] > limit;
  const groups = Object.values(rareGroups(data, range(data.rows))).flat();
  const explained = new Set(
    groups.filter((group) => group.filter(isFar).length > group.length / 2).flat(),
  );
  return raw.filter((_, row) => !isFar(row) || explained.has(row));
}

/**
 * `scale`, with the lower slope that a high quantile gives where the `raw` scores have a heavy
 * tail. In some tables a few rows in every hundred have a surprising cell, and those must not
 * outrank the rows that are far off.
 */
function flattenedByTail(scale: Scale, raw: ArrayLike<number>): Scale {
  const share = Math.min(TAIL.share, 1 - TAIL.rows / raw.length);
  if (!(share > TOP_SHARE)) return scale;
  const ascending = sorted(raw);
  const slope = normalQuantile(share) / (quantile(ascending, share) - quantile(ascending, 0.5));
  return { ...scale, slope: clamp(slope, scale.slope / TAIL.mostRatio, scale.slope) };
}

/**
 * `scale`, no steeper than the detector's resolution allows. Evenly spaced values nearly all score
 * alike, and beside so small a spread their two ends would look far off.
 */
function resolvedBy(resolution: number, scale: Scale): Scale {
  return { ...scale, slope: Math.min(scale.slope, 1 / resolution) };
}

/** Learns a member's scale from its `raw` scores of the rows of `data`. */
export function dirtyScale(
  { reach, resolution, scaleFrom }: Voting,
  raw: Float32Array,
  data: Encoded,
): Scale {
  const scaleOn = (scores: ArrayLike<number>): Scale =>
    resolvedBy(resolution, fitScale(scores, reach));
  switch (scaleFrom) {
    case "all":
      return scaleOn(raw);
    case "inliers":
      return scaleOn(inliers(sorted(raw)));
    case "bulk":
      return scaleOn(withoutFarGroup(raw, data));
    case "tail":
      return flattenedByTail(scaleOn(raw), raw);
  }
}
