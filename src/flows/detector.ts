import type { Detector, FitRun, Scores } from "../detector/contract.ts";
import { combinedScores, type CombinedTest, fitCombined } from "../detector/likelihood/combined.ts";
import { type Dose, doseScores, fitDose } from "../detector/likelihood/dose.ts";
import { choice, real, type ValuesOf } from "../detector/options.ts";
import { columnOf, type Matrix, rowOf, zeros } from "../stats/matrix.ts";
import { Random } from "../stats/random.ts";
import { deviation, mean, sum } from "../stats/summary.ts";
import type { Encoded } from "../encode/encoded.ts";
import { distances, fitBaseline, type GaussianBaseline } from "./baseline.ts";
import { bounded, damped } from "./blame.ts";
import { fitFlow, fitSpecialist } from "./fit.ts";
import {
  type Flow,
  likelihoodModel,
  type LogDensityTerms,
  logDensityTerms,
  totalOf,
  withRowNoise,
} from "./flow.ts";
import { stageOf } from "./maximum_likelihood.ts";
import { FLOW_OPTIONS } from "./options.ts";
import { type FlowRows, flowRows, matricesOf, modelledInputs, takeFlowRows } from "./rows.ts";
import { fitSpem, type Spem, spemScores } from "./spem.ts";
import { type FlowSettings, flowSettings } from "./settings.ts";
import { heldOutCount, splitRows } from "./split.ts";

const OPTIONS = {
  score: choice(
    "What makes a row odd; `dose` and `combined` also catch rows that are too likely",
    ["likelihood", "dose", "combined", "spem"],
  ),
  perturbation: real(
    "For `spem`, the noise on a wholly unfamiliar row, in column ranges",
    0.4,
    0,
    10,
  ),
  ...FLOW_OPTIONS,
};

type FlowValues = ValuesOf<typeof OPTIONS>;

/** A fitted flow detector. */
export interface FlowState {
  readonly flow: Flow;
  readonly baseline: GaussianBaseline;
  /** Each input's mean share of the log-density, over the training rows. */
  readonly meanShares: Float32Array;
  /** The weight in the score of log p(x) − log p(x | group), where that is positive. */
  readonly misfitWeight: number;
  /** At most one of these is set. Without either, the score is the negative log-likelihood. */
  readonly dose?: Dose;
  readonly combined?: CombinedTest;
  readonly spem?: Spem;
}

/** The most rows that the mean shares and DoSE's statistics are measured on. */
const SAMPLE_ROWS = 4096;

/**
 * A surjective normalizing flow (Dirmeier et al. 2023): a density of the rows, learnt as a chain of
 * maps to a narrower Gaussian. A row's score is `−log p(x)`; with context, `−log p(x | group)`.
 */
export const flow: Detector<FlowValues, FlowState> = {
  name: "flow",
  paperNames: ["Surjective flow", "Surjective flows", "Surjective normalizing flow", "SNF"],
  about: "A learnt density of the rows; finds unlikely ones, also within their group (--context)",
  options: OPTIONS,
  learnsFrom: "ordinary",
  fit,
  valuesUsed,
  score,
};

function valuesUsed(values: FlowValues, data: Encoded): FlowValues & FlowSettings {
  const rows = data.rows - heldOutCount(data.rows);
  return { ...values, ...flowSettings(values, rows, modelledInputs(data).length) };
}

async function fit(data: Encoded, values: FlowValues, run: FitRun): Promise<FlowState> {
  const random = new Random(run.seed);
  const rows = flowRows(data);
  const levels = data.fields.filter(({ context }) => context).map((field) => field.levels);
  const stages = levels.length > 0 ? 2 : 1;
  const stage = (index: number) => stageOf({ ...run, random }, index, stages);
  const split = splitRows(rows, values.smoothing, random);
  let flow = await fitFlow(split, values, stage(0));
  if (levels.length > 0) {
    flow = await fitSpecialist(flow, levels, split, valuesUsed(values, data), stage(1));
  }

  const sample = await logDensityTerms(
    flow,
    takeFlowRows(rows, random.sample(data.rows, SAMPLE_ROWS)),
  );
  const meanShares = split.noise.map((_, input) => mean(columnOf(sample.shares, input)));
  const misfitWeight = deviation(columnOf(statistics(sample), 0));
  const baseline = await fitBaseline(split, levels, random);
  const state = { flow, baseline, meanShares, misfitWeight };
  if (values.score === "likelihood") return state;
  if (values.score === "dose") return { ...state, dose: fitDose(statistics(sample)) };
  if (values.score === "spem") {
    return { ...state, spem: await fitSpem(flow, rows[0], values.perturbation, random) };
  }
  const [training, heldOut] = [split.training, split.heldOut].map((part) => testInputs(flow, part));
  return { ...state, combined: await fitCombined(likelihoodModel(flow), training, heldOut) };
}

async function score(state: FlowState, data: Encoded): Promise<Scores> {
  const { flow, baseline, meanShares, misfitWeight, dose, combined, spem } = state;
  const rows = flowRows(data);
  const own = await logDensityTerms(flow, rows);
  const general = rows[1] ? await logDensityTerms(flow, [rows[0]]) : own;
  const twoSided = dose
    ? doseScores(dose, statistics(own))
    : combined && await combinedScores(combined, likelihoodModel(flow), testInputs(flow, rows));
  const chosen = spem ? await spemScores(spem, flow, rows) : twoSided;
  const [ownTotals, generalTotals] = [own, general].map(totalOf);

  const parts = await distances(baseline, rows);
  const inputs = modelledInputs(data);
  const usual = sum(meanShares);
  const scores = new Float32Array(data.rows);
  const blame = zeros(data.rows, data.inputs.columns);
  for (let row = 0; row < data.rows; row++) {
    const logDensity = ownTotals[row];
    // Among many columns, the spread of the likelihood would drown a misfit in one of them.
    const misfit = generalTotals[row] - logDensity;
    const weight = misfit > 0 ? misfitWeight : 0;
    scores[row] = bounded((chosen?.[row] ?? -logDensity) + weight * misfit);

    const tooLikely = twoSided && logDensity > usual;
    const [shares, generalShares] = [rowOf(own.shares, row), rowOf(general.shares, row)];
    const distance = rowOf(parts, row);
    inputs.forEach((input, i) => {
      const shortfall = meanShares[i] - shares[i];
      const overall = tooLikely
        ? damped(-shortfall)
        : Math.max(0, distance[i]) / 2 + damped(shortfall);
      const total = overall + damped(weight * (generalShares[i] - shares[i]));
      blame.values[row * blame.columns + input] = bounded(total);
    });
  }
  return { scores, blame };
}

/** The rows as the combined test takes them. */
function testInputs(flow: Flow, rows: FlowRows): Matrix[] {
  return matricesOf(withRowNoise(flow, rows));
}

/** DoSE's statistics for a flow: the log-density, and its two parts. */
function statistics({ density, volume }: LogDensityTerms): Matrix {
  const matrix = zeros(density.length, 3);
  density.forEach((value, row) =>
    matrix.values.set([value + volume[row], value, volume[row]], 3 * row)
  );
  return matrix;
}
