import { columnOf, type Matrix } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { quantile, range, sorted } from "../../stats/summary.ts";
import { inverse, type Warp, warp } from "../../stats/warp.ts";
import type { SplitTask } from "../trees/splitter.ts";
import { type FoldedRows, type Forest, growForest, heldOutLeaves, joinForest } from "./forest.ts";
import {
  expectedLevels,
  fitLevelLeaves,
  levelChances,
  type LevelLeaves,
  levelSurprises,
} from "./levels.ts";
import { expectedNumbers, fitNumberLeaves, type NumberLeaves, numberSurprises } from "./numbers.ts";

/** One thing to predict: a field's value, or whether a number is missing. */
export interface Target {
  readonly field: number;
  readonly predicts: "value" | "missing";
  /** The number of classes, or 0 for a number. */
  readonly levels: number;
  /** For a number, the scale on which it is predicted. */
  readonly transform?: Warp;
}

/** A forest that predicts one target from the rest of the row. */
export interface ColumnModel extends Target {
  readonly forest: Forest;
  readonly leaves: NumberLeaves | LevelLeaves;
  /** Below 1 for a column that often surprises, so that its usual extremes do not fill the top. */
  readonly weight: number;
}

/** The training rows, in the forms that column models need. */
export interface Training {
  /** Every training row, for counting levels. */
  readonly all: Matrix;
  /** The sample that trees grow on: with its folds for growing, and with those for predicting. */
  readonly growing: FoldedRows;
  readonly heldOut: FoldedRows;
  readonly task: Omit<SplitTask, "target" | "classify" | "predictors">;
}

/** A well-calibrated model finds this share of cells less surprising than −ln(1 − share) nats. */
const CALIBRATION_SHARE = 0.98;

function targetValues({ field, predicts, transform }: Target, cells: Matrix): Float32Array {
  const values = columnOf(cells, field);
  if (transform) return values.map((value) => warp(transform, value));
  return predicts === "missing" ? values.map((value) => +Number.isNaN(value)) : values;
}

function surprisesBy(
  leaves: ColumnModel["leaves"],
  values: Float32Array,
  reached: Uint32Array,
): Float32Array {
  return leaves.kind === "number"
    ? numberSurprises(leaves, values, reached)
    : levelSurprises(leaves, values, reached);
}

/** Grows and calibrates the model of one target. */
export function fitColumnModel(
  target: Target,
  predictors: readonly number[],
  { all, growing, heldOut, task }: Training,
  random: Random,
): ColumnModel {
  const values = targetValues(target, growing.cells);
  const classify = target.levels > 0;
  // Neither a missing number nor a misspelt level is a value to learn.
  const rows = range(values.length).filter((row) =>
    classify ? values[row] < target.levels : !Number.isNaN(values[row])
  );
  const grown = growForest(
    { ...task, predictors, target: values, classify },
    rows,
    growing,
    random,
  );
  const [forest, members] = joinForest(grown);
  const reached = heldOutLeaves(forest, heldOut);
  const leaves = classify
    ? fitLevelLeaves(
      members,
      values,
      reached,
      levelChances(targetValues(target, all), target.levels),
    )
    : fitNumberLeaves(members, values, reached);
  const high = quantile(sorted(surprisesBy(leaves, values, reached)), CALIBRATION_SHARE) || 0;
  const weight = Math.min(1, -Math.log(1 - CALIBRATION_SHARE) / Math.abs(high));
  return { ...target, forest, leaves, weight };
}

/** Each row's surprise (NaN for a missing number), and the value that was expected. */
export function predictColumn(
  model: ColumnModel,
  rows: FoldedRows,
): { surprises: Float32Array; expected: Float32Array } {
  const { forest, leaves, weight, transform } = model;
  const back = transform && inverse(transform);
  const reached = heldOutLeaves(forest, rows);
  return {
    surprises: surprisesBy(leaves, targetValues(model, rows.cells), reached).map((s) => s * weight),
    expected: leaves.kind === "number"
      ? expectedNumbers(leaves, reached, rows.rounds).map((value) =>
        back ? warp(back, value) : value
      )
      : expectedLevels(leaves, reached, rows.rounds),
  };
}
