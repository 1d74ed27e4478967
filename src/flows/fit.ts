import type { LikelihoodModel } from "../detector/likelihood/gradient_score.ts";
import { dense } from "../engine/layers.ts";
import { tf } from "../engine/tf.ts";
import type { Params, Weights } from "../engine/weights.ts";
import { UsageError } from "../errors.ts";
import { zeros } from "../stats/matrix.ts";
import { counted, formatNumber } from "../text/numbers.ts";
import { buildFlow } from "./build.ts";
import { initSpecialist } from "./context.ts";
import { fitWhitening } from "./fit_whitening.ts";
import { type Flow, likelihoodModel } from "./flow.ts";
import { type FlowRun, maximiseLikelihood, type Trainable } from "./maximum_likelihood.ts";
import { countWeights, initNetworks } from "./network.ts";
import type { FlowValues } from "./options.ts";
import { noiseWidth, type Plan, planFlow } from "./plan.ts";
import { appendColumns, type FlowRows } from "./rows.ts";
import { flowSettings } from "./settings.ts";
import type { TrainingSplit } from "./split.ts";

/** The prior odds that a specialist gives to a row being filed under the wrong group. */
const MISFILED_ODDS = 0.25;
/** With Adam's moments and the gradients, this many weights take about a gigabyte. */
const MAX_WEIGHTS = 40_000_000;

/** Fits a flow by maximum likelihood, without context. */
export function fitFlow(split: TrainingSplit, values: FlowValues, run: FlowRun): Promise<Flow> {
  const { rows, columns } = split.training[0];
  const plan = planFlow(rows, columns, values, run.random);
  return fitPlan(plan, split, flowSettings(values, rows, columns), run);
}

/** {@linkcode fitFlow}, for a flow whose layers are chosen already. */
export async function fitPlan(
  plan: Plan,
  { training: [training], heldOut: [heldOut], noise }: TrainingSplit,
  trainingPlan: Trainable["plan"],
  run: FlowRun,
): Promise<Flow> {
  const { networks } = buildFlow(plan);
  if (countWeights(networks) > MAX_WEIGHTS) {
    throw new UsageError(
      `This flow would need ${formatNumber(countWeights(networks))} weights for ` +
        `${counted(plan.width, "input")}. Use the default architecture and map, or fewer columns.`,
    );
  }
  const frozen = { plan, weights: await fitWhitening(training, noise, run.random) };
  const ungrouped: TrainingSplit = { training: [training], heldOut: [heldOut], noise };
  return await addTrained(frozen, initNetworks(networks, run.random), ungrouped, trainingPlan, run);
}

/** Fits a flow's dependence on context. The result holds the generalist's weights as they were. */
export function fitSpecialist(
  generalist: Flow,
  levels: readonly number[],
  split: TrainingSplit,
  trainingPlan: Trainable["plan"],
  run: FlowRun,
): Promise<Flow> {
  const weights = initSpecialist(generalist.weights, levels, run.random);
  return addTrained(generalist, weights, split, trainingPlan, run);
}

/** Trains `weights` with the rest of a flow frozen, and returns the flow with them added. */
async function addTrained(
  frozen: Flow,
  weights: Weights,
  split: TrainingSplit,
  trainingPlan: Trainable["plan"],
  run: FlowRun,
): Promise<Flow> {
  const { plan } = frozen;
  const model = likelihoodModel(frozen);
  const trainable = {
    weights,
    frozen: model.weights,
    plan: trainingPlan,
    logLikelihood: (params: Params, rows: tf.Tensor2D[]) => objective(model, params, rows),
  };
  const learnt = await maximiseLikelihood(trainable, augmented(split, noiseWidth(plan)), run);
  return { plan, weights: { ...frozen.weights, ...learnt } };
}

/** Adds `count` columns of zeros with unit noise, so that each batch draws them from N(0, I). */
function augmented(split: TrainingSplit, count: number): TrainingSplit {
  if (count === 0) return split;
  const pad = (rows: FlowRows): FlowRows => appendColumns(rows, zeros(rows[0].rows, count));
  const noise = Float32Array.of(...split.noise, ...Array<number>(count).fill(1));
  return { training: pad(split.training), heldOut: pad(split.heldOut), noise };
}

/**
 * Each row's log-likelihood. With groups, it is that of a mixture in which a row comes from its own
 * group or from anywhere in the table, less what the specialist cannot change. The generalist then
 * explains a misfiled row, and the specialist does not learn it as part of the group.
 */
export function objective(
  model: LikelihoodModel,
  params: Params,
  rows: tf.Tensor2D[],
): tf.Tensor1D {
  const own = model.logDensity(params, rows, dense);
  if (rows.length === 1) return own;
  const general = model.logDensity(params, [rows[0]], dense);
  return tf.softplus(tf.sub<tf.Tensor1D>(tf.sub(own, general), Math.log(MISFILED_ODDS)));
}
