import { columnOf, type Matrix } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { quantile, range, sorted } from "../../stats/summary.ts";
import { inverse, type Warp, warp } from "../../stats/warp.ts";
import type { Lesson } from "../trees/splitter.ts";
import { type Dealt, type Forest, growForest, heldOutLeaves, joinForest } from "./forest.ts";
import {
  expectedLevels,
  fitLevelLeaves,
  levelChances,
  type LevelLeaves,
  levelSurprises,
} from "./levels.ts";
import { expectedNumbers, fitNumberLeaves, type NumberLeaves, numberSurprises } from "./numbers.ts";

/** One thing to predict: a field's value, or whether a number is missing. */
export interface Question {
  readonly field: number;
  readonly asks: "value" | "missing";
  /** The number of possible answers, or 0 for a number. */
  readonly levels: number;
  /** For a number, the scale on which it is predicted. */
  readonly evening?: Warp;
}

/** A forest that answers one question from the rest of the row. */
export interface Judge extends Question {
  readonly forest: Forest;
  readonly leaves: NumberLeaves | LevelLeaves;
  /** Below 1 for a column that often surprises, so that its usual extremes do not fill the top. */
  readonly weight: number;
}

/** The training rows, in the forms that judges need. */
export interface Training {
  /** Every training row, for counting levels. */
  readonly all: Matrix;
  /** The sample that trees grow on: dealt for growing, and dealt for judging. */
  readonly growing: Dealt;
  readonly judged: Dealt;
  readonly lesson: Omit<Lesson, "target" | "classify" | "predictors">;
}

/** A well-calibrated judge finds this share of cells less surprising than −ln(1 − share) nats. */
const CALIBRATION_SHARE = 0.98;

function answers({ field, asks, evening }: Question, cells: Matrix): Float32Array {
  const values = columnOf(cells, field);
  if (evening) return values.map((value) => warp(evening, value));
  return asks === "missing" ? values.map((value) => +Number.isNaN(value)) : values;
}

function surprisesBy(
  leaves: Judge["leaves"],
  target: Float32Array,
  reached: Uint32Array,
): Float32Array {
  return leaves.kind === "number"
    ? numberSurprises(leaves, target, reached)
    : levelSurprises(leaves, target, reached);
}

/** Grows and calibrates the judge of one question. */
export function fitJudge(
  question: Question,
  predictors: readonly number[],
  { all, growing, judged, lesson }: Training,
  random: Random,
): Judge {
  const target = answers(question, growing.cells);
  const classify = question.levels > 0;
  // Neither a missing number nor a misspelt level is an answer to learn.
  const rows = range(target.length).filter((row) =>
    classify ? target[row] < question.levels : !Number.isNaN(target[row])
  );
  const grown = growForest({ ...lesson, predictors, target, classify }, rows, growing, random);
  const [forest, members] = joinForest(grown);
  const reached = heldOutLeaves(forest, judged);
  const leaves = classify
    ? fitLevelLeaves(
      members,
      target,
      reached,
      levelChances(answers(question, all), question.levels),
    )
    : fitNumberLeaves(members, target, reached);
  const high = quantile(sorted(surprisesBy(leaves, target, reached)), CALIBRATION_SHARE) || 0;
  const weight = Math.min(1, -Math.log(1 - CALIBRATION_SHARE) / Math.abs(high));
  return { ...question, forest, leaves, weight };
}

/** Each row's surprise (NaN for a missing number), and the answer that was expected. */
export function hear(
  judge: Judge,
  dealt: Dealt,
): { surprises: Float32Array; expected: Float32Array } {
  const { forest, leaves, weight, evening } = judge;
  const back = evening && inverse(evening);
  const reached = heldOutLeaves(forest, dealt);
  return {
    surprises: surprisesBy(leaves, answers(judge, dealt.cells), reached).map((s) => s * weight),
    expected: leaves.kind === "number"
      ? expectedNumbers(leaves, reached, dealt.rounds).map((value) =>
        back ? warp(back, value) : value
      )
      : expectedLevels(leaves, reached, dealt.rounds),
  };
}
