import { inliers } from "../../stats/inliers.ts";
import { gapsBetweenModes } from "../../stats/modes.ts";
import type { Random } from "../../stats/random.ts";
import { quantile, range, sorted } from "../../stats/summary.ts";
import { inverse, type Warp, warp } from "../../stats/warp.ts";
import type { Field } from "../../encode/encoded.ts";
import type { SplitTask } from "../trees/grow.ts";
import {
  type Certainty,
  fitLabelCertainty,
  fitNumberCertainty,
  type Interval,
  intervalOf,
  labelMargin,
  numberMargin,
  type SparseRegions,
} from "./certainty.ts";
import {
  type FoldedRows,
  type Forest,
  growForest,
  heldOutLeaves,
  joinForest,
  leavesOf,
  type Reached,
} from "./forest.ts";
import {
  expectedLevel,
  expectedLevels,
  fitLevelLeaves,
  levelChances,
  type LevelLeaves,
  levelSurprises,
} from "./levels.ts";
import { expectedNumbers, fitNumberLeaves, type NumberLeaves, numberSurprises } from "./numbers.ts";

/** One thing to predict: a field's value, or whether a number is missing. */
export interface PredictedField {
  readonly field: number;
  readonly predicts: "value" | "missing";
  /** The number of classes, or 0 for a number. */
  readonly levels: number;
  /** For a number, the scale on which it is predicted. */
  readonly transform?: Warp;
}

/** A forest that predicts one target from the rest of the row. */
export interface ColumnModel extends PredictedField {
  readonly forest: Forest;
  readonly leaves: NumberLeaves | LevelLeaves;
  /** Below 1 for a column that often surprises, so that its usual extremes do not fill the top. */
  readonly weight: number;
  /** Absent if none of its cells is ever sure. */
  readonly certainty?: Certainty;
}

/** The training rows, in the forms that column models need. */
export interface Training {
  /** Every training row, column by column, for counting levels. */
  readonly all: readonly Float32Array[];
  readonly fields: readonly Field[];
  /** The sample that trees grow on: with its folds for growing, and with those for predicting. */
  readonly growing: FoldedRows;
  readonly heldOut: FoldedRows;
  readonly task: Omit<SplitTask, "target" | "classify" | "predictors">;
}

/** A well-calibrated model finds this share of cells less surprising than −ln(1 − share) nats. */
const CALIBRATION_SHARE = 0.98;
/** A cell within its column's range is not sure below this many nats, which saves testing most. */
const WORTH_TESTING = 3;

function targetValues(
  { field, predicts, transform }: PredictedField,
  table: readonly Float32Array[],
): Float32Array {
  const values = table[field].slice();
  for (let row = 0; row < values.length; row++) {
    if (transform) values[row] = warp(transform, values[row]);
    else if (predicts === "missing") values[row] = +Number.isNaN(values[row]);
  }
  return values;
}

function surprisesBy(
  leaves: ColumnModel["leaves"],
  values: Float32Array,
  reached: Reached,
): Float32Array {
  return leaves.kind === "number"
    ? numberSurprises(leaves, values, reached)
    : levelSurprises(leaves, values, reached);
}

function sparseRegions(
  { limits, key }: Field,
  transform: Warp,
  cells: Float32Array,
): SparseRegions {
  const [low, high] = limits ?? [-Infinity, Infinity];
  const warped = ([from, to]: Interval): Interval => [warp(transform, from), warp(transform, to)];
  const gaps = key ? [] : gapsBetweenModes(inliers(sorted(cells), [low, high]));
  return { limits: warped([low, high]), gaps: gaps.map(warped) };
}

/** Grows and calibrates the model of one target. */
export function fitColumnModel(
  target: PredictedField,
  predictors: readonly number[],
  { all, fields, growing, heldOut, task }: Training,
  random: Random,
): ColumnModel {
  const values = targetValues(target, growing.table);
  const classify = target.levels > 0;
  // Neither a missing number nor an unseen level is a value to learn.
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
  const model = { ...target, forest, leaves, weight };
  if (target.predicts === "missing") return model;
  if (leaves.kind === "level") {
    return { ...model, certainty: fitLabelCertainty(leaves, values, reached) };
  }
  const regions = sparseRegions(
    fields[target.field],
    target.transform!,
    all[target.field],
  );
  return { ...model, certainty: fitNumberCertainty(leaves, values, reached, regions) };
}

/** What a column model says of each row. */
export interface ColumnPredictions {
  /** In nats; NaN for a missing number. */
  readonly surprises: Float32Array;
  /** Works out the value that the rest of each row suggests. */
  expected(): Float32Array;
  /** Above 1 for a cell that is surely wrong: see certainty.ts. */
  readonly margins: Float32Array;
  /** 1 for a number that lies where its column has none. */
  readonly outlying: Uint8Array;
}

/** Predicts one target in each row. */
export function predictColumn(model: ColumnModel, rows: FoldedRows): ColumnPredictions {
  const { forest, leaves, weight, transform, certainty } = model;
  const reached = heldOutLeaves(forest, rows);
  const values = targetValues(model, rows.table);
  const surprises = surprisesBy(leaves, values, reached);
  const [margins, outlying] = [new Float32Array(values.length), new Uint8Array(values.length)];
  for (let row = 0; certainty && row < values.length; row++) {
    outlying[row] = +(intervalOf(certainty.outlying, values[row]) !== undefined);
    if (!outlying[row] && !(surprises[row] > WORTH_TESTING && certainty.limit < Infinity)) continue;
    const own = leavesOf(reached, row);
    margins[row] = leaves.kind === "number"
      ? numberMargin(leaves, certainty, values[row], own)
      : labelMargin(leaves, certainty, values[row], expectedLevel(leaves, reached, row), own);
  }
  for (let row = 0; row < values.length; row++) surprises[row] *= weight;
  const expected = (): Float32Array => {
    if (leaves.kind === "level") return expectedLevels(leaves, reached);
    const back = transform && inverse(transform);
    return expectedNumbers(leaves, reached).map((value) => back ? warp(back, value) : value);
  };
  return { surprises, expected, margins, outlying };
}
