import { columnOf, type Matrix } from "../stats/matrix.ts";
import { quarterRange, rescale, type Scaling } from "../stats/scaling.ts";
import type { Encoded, Field } from "../encode/encoded.ts";

/** A scaling that outliers did not set, and that stretches the values beyond each input's inliers. */
export interface InlierScaling extends Scaling {
  /** Each input's least and greatest inlier; 0 and 1 for the inputs of levels and missing cells. */
  readonly lows: Float32Array;
  readonly highs: Float32Array;
}

/** The limits of a number that has none. */
export const NO_LIMITS = [-Infinity, Infinity] as const;

/** A change of level, a missing cell, or the other value of a two-valued number, in units. */
const LEVEL_DISTANCE = 1.5;
/**
 * The units that one input counts for beyond the inliers. The encoder compresses far values, so
 * without this an outlier would be no further out than the end of another column's long tail.
 */
const OUTLIER_GAIN = 2;
/** A number whose unit would be smaller than this is constant but for rounding. */
const LEAST_UNIT = 1e-5;

/** The values of a number that are neither missing nor beyond its limits, and their range. */
export function inliersOf(
  { cells, fields }: Encoded,
  field: number,
): { values: Float32Array; low: number; high: number } {
  const [from, to] = fields[field].limits ?? NO_LIMITS;
  const values = columnOf(cells, field).filter((value) => value >= from && value <= to);
  let [low, high] = [values[0] ?? 0, values[0] ?? 0];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return { values, low, high };
}

/** Whether a field's cell is missing in the row whose inputs start at `inputs[at]`. */
export function isMissing({ start, width }: Field, inputs: Float32Array, at: number): boolean {
  return width > 1 && inputs[at + start + 1] > 0;
}

/** The scaling for distances in a table that may hold anomalies. A number's median stays at 0. */
export function inlierScaling(data: Encoded): InlierScaling {
  const filled = (value: number): Float32Array => new Float32Array(data.inputs.columns).fill(value);
  const [units, lows, highs] = [filled(1 / LEVEL_DISTANCE), filled(0), filled(1)];
  for (const [field, { start, levels }] of data.fields.entries()) {
    if (levels > 0) continue;
    const { values, low, high } = inliersOf(data, field);
    const twoValued = values.every((value) => value === low || value === high);
    const unit = twoValued ? (high - low) / LEVEL_DISTANCE : quarterRange(values);
    [units[start], lows[start], highs[start]] = [unit > LEAST_UNIT ? unit : 1, low, high];
  }
  return { centres: filled(0), units, lows, highs };
}

/** A copy of `inputs` in the units of `scaling`. */
export function rescaleInputs(scaling: Scaling | InlierScaling, inputs: Matrix): Matrix {
  const scaled = rescale(scaling, inputs);
  if (!("lows" in scaling)) return scaled;
  const { units, lows, highs } = scaling;
  for (let row = 0, at = 0; row < inputs.rows; row++) {
    for (let input = 0; input < inputs.columns; input++, at++) {
      const value = inputs.values[at];
      if (value >= lows[input] && value <= highs[input]) continue;
      const end = value < lows[input] ? lows[input] : highs[input];
      scaled.values[at] = end / units[input] + OUTLIER_GAIN * (value - end);
    }
  }
  return scaled;
}
