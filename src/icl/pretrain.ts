import { oneCycle } from "../engine/schedules.ts";
import { train, type Training } from "../engine/train.ts";
import type { Weights } from "../engine/weights.ts";
import { Random } from "../stats/random.ts";
import { initHypernetwork } from "./network/hypernetwork.ts";
import { crossEntropy, logProbabilities } from "./task_batch.ts";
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

/** Trains a hypernetwork on the synthetic prior. It reads no file. */
export function pretrain({ seed, from, ...run }: Pretraining): Promise<Weights> {
  const batchAt = priorBatches(seed);
  return train({
    ...run,
    weights: from ?? initHypernetwork(new Random(seed)),
    optimizer: { rate: oneCycle(5e-3, 0.05), weightDecay: 0.1, decoupled: true, clip: 0.5 },
    loss(params, step) {
      const batch = batchAt(step);
      return crossEntropy(logProbabilities(params, batch, "both"), batch);
    },
  });
}
