import type { FitRun } from "../detector/contract.ts";
import { cosine } from "../engine/schedules.ts";
import { tf } from "../engine/tf.ts";
import { train } from "../engine/train.ts";
import type { Params, Weights } from "../engine/weights.ts";
import { Random } from "../stats/random.ts";
import type { Encoded } from "../encode/encoded.ts";
import { crossEntropy, jsDivergence, logProbabilities, type TaskBatch } from "./task_batch.ts";
import { type Plan, planOf, type ProfitValues } from "./plan.ts";
import type { Network } from "./ensemble.ts";
import { trainResiduals } from "./proxy/regression.ts";
import { proxySource } from "./proxy/source.ts";
import { proxyBatch } from "./proxy/tasks.ts";

const WEIGHT_DECAY = 0.01;
const MAX_GRADIENT_NORM = 1;

/** Cross-entropy, plus `consistency` times the Jensen-Shannon divergence between the two views. */
export function tuningLoss(
  params: Params,
  batch: TaskBatch,
  { child, consistency }: Pick<Plan, "child" | "consistency">,
): tf.Scalar {
  const logPs = logProbabilities(params, batch, child);
  return tf.add(crossEntropy(logPs, batch), tf.mul(jsDivergence(logPs), consistency));
}

/**
 * Adapts a hypernetwork to a table by proxy tasks, which predict each field from the others. Its
 * shared weights learn ProFiT's, from two views that must agree. They cannot tell one column from
 * another, so an input layer learns how this table's columns depend on each other.
 *
 * A table with fewer than two fields that vary offers no task. A `fixed` child reads none of the
 * shared weights, so they stay as they are.
 */
export async function fineTune(
  weights: Weights,
  data: Encoded,
  values: ProfitValues,
  { seed, signal, onProgress, resumable }: Omit<FitRun, "clean">,
): Promise<Network> {
  const plan = planOf(values);
  const steps = plan.child === "fixed" ? 0 : plan.steps;
  if (steps === 0 && plan.residuals === 0) return { weights };
  const random = new Random(seed);
  const source = await proxySource(data, random);
  if (source.targets.length === 0) return { weights };
  const residuals = plan.residuals > 0
    ? await trainResiduals(source, plan.residuals, random, { signal })
    : undefined;
  const layer = { scaler: source.scaler, ...residuals && { residuals } };
  if (steps === 0) return { weights, layer };
  const tuned = await train({
    weights,
    steps,
    optimizer: {
      rate: cosine(plan.rate),
      weightDecay: WEIGHT_DECAY,
      decoupled: true,
      clip: MAX_GRADIENT_NORM,
    },
    loss: (params) => tuningLoss(params, proxyBatch(source, { ...values, ...plan }, random), plan),
    signal,
    onProgress,
    ...resumable,
  });
  return { weights: tuned, layer };
}
