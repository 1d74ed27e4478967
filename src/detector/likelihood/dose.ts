import { columnOf, type Matrix } from "../../stats/matrix.ts";
import { countBelow, deviation, mean, sorted } from "../../stats/summary.ts";

/** A Gaussian kernel density of one statistic. Values that are very close share a kernel. */
interface KernelDensity {
  /** The statistic's column. */
  readonly statistic: number;
  readonly bandwidth: number;
  /** Ascending. */
  readonly centres: Float64Array;
  /** The share of the training rows at each centre. */
  readonly shares: Float64Array;
}

/** The density of each statistic that varies over the training rows. */
export type Dose = readonly KernelDensity[];

/** In bandwidths: how near values must be to share a kernel, and where a kernel is cut off. */
const MERGE_DISTANCE = 0.2;
const CUTOFF = 5;
/** A statistic whose spread is below this share of its size differs by rounding alone. */
const ROUNDING = 1e-5;

/**
 * Learns how a generative model's statistics (rows by statistics) spread over its training rows:
 * density of states estimation (Morningstar et al. 2021), with Scott's bandwidth `sd · n^(-1/5)`.
 */
export function fitDose(statistics: Matrix): Dose {
  const densities: KernelDensity[] = [];
  for (let statistic = 0; statistic < statistics.columns; statistic++) {
    const values = sorted(columnOf(statistics, statistic));
    const spread = deviation(values);
    if (!(spread > ROUNDING * (1 + Math.abs(mean(values))))) continue;
    const bandwidth = spread * values.length ** -0.2;
    densities.push({ statistic, bandwidth, ...gather(values, MERGE_DISTANCE * bandwidth) });
  }
  return densities;
}

/**
 * Each row's `−Σ_d log p_d(T_d(x))`: high if any statistic is unlike the training rows', whether
 * too low or too high.
 */
export function doseScores(dose: Dose, statistics: Matrix): Float32Array {
  const { rows, columns, values } = statistics;
  return new Float32Array(rows).map((_, row) => {
    let score = 0;
    for (const density of dose) {
      score -= logDensity(density, values[row * columns + density.statistic]);
    }
    return Math.min(score, 1e38);
  });
}

/** Replaces each run of ascending values that spans less than `span` by its mean. */
function gather(values: Float64Array, span: number): Pick<KernelDensity, "centres" | "shares"> {
  const runs: Float64Array[] = [];
  for (let start = 0, end = 0; start < values.length; start = end) {
    while (end < values.length && values[end] - values[start] < span) end++;
    runs.push(values.subarray(start, end));
  }
  return {
    centres: Float64Array.from(runs, mean),
    shares: Float64Array.from(runs, (run) => run.length / values.length),
  };
}

/** Sums relative to the nearest kernel, so that the tails stay exact however far out. */
function logDensity({ bandwidth, centres, shares }: KernelDensity, value: number): number {
  const above = countBelow(centres, value);
  const gap = Math.min(
    value - (centres[above - 1] ?? -Infinity),
    (centres[above] ?? Infinity) - value,
  ) / bandwidth;
  const reach = (gap + CUTOFF) * bandwidth;
  const end = Math.min(centres.length, Math.max(above + 1, countBelow(centres, value + reach)));
  let total = 0;
  for (let i = Math.max(0, Math.min(above - 1, countBelow(centres, value - reach))); i < end; i++) {
    const distance = Math.abs(value - centres[i]) / bandwidth;
    total += shares[i] * Math.exp((gap - distance) * (gap + distance) / 2);
  }
  return Math.log(total / (bandwidth * Math.sqrt(2 * Math.PI))) - gap ** 2 / 2;
}
