import type { Detector, FitRun, Stages } from "../detector/contract.ts";
import { ORDINARY_SHARE, ordinaryFirst } from "../detector/ordinary_first.ts";
import { filledIn } from "../detector/presets.ts";
import { Random } from "../stats/random.ts";
import type { Encoded } from "../encode/encoded.ts";
import { drawExamples, splitByLabel } from "../tabular/fewshot/examples.ts";
import { iforest } from "../tabular/iforest.ts";
import {
  type ChildEnsemble,
  ensembleOdds,
  fitEnsemble,
  type Network,
  scoreEnsemble,
} from "./ensemble.ts";
import { fineTune } from "./fine_tune.ts";
import { OPTIONS, planOf, type ProfitValues } from "./plan.ts";
import { pretrainedWeights } from "./pretrained.ts";

export type { ProfitValues };

/** The rows of `pool` that an isolation forest finds most ordinary, ascending. */
async function trimPool(
  data: Encoded,
  pool: readonly number[],
  { seed, signal }: FitRun,
): Promise<number[]> {
  const order = await ordinaryFirst(data, [[iforest]], { seed, signal, clean: false });
  const unlabelled = new Set(pool);
  const kept = Math.ceil(ORDINARY_SHARE * pool.length);
  return [...order.filter((row) => unlabelled.has(row)).subarray(0, kept).sort()];
}

/**
 * The half of a fit that reads the labels (Algorithm 5). It trains nothing, so one fine-tuned
 * network can follow the verdicts as they come.
 */
export async function fitTuned(
  tuned: Network,
  data: Encoded,
  values: ProfitValues,
  run: FitRun,
): Promise<ChildEnsemble> {
  const { pool: unlabelled, ...labelled } = splitByLabel("profit", data.rows, run.labels);
  const plan = planOf(values);
  const normals = plan.normals === "balanced" ? labelled.anomalies.length : plan.normals;
  const pool = plan.pool === "iforest" ? await trimPool(data, unlabelled, run) : unlabelled;
  const random = new Random(run.seed);
  const examples = Array.from(
    { length: plan.supports },
    () => drawExamples({ ...labelled, pool }, normals, random),
  );
  return fitEnsemble(tuned, data.inputs, examples, plan.child);
}

const stages: Stages<ProfitValues, ChildEnsemble, Network> = {
  prepare: async (data, values, run) => fineTune(await pretrainedWeights(), data, values, run),
  finish: async (tuned, data, values, run) =>
    fitTuned(tuned ?? { weights: await pretrainedWeights() }, data, values, run),
};

/**
 * ProFiT ("Unsupervised Fine-Tuning of Tabular Models via Proxy Tasks for Label-Scarce Anomaly
 * Detection"): a pre-trained hypernetwork is fine-tuned on the table without labels, then reads the
 * labelled anomalies beside some presumed normal rows, and writes the classifier that scores rows.
 */
export const profit: Detector<ProfitValues, ChildEnsemble> = {
  name: "profit",
  paperNames: ["ProFiT", "MotherNet"],
  about: "A pre-trained network that finds rows like the labelled anomalies. One label is enough.",
  options: OPTIONS,
  learnsFrom: "labelled",

  async fit(data, values, run) {
    // Unusable labels are refused now, rather than after fine-tuning.
    splitByLabel("profit", data.rows, run.labels);
    run.signal?.throwIfAborted();
    return stages.finish(await stages.prepare(data, values, run), data, values, run);
  },

  valuesUsed: (values) => filledIn(values, planOf(values)),
  score: (ensemble, { inputs }) => scoreEnsemble(ensemble, inputs),
  scoreOnly: (ensemble, { inputs }) => ensembleOdds(ensemble, inputs),
  stages,
};
