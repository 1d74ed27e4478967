/** Turns a table's inputs into the cells that the hypernetwork and its children read. */
import { multiply } from "../../engine/multiply.ts";
import { joinColumns, type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import { dot } from "../../stats/summary.ts";
import { expand, FEATURES, type FeatureScaler } from "./features.ts";

/** The most inputs that get a residual. Each costs as much as one more column. */
export const MAX_RESIDUALS = 32;

/** Added to a mean square before its logarithm is taken. */
const ERROR_FLOOR = 0.02;

/** Measures how far some inputs lie from what the rest of their row predicts. */
export interface ResidualLayer {
  /** The input that each residual belongs to. */
  readonly targets: Uint32Array;
  /** Expanded inputs by residuals. With `bias`, it gives each a mean of 0 and a spread of 1. */
  readonly weight: Matrix;
  readonly bias: Float32Array;
  /** For the columns that {@link withRowError} gives. */
  readonly scaler: FeatureScaler;
}

/** All that a network holds about one table's columns. Only fine-tuning gives it `residuals`. */
export interface InputLayer {
  readonly scaler: FeatureScaler;
  readonly residuals?: ResidualLayer;
}

/** How many columns `layer` adds after the table's own. */
export function derivedColumns({ residuals }: InputLayer): number {
  return residuals ? residuals.targets.length + 1 : 0;
}

/** The expanded inputs, then the expanded residuals and the row's error. */
export async function cellsOf({ scaler, residuals }: InputLayer, inputs: Matrix): Promise<Matrix> {
  const cells = expand(scaler, inputs);
  if (!residuals) return cells;
  const { weight, bias } = residuals;
  const errors = await multiply(cells, weight);
  errors.values.forEach((_, at) => errors.values[at] += bias[at % bias.length]);
  return joinColumns(cells, expand(residuals.scaler, withRowError(errors)));
}

/** Standardised `residuals`, and one more column: the logarithm of each row's mean square. */
export function withRowError(residuals: Matrix): Matrix {
  const error = zeros(residuals.rows, 1);
  for (let row = 0; row < residuals.rows; row++) {
    const own = rowOf(residuals, row);
    error.values[row] = Math.log(dot(own, own) / own.length + ERROR_FLOOR);
  }
  return joinColumns(residuals, error);
}

/**
 * Rows by inputs: gradient × cell, where it is positive. A residual's effect goes to its input, and
 * that of the row's error is shared among those inputs by their squared residuals.
 */
export function blameInputs(layer: InputLayer, cells: Matrix, gradients: Matrix): Matrix {
  const targets = layer.residuals?.targets ?? new Uint32Array();
  const effects = new Float64Array(cells.columns / FEATURES);
  const inputs = effects.length - derivedColumns(layer);
  const blame = zeros(cells.rows, inputs);
  const squares = new Float64Array(targets.length);
  for (let row = 0; row < cells.rows; row++) {
    const [own, slopes] = [rowOf(cells, row), rowOf(gradients, row)];
    effects.fill(0);
    for (let at = 0; at < own.length; at++) {
      effects[Math.floor(at / FEATURES)] += own[at] * slopes[at];
    }
    let total = Number.MIN_VALUE;
    targets.forEach((_, at) => total += squares[at] = own[(inputs + at) * FEATURES] ** 2);
    targets.forEach((input, at) =>
      effects[input] += effects[inputs + at] + squares[at] / total * effects[effects.length - 1]
    );
    for (let at = 0; at < inputs; at++) blame.values[row * inputs + at] = Math.max(0, effects[at]);
  }
  return blame;
}
