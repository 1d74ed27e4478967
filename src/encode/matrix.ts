/**
 * A matrix of numbers as detectors' inputs. Unlike a table's columns, its own are only standardised,
 * as in the papers. That is done in double precision, which a large offset does not use up.
 *
 * @module
 */
import { matrixColumnName, type ShapedArray } from "../io/matrix.ts";
import { type Matrix, zeros } from "../stats/matrix.ts";
import { clamp, deviation, mean, sum } from "../stats/summary.ts";
import type { Encoded } from "./encoded.ts";

/** Each column's mean and standard deviation. A constant column's unit is 1. */
export interface ColumnScales {
  readonly centres: Float64Array;
  readonly units: Float64Array;
}

/** The largest standard score, which single precision still holds. */
const FARTHEST = 1e30;

/** Measures the columns of a matrix that has rows. */
export function fitColumnScales({ data, shape: [rows, columns] }: ShapedArray): ColumnScales {
  const [centres, units] = [new Float64Array(columns), new Float64Array(columns)];
  for (let column = 0; column < columns; column++) {
    const values = new Float64Array(rows).map((_, row) => data[row * columns + column]);
    if (values.every((value) => value === values[0])) {
      [centres[column], units[column]] = [values[0], 1];
      continue;
    }
    // Dividing by a power of two is exact, and keeps the squares within double precision.
    const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const size = 2 ** Math.min(Math.floor(Math.log2(largest)), 1023);
    const small = values.map((value) => value / size);
    [centres[column], units[column]] = [mean(small) * size, deviation(small) * size];
  }
  return { centres, units };
}

/** A matrix's standard scores. */
export function standardiseMatrix(
  { centres, units }: ColumnScales,
  { data, shape: [rows, columns] }: ShapedArray,
): Matrix {
  const matrix = zeros(rows, columns);
  for (let at = 0; at < data.length; at++) {
    const z = (data[at] - centres[at % columns]) / units[at % columns];
    matrix.values[at] = clamp(z, -FARTHEST, FARTHEST);
  }
  return matrix;
}

/** The values that standard scores stand for. */
export function restoreMatrix(
  { centres, units }: ColumnScales,
  { rows, columns, values }: Matrix,
): ShapedArray<Float64Array> {
  const data = Float64Array.from(
    values,
    (z, at) => centres[at % columns] + z * units[at % columns],
  );
  return { data, shape: [rows, columns] };
}

/** Log-densities of standard scores, as those of the values; `-Infinity` where they are not finite. */
export function restoreLogDensities({ units }: ColumnScales, logs: Float64Array): Float64Array {
  const logVolume = sum(units.map(Math.log));
  return logs.map((log) => Number.isFinite(log) ? log - logVolume : -Infinity);
}

/** Standard scores as detectors see them: one numeric field for each column. */
export function encodeMatrix(inputs: Matrix): Encoded {
  const fields = Array.from({ length: inputs.columns }, (_, column) => (
    { column, name: matrixColumnName(column), levels: 0, start: column, width: 1, context: false }
  ));
  return { rows: inputs.rows, fields, inputs, cells: inputs };
}
