import { columnOf, type Matrix, zeros } from "./matrix.ts";
import { deviation, mean } from "./summary.ts";

/** Where each column's centre is, and how large its unit. */
export interface Scaling {
  readonly centres: Float32Array;
  readonly units: Float32Array;
}

/** The size of a column's unit, from its values. */
export type Unit = (values: Float32Array) => number;

/** A column whose unit would be smaller than this is constant but for rounding. */
const LEAST_UNIT = 1e-5;
/** Past this many units a value grows as its logarithm, so that its square stays finite. */
const LINEAR_LIMIT = 1000;

/**
 * A quarter of the range. For a normal sample that is near the standard deviation, but a column
 * with a heavy tail or a rare level gets a larger unit, so that its usual extremes do not look odd.
 */
export function quarterRange(values: Float32Array): number {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return (high - low) / 4;
}

/** Centres each column on its mean. A constant column keeps the unit that it has. */
export function fitScaling(matrix: Matrix, unit: Unit = deviation): Scaling {
  const centres = new Float32Array(matrix.columns);
  const units = new Float32Array(matrix.columns);
  for (let column = 0; column < matrix.columns; column++) {
    const values = columnOf(matrix, column);
    const size = unit(values);
    centres[column] = mean(values);
    units[column] = size > LEAST_UNIT ? size : 1;
  }
  return { centres, units };
}

function compressed(value: number): number {
  const excess = Math.abs(value) / LINEAR_LIMIT;
  return value / excess * (1 + Math.log(excess));
}

/** A copy of `matrix` in the units of `scaling`. */
export function rescale({ centres, units }: Scaling, matrix: Matrix): Matrix {
  const scaled = zeros(matrix.rows, matrix.columns);
  const { rows, columns, values } = matrix, into = scaled.values;
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++, at++) {
      const value = (values[at] - centres[column]) / units[column];
      into[at] = Math.abs(value) > LINEAR_LIMIT ? compressed(value) : value;
    }
  }
  return scaled;
}
