import type { Detector, FitProgress, FitRun, Scores } from "../detector/contract.ts";
import { combinedScores, type CombinedTest, fitCombined } from "../detector/likelihood/combined.ts";
import { type Dose, doseScores, fitDose } from "../detector/likelihood/dose.ts";
import { choice, type ValuesOf } from "../detector/options.ts";
import { columnOf, type Matrix, rowOf, zeros } from "../stats/matrix.ts";
import { Random } from "../stats/random.ts";
import { deviation, mean, sum } from "../stats/summary.ts";
import type { Encoded } from "../encode/encoded.ts";
import { fitFlow, fitSpecialist } from "./fit.ts";
import { type Account, account, type Flow, given, likelihoodModel } from "./flow.ts";
import { prepareLesson, takeFlowRows } from "./lesson.ts";
import { FLOW_OPTIONS } from "./options.ts";
import { flowRows, judgedInputs } from "./rows.ts";
import { distances, fitYardstick, type Yardstick } from "./yardstick.ts";

const OPTIONS = {
  score: choice(
    "What makes a row odd; `dose` and `combined` also catch rows that are too likely",
    ["likelihood", "dose", "combined"],
  ),
  ...FLOW_OPTIONS,
};

type FlowValues = ValuesOf<typeof OPTIONS>;

/** A fitted flow detector. */
export interface FlowState {
  readonly flow: Flow;
  readonly yardstick: Yardstick;
  /** Each input's mean share of the log-density, over the training rows. */
  readonly usualShares: Float32Array;
  /** What a nat of evidence that a row belongs to another group adds to its score. */
  readonly misfitWeight: number;
  /** At most one of these is set. Without either, the score is the negative log-likelihood. */
  readonly dose?: Dose;
  readonly combined?: CombinedTest;
}

/** The most rows that the usual shares and DoSE's statistics are measured on. */
const SURVEY_ROWS = 4096;
const MAX_SCORE = 1e38;

/**
 * A surjective normalizing flow (Dirmeier et al. 2023): a density of the rows, learnt as a chain of
 * maps to a narrower Gaussian. A row's score is `−log p(x)`; with context, `−log p(x | group)`.
 */
export const flow: Detector<FlowValues, FlowState> = {
  name: "flow",
  about: "A learnt density of the rows; finds unlikely ones, also within their group (--context)",
  options: OPTIONS,
  learnsFrom: "ordinary",
  fit,
  score,
};

async function fit(data: Encoded, values: FlowValues, run: FitRun): Promise<FlowState> {
  const random = new Random(run.seed);
  const rows = flowRows(data);
  const levels = data.fields.filter(({ context }) => context).map((field) => field.levels);
  const stages = levels.length > 0 ? 2 : 1;
  const stage = (done: number) => ({
    random,
    signal: run.signal,
    onProgress: ({ step, steps, loss }: FitProgress) =>
      run.onProgress?.({ step: done * steps + step, steps: stages * steps, loss }),
  });
  const lesson = prepareLesson(rows, values.smoothing, random);
  let flow = await fitFlow(lesson, values, stage(0));
  if (levels.length > 0) flow = await fitSpecialist(flow, levels, lesson, values.steps, stage(1));

  const survey = await account(flow, takeFlowRows(rows, random.sample(data.rows, SURVEY_ROWS)));
  const usualShares = lesson.noise.map((_, input) => mean(columnOf(survey.shares, input)));
  const misfitWeight = deviation(columnOf(statistics(survey), 0));
  const yardstick = await fitYardstick(lesson, levels, random);
  const state = { flow, yardstick, usualShares, misfitWeight };
  if (values.score === "likelihood") return state;
  if (values.score === "dose") return { ...state, dose: fitDose(statistics(survey)) };
  const [training, heldOut] = [lesson.training, lesson.heldOut].map(given);
  return { ...state, combined: await fitCombined(likelihoodModel(flow), training, heldOut) };
}

async function score(state: FlowState, data: Encoded): Promise<Scores> {
  const { flow, yardstick, usualShares, misfitWeight, dose, combined } = state;
  const rows = flowRows(data);
  const own = await account(flow, rows);
  const general = rows[1] ? await account(flow, [rows[0]]) : own;
  const twoSided = dose
    ? doseScores(dose, statistics(own))
    : combined && await combinedScores(combined, likelihoodModel(flow), given(rows));

  const parts = await distances(yardstick, rows);
  const inputs = judgedInputs(data);
  const usual = sum(usualShares);
  const scores = new Float32Array(data.rows);
  const blame = zeros(data.rows, data.inputs.columns);
  for (let row = 0; row < data.rows; row++) {
    const logDensity = own.density[row] + own.volume[row];
    // Among many columns, the spread of the likelihood would drown a misfit in one of them.
    const misfit = general.density[row] + general.volume[row] - logDensity;
    const weight = misfit > 0 ? misfitWeight : 0;
    scores[row] = bounded((twoSided?.[row] ?? -logDensity) + weight * misfit);

    const tooLikely = twoSided && logDensity > usual;
    const [shares, generalShares] = [rowOf(own.shares, row), rowOf(general.shares, row)];
    const distance = rowOf(parts, row);
    inputs.forEach((input, i) => {
      const shortfall = usualShares[i] - shares[i];
      const overall = tooLikely
        ? damped(-shortfall)
        : Math.max(0, distance[i]) / 2 + damped(shortfall);
      const total = overall + damped(weight * (generalShares[i] - shares[i]));
      blame.values[row * blame.columns + input] = bounded(total);
    });
  }
  return { scores, blame };
}

/**
 * The blame for nats that an input's share of the log-density has lost. Only the shares see what
 * is not linear. But one wild cell throws off every map that it conditions, and so the
 * shares of other inputs: beside the yardstick's distance, they count only by their logarithm.
 */
function damped(nats: number): number {
  return 2 * Math.log1p(Math.max(0, bounded(nats)));
}

/** DoSE's statistics for a flow: the log-density, and its two parts. */
function statistics({ density, volume }: Account): Matrix {
  const matrix = zeros(density.length, 3);
  density.forEach((value, row) =>
    matrix.values.set([value + volume[row], value, volume[row]], 3 * row)
  );
  return matrix;
}

/** A value that overflowed, to infinity or through it to NaN, belongs to a very odd row. */
function bounded(value: number): number {
  return Math.abs(value) < MAX_SCORE ? value : MAX_SCORE;
}
