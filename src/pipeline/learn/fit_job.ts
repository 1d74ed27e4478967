import type { FitProgress, FitRun, Scores } from "../../detector/contract.ts";
import type { Encoded } from "../../encode/encoded.ts";
import type { JobRun } from "../../engine/pool.ts";
import type { Checkpoint } from "../../engine/train.ts";
import type { MemberSpec } from "../../ensemble/plan.ts";
import { detectorOf } from "../../ensemble/registry.ts";
import { zeros } from "../../stats/matrix.ts";
import { CheckpointFile, resumableTraining } from "../checkpoints.ts";

/** One member to fit, and the rows on which to try it afterwards. */
export interface FitJob extends Pick<FitRun, "seed" | "clean" | "labels" | "anomalies"> {
  readonly spec: MemberSpec;
  readonly data: Encoded;
  readonly probes: readonly Encoded[];
  /** The folder for checkpoints of its training. */
  readonly checkpoint?: string;
}

/** A fitted member. */
export interface FitResult {
  readonly state: unknown;
  /** The values that its options took, with none left to a preset. */
  readonly values: MemberSpec["values"];
  /** Its results for each of the probes. */
  readonly scores: Scores[];
}

const NO_SCORES: Scores = { scores: new Float32Array(), blame: zeros(0, 0) };

/** The job that fits one member. */
export async function fit(
  { spec, data, probes, checkpoint, ...circumstances }: FitJob,
  run: JobRun<FitProgress>,
): Promise<FitResult> {
  const detector = detectorOf(spec);
  const file = checkpoint === undefined
    ? undefined
    : new CheckpointFile<Checkpoint>(checkpoint, "training", [
      spec.method,
      spec.values,
      data,
      circumstances,
    ]);
  const resumable = file && await resumableTraining(file);
  const state = await detector.fit(data, spec.values, { ...circumstances, ...run, resumable });
  await file?.remove();
  const scores: Scores[] = [];
  for (const probe of probes) {
    scores.push(probe.rows > 0 ? await detector.score(state, probe) : NO_SCORES);
  }
  const values = detector.valuesUsed?.(spec.values, data, circumstances) ?? spec.values;
  return { state, values, scores };
}
