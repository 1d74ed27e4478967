import { bellLimits, inliers, outlierLimits } from "../stats/inliers.ts";
import { clamp, deviation, quantile, sorted } from "../stats/summary.ts";
import type { NumberColumn } from "../schema/frame.ts";
import { markersOf } from "../schema/markers.ts";

/** How one column's numbers become inputs. */
export interface NumberCode {
  readonly kind: "number";
  /** If positive, the column has a long tail and is read as asinh(value / this). */
  readonly logUnit: number;
  readonly centre: number;
  readonly spread: number;
  /** Whether training had missing cells, and so a second input marks them. */
  readonly hasMissing: boolean;
  /** Words so common in this column that they mean "no value" rather than a slip. */
  readonly markers: readonly string[];
  /** The inputs beyond which a value is detached from the column. Absent where that is unknown. */
  readonly limits?: readonly [low: number, high: number];
}

/** Beyond this many spreads from the centre, inputs grow with the logarithm of the distance. */
export const KNEE = 4;
/** The input for a cell that has no place on the scale: a word among numbers, or a first ever gap. */
const FAR = 8;
/** Amounts have this many distinct values, and no more than this share of them is negative. */
const AMOUNTS = { distinct: 20, strayShare: 0.01 };
/**
 * Amounts have a long tail if their 90th percentile is this many times their median, and this many
 * times as far from it as their 10th. A log-normal column does from a σ of 0.55 on.
 */
const SKEW = 2;
/**
 * The bounds on the share that is trimmed at each end to get a range. The standard deviation is
 * taken after winsorising at one such range beyond each end of it.
 */
const TRIM = { least: 0.01, most: 0.25 };
/** The limit from logarithms is ignored below this share of the median: there, 0 is no outlier. */
const NEAR_ZERO = 0.01;
/** The `steps` of {@link outlierLimits} for logarithms, whose lower tail is stretched already. */
const RATIO_STEPS = 4;
/** A constant column's spread, as a share of its value. */
const CONSTANT_SPREAD = 0.01;

/** A standard deviation that a few extreme values cannot inflate. */
function robustSpread(ascending: Float64Array): number {
  const trim = clamp(1 / (ascending.length - 1), TRIM.least, TRIM.most);
  const [low, high] = [quantile(ascending, trim), quantile(ascending, 1 - trim)];
  const reach = high - low;
  const capped = reach > 0 ? ascending.map((v) => clamp(v, low - reach, high + reach)) : ascending;
  // Divide first: the squares of very large or very small numbers leave double precision.
  const unit = Math.max(Math.abs(capped[0]), Math.abs(capped[capped.length - 1]));
  return unit > 0 ? deviation(capped.map((value) => value / unit)) * unit : 0;
}

/**
 * The unit of the logarithmic scale that amounts with a long tail need, or else 0. It is their
 * 95th percentile, so the far tail is read by ratio and the rest nearly as it is. A floor that many
 * values sit on, such as 0 or a detection limit, is left out of the test.
 */
function logUnitOf(ascending: Float64Array): number {
  const floor = quantile(ascending, AMOUNTS.strayShare);
  const amounts = ascending.filter((value) => value > floor);
  if (!(floor >= 0) || new Set(amounts).size < AMOUNTS.distinct) return 0;
  const [low, median, high, unit] = [0.1, 0.5, 0.9, 0.95].map((share) => quantile(amounts, share));
  return high > SKEW * median && high - median > SKEW * (median - low) ? unit : 0;
}

/**
 * Where outliers start. A size that is a tenth of the usual one is only a few spreads away, so in a
 * positive column the lower limit is also sought among the logarithms.
 */
function limitsOf(ascending: Float64Array): [low: number, high: number] {
  const [loose, tight] = [outlierLimits(ascending), bellLimits(ascending)];
  const [low, high] = [Math.max(loose[0], tight[0]), Math.min(loose[1], tight[1])];
  if (!(ascending[0] > 0)) return [low, high];
  const byRatio = Math.exp(outlierLimits(ascending.map(Math.log), RATIO_STEPS)[0]);
  return [byRatio > NEAR_ZERO * quantile(ascending, 0.5) ? Math.max(low, byRatio) : low, high];
}

function stretch(value: number, logUnit: number): number {
  return logUnit > 0 ? Math.asinh(value / logUnit) : value;
}

/** Learns a column's scale. A constant column gets a spread by which any change stands out. */
export function fitNumberCode(column: NumberColumn): NumberCode {
  const present = sorted(column.values);
  const markers = markersOf(column);
  const hasMissing = markers.length > 0 ||
    present.length + column.invalid.size < column.values.length;
  const limits = limitsOf(present);
  const usual = inliers(present, limits);
  const logUnit = logUnitOf(usual);
  const stretched = usual.map((value) => stretch(value, logUnit));
  const centre = quantile(stretched, 0.5) || 0;
  const spread = robustSpread(stretched) || CONSTANT_SPREAD * Math.abs(centre) || 1 / KNEE;
  const code: NumberCode = { kind: "number", logUnit, centre, spread, hasMissing, markers };
  const [low, high] = limits.map((limit) =>
    Number.isFinite(limit) ? standardise(code, limit) : limit
  );
  return { ...code, limits: [low, high] };
}

/** A value as an input: centred and scaled in double precision, with its far tail compressed. */
export function standardise({ logUnit, centre, spread }: NumberCode, value: number): number {
  const z = (stretch(value, logUnit) - centre) / spread;
  const beyond = Math.min(Math.abs(z) - KNEE, Number.MAX_VALUE);
  return beyond > 0 ? Math.sign(z) * (KNEE + Math.log1p(beyond)) : z;
}

/** The value, in the user's units, that an input stands for. */
export function restore({ logUnit, centre, spread }: NumberCode, input: number): number {
  const beyond = Math.abs(input) - KNEE;
  const z = beyond > 0 ? Math.sign(input) * (KNEE + Math.expm1(beyond)) : input;
  return logUnit > 0 ? Math.sinh(centre + z * spread) * logUnit : centre + z * spread;
}

/** The word or infinity in a cell, if it holds one that is not just a way to write "missing". */
export function invalidAt(code: NumberCode, column: NumberColumn, row: number): string | undefined {
  const word = column.invalid.get(row);
  return word === undefined || code.markers.includes(word) ? undefined : word;
}

/** Writes one cell's inputs from `inputs[at]` on, and returns its compact value. */
export function encodeNumber(
  code: NumberCode,
  column: NumberColumn,
  row: number,
  inputs: Float32Array,
  at: number,
): number {
  const value = column.values[row];
  if (!Number.isNaN(value)) return inputs[at] = standardise(code, value);
  if (invalidAt(code, column, row) !== undefined) return inputs[at] = FAR;
  if (code.hasMissing) inputs[at + 1] = 1;
  else inputs[at] = -FAR;
  return NaN;
}
