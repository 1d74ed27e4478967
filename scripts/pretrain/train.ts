import { oneCycle } from "../../src/engine/schedules.ts";
import { tf } from "../../src/engine/tf.ts";
import { train, type Training } from "../../src/engine/train.ts";
import type { Params, Weights } from "../../src/engine/weights.ts";
import { Random } from "../../src/stats/random.ts";
import { meanLogits } from "../../src/icl/network/child.ts";
import { initHypernetwork } from "../../src/icl/network/hypernetwork.ts";
import {
  crossEntropy,
  logitsByPart,
  type TaskBatch,
  toLogProbabilities,
} from "../../src/icl/task_batch.ts";
import { priorBatches } from "./prior/tasks.ts";

/** One run of pre-training. */
export interface Pretraining extends
  Pick<
    Training,
    "steps" | "resume" | "checkpointEvery" | "onCheckpoint" | "onProgress" | "signal"
  > {
  readonly seed: number;
  /** The weights to start from. Default: random ones. */
  readonly from?: Weights;
}

const PEAK_RATE = 3e-3;
/** The share of the steps over which the rate rises. */
const WARM_UP = 0.03;
const WEIGHT_DECAY = 0.03;
const MAX_GRADIENT_NORM = 0.5;

/** The cross-entropy of the generated part, plus that of both: the two forms that read the weights. */
export function pretrainingLoss(params: Params, batch: TaskBatch): tf.Scalar {
  const [generated, fixed] = logitsByPart(params, batch, "both");
  const loss = (logits: tf.Tensor): tf.Scalar => crossEntropy(toLogProbabilities(logits), batch);
  return tf.add(loss(generated), loss(meanLogits([generated, fixed])));
}

/** Trains a hypernetwork on the synthetic prior. It reads no file. */
export function pretrain({ seed, from, ...run }: Pretraining): Promise<Weights> {
  const batchAt = priorBatches(seed);
  return train({
    ...run,
    weights: from ?? initHypernetwork(new Random(seed)),
    optimizer: {
      rate: oneCycle(PEAK_RATE, WARM_UP),
      weightDecay: WEIGHT_DECAY,
      decoupled: true,
      clip: MAX_GRADIENT_NORM,
    },
    loss: (params, step) => pretrainingLoss(params, batchAt(step)),
  });
}
