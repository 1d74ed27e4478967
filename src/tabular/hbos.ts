import type { Detector } from "../detector/contract.ts";
import { inliersOf, isMissing, NO_LIMITS } from "../detector/inlier_scaling.ts";
import { integer, type ValuesOf } from "../detector/options.ts";
import { columnOf, type Matrix, zeros } from "../stats/matrix.ts";
import { argmax, clamp, sum } from "../stats/summary.ts";
import type { Encoded, Field } from "../encode/encoded.ts";
import { Pacer } from "../work.ts";

const options = {
  bins: integer("bins over the range of each number's inliers", 80, 2, 1000),
};

/**
 * One number's smoothed histogram, as surprises: each bin's negative log-density, relative to the
 * mode's.
 */
interface Histogram {
  /** The middle of the first bin, and the step to the next. */
  readonly low: number;
  readonly step: number;
  readonly surprises: Float32Array;
  /** The surprises of three further bins: low outliers, high outliers and missing cells. */
  readonly below: number;
  readonly above: number;
  readonly missing: number;
}

/** A fitted histogram-based outlier score. */
export interface HbosState {
  /** By field; null for a category. */
  readonly histograms: readonly (Histogram | null)[];
}

/** The bins over which the smoothing kernel falls to 1 / e. */
const BANDWIDTH = 2;
/** Added to every count, so that an empty bin has a finite surprise. */
const PRIOR_COUNT = 0.5;
/** Among this share of the values at each end, a further one is never less surprising. */
const TAIL_SHARE = 0.1;
/** The weight of the logarithm of a value's distance beyond the bins, which keeps outliers in order. */
const EXCESS_WEIGHT = 0.25;
/** In nats. The end bin of an even spread is about this much more surprising than the rest. */
const RESOLUTION = 0.5;
/** The encoder's rarity input is half of a level's surprise. */
const NATS_PER_RARITY = 2;

/** Each bin's count, plus those around it under a Laplace kernel. */
function smoothed(counts: Float64Array): Float64Array {
  const kernel = counts.map((_, distance) => Math.exp(-distance / BANDWIDTH));
  return counts.map((_, bin) =>
    counts.reduce((total, count, other) => total + kernel[Math.abs(bin - other)] * count, 0)
  );
}

/** Raises `heights` so that they never fall on the way in from the first bin through the tail. */
function makeTailMonotone(heights: Float64Array, counts: Float64Array): void {
  const tail = TAIL_SHARE * sum(counts);
  for (let bin = 1, passed = counts[0]; passed < tail; passed += counts[bin++]) {
    heights[bin] = Math.max(heights[bin], heights[bin - 1]);
  }
}

function fitHistogram(data: Encoded, field: number, bins: number): Histogram {
  const { values, low, high } = inliersOf(data, field);
  const step = (high - low || 1) / (bins - 1);
  const counts = new Float64Array(bins);
  for (const value of values) counts[Math.round((value - low) / step)]++;
  const heights = smoothed(counts);
  makeTailMonotone(heights, counts);
  makeTailMonotone(heights.reverse(), counts.reverse());
  heights.reverse();

  const others = { below: 0, above: 0, missing: 0 };
  for (const value of columnOf(data.cells, field)) {
    if (Number.isNaN(value)) others.missing++;
    else if (value < low) others.below++;
    else if (value > high) others.above++;
  }
  const highest = Math.max(heights[argmax(heights)], ...Object.values(others));
  const surprise = (count: number): number =>
    Math.log((highest + PRIOR_COUNT) / (count + PRIOR_COUNT));
  const [below, above, missing] = [others.below, others.above, others.missing].map(surprise);
  return { low, step, surprises: Float32Array.from(heights, surprise), below, above, missing };
}

function surpriseAt(histogram: Histogram, { limits = NO_LIMITS }: Field, value: number): number {
  const { low, step, surprises, below, above } = histogram;
  const place = (value - low) / step;
  const bin = clamp(Math.round(place), 0, surprises.length - 1);
  const excess = Math.abs(place - bin) - 0.5;
  const own = value < limits[0] ? below : value > limits[1] ? above : surprises[bin];
  return excess > 0 ? own + EXCESS_WEIGHT * Math.log1p(excess / BANDWIDTH) : own;
}

/** Each row's sum of surprises. Their squares go into `blame`, if it is given. */
function sumSurprises({ histograms }: HbosState, data: Encoded, blame?: Matrix): Float32Array {
  const { rows, fields, inputs: { columns, values } } = data;
  const scores = new Float32Array(rows);
  for (let row = 0, at = 0; row < rows; row++, at += columns) {
    for (let index = 0; index < fields.length; index++) {
      const field = fields[index], histogram = histograms[index];
      const surprise = histogram === null
        ? NATS_PER_RARITY * values[at + field.start + field.width - 1]
        : isMissing(field, values, at)
        ? histogram.missing
        : surpriseAt(histogram, field, values[at + field.start]);
      scores[row] += surprise;
      if (blame) blame.values[at + field.start] = surprise * surprise;
    }
  }
  return scores;
}

/** Scores a row by the sum of its cells' surprises, each by its own column's histogram. */
export const hbos: Detector<ValuesOf<typeof options>, HbosState> = {
  name: "hbos",
  about: "A histogram of each column. Finds rows with several uncommon values at once.",
  options,
  learnsFrom: "all",
  voting: { resolution: RESOLUTION },

  async fit(data, { bins }, { signal }) {
    const pacer = new Pacer(signal);
    const histograms: (Histogram | null)[] = [];
    for (const [field, { levels }] of data.fields.entries()) {
      if (pacer.due) await pacer.pause();
      histograms.push(levels > 0 ? null : fitHistogram(data, field, bins));
    }
    return { histograms };
  },

  score(state, data) {
    const blame = zeros(data.rows, data.inputs.columns);
    return Promise.resolve({ scores: sumSurprises(state, data, blame), blame });
  },

  screen: (state, data) => Promise.resolve({ scores: sumSurprises(state, data) }),
};
