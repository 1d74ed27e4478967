/**
 * What verdicts teach about a table, and how that changes its scores. All of it runs in workers.
 *
 * @module
 */
import type { FitProgress, Labels } from "../../detector/contract.ts";
import { scoresOf } from "../../detector/defaults.ts";
import { resolveOptions } from "../../detector/options.ts";
import type { JobRun } from "../../engine/pool.ts";
import { hashText } from "../../stats/random.ts";
import { type Encoded, takeEncoded } from "../../encode/encoded.ts";
import {
  anomalyShares,
  extratrees,
  type ExtraTreesState,
} from "../../tabular/fewshot/extratrees.ts";
import type { ScaledMember } from "../../ensemble/combine.ts";
import type { MemberSpec } from "../../ensemble/plan.ts";
import { detectorNamed } from "../../ensemble/registry.ts";
import { fitScale, type Scale, voteOf } from "../../ensemble/scale.ts";

/** Verdicts to learn from. */
export interface FeedbackData {
  /** A random sample of the table, with the judged rows added. */
  readonly data: Encoded;
  /** The verdicts, as places in `data`. */
  readonly labels: Labels;
  /** The methods that learn from labelled anomalies. */
  readonly supervised: readonly MemberSpec[];
  /** By method, the result of {@link prepareMember}, once there is one. */
  readonly prepared?: Readonly<Record<string, unknown>>;
  /** The scale of the ranking's own scores. */
  readonly scale: Scale;
  readonly seed: number;
}

/** What the verdicts taught. */
export interface FeedbackModel {
  readonly scale: Scale;
  /** Members that find rows like the anomalies. None if no verdict is `anomaly`. */
  readonly members:
    readonly (ScaledMember & { readonly method: string; readonly state: unknown })[];
  /** A forest that finds rows like those judged normal, if there are any. */
  readonly falseAlarms?: ExtraTreesState;
}

/** The unjudged rows from which each member's scale is taken. */
const SCALE_ROWS = 1000;
const FALSE_ALARM_TREES = 100;

/** Runs the slow stage of a member's fit, which needs no labels. Its detector must have stages. */
export function prepareMember(
  { spec: { method, values }, data, seed }: { spec: MemberSpec; data: Encoded; seed: number },
  run: JobRun<FitProgress>,
): Promise<unknown> {
  return detectorNamed(method).stages!.prepare(data, values, {
    seed: hashText(method, seed),
    ...run,
  });
}

/** Learns from the verdicts. Nothing is trained by gradients, so it takes a fraction of a second. */
export async function fitFeedback(
  input: FeedbackData,
  { signal }: JobRun = {},
): Promise<FeedbackModel> {
  const { data, labels: { anomalies, normals }, supervised, scale, seed } = input;
  const run = (method: string, labels: Labels) => (
    { seed: hashText(method, seed), clean: false, labels, signal }
  );
  const judged = new Set([...anomalies, ...normals]);
  const open = [...Array(data.rows).keys()].filter((row) => !judged.has(row));
  // With a verdict on every row, there is nothing left to order.
  if (open.length === 0) return { scale, members: [] };

  const usual = takeEncoded(data, open.slice(0, SCALE_ROWS));
  const members = [];
  for (const { method, weight, values } of anomalies.length > 0 ? supervised : []) {
    const [detector, own] = [detectorNamed(method), run(method, input.labels)];
    const state = detector.stages
      ? await detector.stages.finish(input.prepared?.[method], data, values, own)
      : await detector.fit(data, values, own);
    const scores = await scoresOf(detector, state, usual);
    members.push({ method, weight, state, scale: fitScale(scores) });
  }
  if (normals.length === 0) return { scale, members };

  const values = resolveOptions(extratrees.name, extratrees.options, { trees: FALSE_ALARM_TREES });
  const swapped = { anomalies: normals, normals: anomalies };
  const falseAlarms = await extratrees.fit(data, values, run("false alarms", swapped));
  return { scale, members, falseAlarms };
}

/** Some rows, with the ranking's own `scores` for them. */
export interface RescoreJob {
  readonly feedback: FeedbackModel;
  readonly data: Encoded;
  readonly scores: Float64Array;
}

/**
 * New scores: the ranking's own vote, cut as far as the row is like the false alarms, plus the
 * members' mean vote. The first term keeps in sight the kinds of anomaly that nobody has marked yet.
 */
export async function rescore({ feedback, data, scores }: RescoreJob): Promise<Float64Array> {
  const { scale, members, falseAlarms } = feedback;
  const similarity = falseAlarms && anomalyShares(falseAlarms, data.inputs);
  const votes = scores.map((score, row) => {
    const vote = voteOf(scale, score);
    return vote > 0 && similarity ? vote * (1 - similarity[row]) : vote;
  });
  for (const { method, state, scale, weight } of members) {
    const scores = await scoresOf(detectorNamed(method), state, data);
    scores.forEach((score, row) => votes[row] += weight * voteOf(scale, score));
  }
  return votes;
}
