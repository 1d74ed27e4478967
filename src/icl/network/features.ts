import { columnOf, type Matrix, takeRows, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { countBelow, deviation, mean, quantile, sorted } from "../../stats/summary.ts";

/** How many features {@link expand} makes of each cell. */
export const FEATURES = 4;

const KNOTS = 32;
const MAX_ROWS = 8192;
/** Beyond this many standard deviations, a standard score grows as its logarithm. */
const LINEAR_LIMIT = 2;
/** Gives a uniform rank variance 1. */
const RANK_SCALE = Math.sqrt(12);
/** Brings the squared rank to about the size of the other features. */
const SQUARED_RANK_SCALE = 0.75;

/** What each column of a table looks like, so that any table's cells can be put on one scale. */
export interface FeatureScaler {
  readonly centres: Float32Array;
  readonly spreads: Float32Array;
  /** For each column in turn, its evenly spaced quantiles. */
  readonly knots: Float32Array;
}

/** Measures the columns of a table, on a sample of its rows if they are many. */
export function fitFeatureScaler(table: Matrix): FeatureScaler {
  const inputs = table.rows > MAX_ROWS
    ? takeRows(table, new Random(0).sample(table.rows, MAX_ROWS))
    : table;
  const centres = new Float32Array(inputs.columns);
  const spreads = new Float32Array(inputs.columns);
  const knots = new Float32Array(inputs.columns * KNOTS);
  for (let column = 0; column < inputs.columns; column++) {
    const values = sorted(columnOf(inputs, column));
    centres[column] = mean(values);
    spreads[column] = values[0] === values[values.length - 1] ? 1 : deviation(values);
    for (let knot = 0; knot < KNOTS; knot++) {
      knots[column * KNOTS + knot] = quantile(values, knot / (KNOTS - 1));
    }
  }
  return { centres, spreads, knots };
}

/**
 * Replaces each cell by four features, all near 0 for a typical value: its standard score z, with
 * the tails compressed but unbounded; its centred rank u; and how far out it lies by each of the
 * two. A weighted sum of them can rise, fall or peak anywhere along the column.
 */
export function expand({ centres, spreads, knots }: FeatureScaler, inputs: Matrix): Matrix {
  const { rows, columns, values } = inputs;
  const cells = zeros(rows, columns * FEATURES);
  for (let column = 0; column < columns; column++) {
    const own = knots.subarray(column * KNOTS, (column + 1) * KNOTS);
    for (let at = column; at < values.length; at += columns) {
      const standard = (values[at] - centres[column]) / spreads[column];
      const z = Math.abs(standard) < LINEAR_LIMIT
        ? standard
        : Math.sign(standard) * LINEAR_LIMIT * (1 + Math.log(Math.abs(standard) / LINEAR_LIMIT));
      const u = (rankAmong(own, values[at]) - 0.5) * RANK_SCALE;
      cells.values[at * FEATURES] = z;
      cells.values[at * FEATURES + 1] = u;
      cells.values[at * FEATURES + 2] = 2 * (Math.sqrt(1 + z * z) - 1);
      cells.values[at * FEATURES + 3] = u * u * SQUARED_RANK_SCALE;
    }
  }
  return cells;
}

/** The place of `value` among ascending knots, from 0 to 1. A run of ties counts as its middle. */
function rankAmong(knots: Float32Array, value: number): number {
  const last = knots.length - 1;
  const first = countBelow(knots, value);
  if (first > last) return 1;
  if (knots[first] === value) {
    let end = first;
    while (end < last && knots[end + 1] === value) end++;
    return (first + end) / 2 / last;
  }
  if (first === 0) return 0;
  return (first - (knots[first] - value) / (knots[first] - knots[first - 1])) / last;
}
