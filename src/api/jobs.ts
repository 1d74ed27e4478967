/**
 * The work that the pipeline hands to its workers. Inputs and results are plain data.
 *
 * @module
 */
import type { FitProgress, FitRun, Scores } from "../detector/contract.ts";
import { type Device, useDevice } from "../engine/device.ts";
import type { JobRun } from "../engine/pool.ts";
import { zeros } from "../stats/matrix.ts";
import type { Encoded } from "../encode/encoded.ts";
import type { Frame } from "../schema/frame.ts";
import { assess } from "../ensemble/assess.ts";
import type { Ensemble } from "../ensemble/ensemble.ts";
import type { KnownScores } from "../ensemble/known_scores.ts";
import type { MemberSpec } from "../ensemble/plan.ts";
import { type Described, gatherFacts } from "../explain/reasons/facts.ts";
import { Reasoner } from "../explain/reasons/reasoner.ts";
import { rowReason } from "../explain/row_reason.ts";
import { synthesizeAnomalies } from "../generative/synthesis/synthesis.ts";
import { detectorNamed } from "../ensemble/registry.ts";
import { fitFeedback, rescore, tune } from "../review/rerank/feedback_model.ts";
import { ordinaryRows } from "../ensemble/trim/trim.ts";
import type { SuspectCell } from "../rules/suspects.ts";
import { suspectCell } from "./suspects.ts";

/** One member to fit, and the rows on which to try it afterwards. */
interface FitJob extends Pick<FitRun, "seed" | "clean" | "labels" | "anomalies"> {
  readonly spec: MemberSpec;
  readonly data: Encoded;
  readonly probes: readonly Encoded[];
}

/** Rows to score. `own` says that they are those of the training table. */
interface ScoreJob {
  readonly fitted: Ensemble & Described;
  readonly frame: Frame;
  readonly own: boolean;
  readonly known?: KnownScores;
}

/** What scoring says of each row. */
export interface Scored {
  readonly scores: Float64Array;
  /** By member, its own scores. */
  readonly raw: readonly Float32Array[];
  /** The column most to blame, as an index into the model's `specs`. */
  readonly columns: Uint16Array;
  readonly reasons: readonly string[];
  readonly suspects: readonly SuspectCell[];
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

async function score({ fitted, frame, own, known }: ScoreJob): Promise<Scored> {
  const assessment = await assess(fitted, frame, known);
  const reasoner = new Reasoner(fitted, frame, assessment.expected, own);
  const columns = new Uint16Array(frame.rows);
  const reasons = Array.from(columns, (_, row) => {
    const { field, reason } = rowReason(reasoner, assessment, row);
    columns[row] = fitted.encoder.fields[field].column;
    return reason;
  });
  const suspects = assessment.suspects.flatMap((one) =>
    suspectCell(one, fitted.encoder, reasoner) ?? []
  );
  return { scores: assessment.scores, raw: assessment.raw, columns, reasons, suspects };
}

async function scoreMember(
  { method, state, data }: { method: string; state: unknown; data: Encoded },
): Promise<Float32Array> {
  return (await detectorNamed(method).score(state, data)).scores;
}

/** The jobs, by name. */
export const jobs = {
  fit,
  score,
  scoreMember,
  synthesize: synthesizeAnomalies,
  tune,
  fitFeedback,
  rescore,
  facts: gatherFacts,
  trim: ({ data, seed }: { data: Encoded; seed: number }, { signal }: JobRun) =>
    ordinaryRows(data, { seed, signal, clean: false }),
  device: (name: Device) => useDevice(name),
};
