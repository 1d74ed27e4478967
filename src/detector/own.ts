/**
 * The contract for a user's own detector, and its adapter to the one that ensembles use.
 *
 * @module
 */
import { OddrowError } from "../errors.ts";
import { type MatrixInput, readMatrix, rowArrays } from "../io/matrix.ts";
import type { Matrix } from "../stats/matrix.ts";
import { counted } from "../text/numbers.ts";
import type { Detector as MemberDetector } from "./contract.ts";

/** What an ensemble tells a detector that it fits. */
export interface FitContext {
  /** Seeds whatever is random in the fit. */
  readonly seed: number;
  /** Aborts if the caller stops the work. */
  readonly signal?: AbortSignal;
  /** Passes on how far the fit has come, to the caller's own `onProgress`. */
  readonly onProgress?: (progress: { step: number; steps: number; loss?: number }) => void;
}

/** A way to find odd rows among rows of numbers. One of your own can serve as a `method`. */
export interface Detector {
  /** What results call it. Your own may not take the name of a built-in method. */
  readonly name: string;
  /** Learns from rows that are taken to be normal. It must not change an earlier fit. */
  fit(rows: number[][], context: FitContext): FittedDetector | Promise<FittedDetector>;
}

/** What a {@linkcode Detector} has learnt. A row's results must depend on that row alone. */
export interface FittedDetector {
  /** One finite score a row; higher is odder. */
  score(rows: number[][]): ArrayLike<number> | Promise<ArrayLike<number>>;
  /** Rows by columns: how much each cell adds to its row's score. Never negative. */
  cellScores?(rows: number[][]): MatrixInput | Promise<MatrixInput>;
}

function arraysOf({ rows, columns, values }: Matrix): number[][] {
  return rowArrays({ data: values, shape: [rows, columns] });
}

async function scoresOf(
  name: string,
  fitted: FittedDetector,
  inputs: Matrix,
): Promise<Float32Array> {
  if (inputs.rows === 0) return new Float32Array();
  const given = await fitted.score(arraysOf(inputs));
  if (given?.length !== inputs.rows) {
    const count = counted(given?.length ?? 0, "score");
    throw new OddrowError(`Detector "${name}" gave ${count} for ${counted(inputs.rows, "row")}.`);
  }
  return Float32Array.from(given, (score) => {
    if (typeof score === "number" && Number.isFinite(Math.fround(score))) return score;
    throw new OddrowError(
      `Detector "${name}" gave the score ${score}. It takes finite numbers, within ±3e38.`,
    );
  });
}

async function blameOf(name: string, fitted: FittedDetector, inputs: Matrix): Promise<Matrix> {
  // Inputs are centred, so without the detector's own opinion the farthest one is blamed.
  if (fitted.cellScores === undefined || inputs.rows === 0) {
    return { ...inputs, values: inputs.values.map((input) => input * input) };
  }
  const { data, shape: [rows] } = readMatrix(await fitted.cellScores(arraysOf(inputs)), {
    columns: inputs.columns,
    name: `${name}'s cellScores`,
  });
  const values = Float32Array.from(data);
  if (rows === inputs.rows && values.every((value) => value >= 0 && value < Infinity)) {
    return { ...inputs, values };
  }
  throw new OddrowError(
    `Detector "${name}" should give a row of cellScores for each row, each from 0 to 3e38.`,
  );
}

/** A user's detector as a member of an ensemble. Its state is not plain data, so it stays on this thread. */
export function asMember(own: Detector): MemberDetector {
  const { name } = own;
  return {
    name,
    about: "The caller's own detector",
    options: {},
    learnsFrom: "ordinary",
    async fit({ inputs }, _values, { seed, signal, onProgress }) {
      const fitted = await own.fit(arraysOf(inputs), { seed, signal, onProgress });
      if (typeof fitted?.score === "function") return fitted;
      throw new OddrowError(
        `The fit of detector "${name}" should give an object that has score().`,
      );
    },
    score: async (fitted: FittedDetector, { inputs }) => ({
      scores: await scoresOf(name, fitted, inputs),
      blame: await blameOf(name, fitted, inputs),
    }),
    scoreOnly: (fitted: FittedDetector, { inputs }) => scoresOf(name, fitted, inputs),
  };
}
