/**
 * The work that the pipeline hands to its workers. Inputs and results are plain data.
 *
 * @module
 */
import type { FitProgress, FitRun, Scores } from "../detector/contract.ts";
import { scoresOf } from "../detector/defaults.ts";
import { type Device, useDevice } from "../engine/device.ts";
import type { JobRun } from "../engine/pool.ts";
import { zeros } from "../stats/matrix.ts";
import { type BaselineTask, worthwhileFit } from "../encode/baseline/find.ts";
import type { Encoded } from "../encode/encoded.ts";
import type { MemberSpec } from "../ensemble/plan.ts";
import { gatherFacts } from "../explain/reasons/facts.ts";
import { synthesizeAnomalies } from "../generative/synthesis/synthesis.ts";
import { detectorNamed } from "../ensemble/registry.ts";
import { fitFeedback, prepareMember, rescore } from "../review/rerank/feedback_model.ts";
import { ordinaryRows } from "../ensemble/trim/trim.ts";
import { inSlices } from "../work.ts";
import { detect, detectAndCalibrate } from "./score/detect.ts";

/** One member to fit, and the rows on which to try it afterwards. */
interface FitJob extends Pick<FitRun, "seed" | "clean" | "labels" | "anomalies"> {
  readonly spec: MemberSpec;
  readonly data: Encoded;
  readonly probes: readonly Encoded[];
}

const NO_SCORES: Scores = { scores: new Float32Array(), blame: zeros(0, 0) };

async function fit(
  { spec: { method, values }, data, probes, ...circumstances }: FitJob,
  run: JobRun<FitProgress>,
): Promise<{ state: unknown; scores: Scores[] }> {
  const detector = detectorNamed(method);
  const state = await detector.fit(data, values, { ...circumstances, ...run });
  const scores: Scores[] = [];
  for (const probe of probes) {
    scores.push(probe.rows > 0 ? await detector.score(state, probe) : NO_SCORES);
  }
  return { state, scores };
}

function scoreMember(
  { method, state, data }: { method: string; state: unknown; data: Encoded },
): Promise<Float32Array> {
  return scoresOf(detectorNamed(method), state, data);
}

/** The jobs, by name. */
export const jobs = {
  baseline: (task: BaselineTask, { signal }: JobRun) => inSlices(worthwhileFit(task), signal),
  fit,
  detect,
  detectAndCalibrate,
  scoreMember,
  synthesize: synthesizeAnomalies,
  prepareMember,
  fitFeedback,
  rescore,
  facts: gatherFacts,
  trim: ({ data, seed }: { data: Encoded; seed: number }, { signal }: JobRun) =>
    ordinaryRows(data, { seed, signal, clean: false }),
  device: (name: Device) => useDevice(name),
};
