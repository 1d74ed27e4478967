/**
 * The work that the pipeline hands to its workers. Inputs and results are plain data.
 *
 * @module
 */
import { scoresOf } from "../detector/defaults.ts";
import { type Device, useDevice } from "../engine/device.ts";
import type { JobRun } from "../engine/pool.ts";
import { type BaselineTask, worthwhileFit } from "../encode/baseline/find.ts";
import type { Encoded } from "../encode/encoded.ts";
import { gatherFacts } from "../explain/reasons/facts.ts";
import { synthesizeAnomalies } from "../generative/synthesis/synthesis.ts";
import { detectorNamed } from "../ensemble/registry.ts";
import { fitFeedback, prepareMember, rescore } from "../review/rerank/feedback_model.ts";
import { ordinaryRows } from "../ensemble/trim/trim.ts";
import { inSlices } from "../work.ts";
import { attribute } from "./attribution.ts";
import { fit } from "./learn/fit_job.ts";
import { readOut, sample } from "./matrix/read_outs.ts";
import { detect, detectAndCalibrate } from "./score/detect.ts";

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
  attribute,
  readOut,
  sample,
  synthesize: synthesizeAnomalies,
  prepareMember,
  fitFeedback,
  rescore,
  facts: gatherFacts,
  trim: ({ data, seed }: { data: Encoded; seed: number }, { signal }: JobRun) =>
    ordinaryRows(data, { seed, signal, clean: false }),
  device: (name: Device) => useDevice(name),
};
