/**
 * One round of adaptation: label the rows seen so far, learn from those labels, and recalibrate.
 *
 * @module
 */
import { type OptionValue, resolveOptions } from "../../detector/options.ts";
import { rangeScaling } from "../../detector/range_scaling.ts";
import { combineScores } from "../../ensemble/combine.ts";
import type { Member } from "../../ensemble/ensemble.ts";
import { fitFence } from "../../ensemble/fence.ts";
import { detectorNamed } from "../../ensemble/registry.ts";
import { fitScale } from "../../ensemble/scale.ts";
import { type SeenRows, verdictsOf } from "../../generative/exposure/exposure.ts";
import { classifierShare, suspectPull } from "../../generative/exposure/weights.ts";
import type { Fitted } from "../../model/fitted.ts";
import { type Matrix, takeRows } from "../../stats/matrix.ts";
import { hashText, Random } from "../../stats/random.ts";
import { rescale } from "../../stats/scaling.ts";
import { range } from "../../stats/summary.ts";
import { drawRows } from "../../tabular/fewshot/examples.ts";
import type { Workers } from "../workers.ts";
import { findSuspects } from "./suspects.ts";

/** What one round of adaptation found. Its counts are of all the rows that the model has kept. */
export interface AdaptRound {
  /** The rows seen, in this batch and in earlier ones. */
  readonly rows: number;
  /** Those with the verdict anomaly. */
  readonly confirmed: number;
  /** Those without a verdict that were taken for anomalies. */
  readonly suspects: number;
  /** λ, from 0 to 1: how much being near those rows counts in the few-shot score. */
  readonly pull: number;
  /** α, from 0 to 1: how far the classifier has taken over from the few-shot score. */
  readonly handover: number;
}

/** With fewer suspects the bootstrap variance is about 0, which would give them full weight. */
const LEAST_SUSPECTS = 5;
/** Fewer other rows than this give no scale and no calibration to speak of. */
const LEAST_NORMALS = 20;
/** The added members' share of the vote. The fitted ones keep the rest, to find new kinds of row. */
const ADDED_SHARE = 0.6;
/** How far the added members' votes go before they are compressed: their labels may be wrong. */
const REACH = 3;
/** The normal rows that the few-shot score keeps, whose uncertainty is therefore measured. */
const NORMAL_ROWS = 512;

/** The model as it was fitted, but without a first pass, which knows nothing of added members. */
export function baseOf({ exposure, firstPass: _, ...fitted }: Fitted): Fitted {
  if (exposure === undefined) return fitted;
  const { weights, ...calibrated } = exposure.base;
  const members = weights.map((weight, at) => ({ ...fitted.members[at], weight }));
  return { ...fitted, ...calibrated, members };
}

/** The seen rows' scores under `members`. Each keeps what its problems added under the `base`. */
function scoresUnder(
  members: readonly Member[],
  added: readonly Float32Array[],
  base: Fitted,
  seen: SeenRows,
): Float64Array {
  const before = combineScores(base.members, seen.raw, base.combine);
  return combineScores(members, [...seen.raw, ...added], base.combine)
    .map((score, row) => score + seen.scores[row] - before[row]);
}

/** λ: the bootstrap's, or the share of the anomalies that are confirmed if that is more. */
async function pullOf(
  { data }: SeenRows,
  normals: readonly number[],
  anomalies: readonly number[],
  confirmed: number,
  seed: number,
): Promise<number> {
  const scaling = rangeScaling(data);
  const scaled = (rows: readonly number[]): Matrix => rescale(scaling, takeRows(data.inputs, rows));
  const sample = drawRows(normals, NORMAL_ROWS, new Random(seed));
  return Math.max(
    confirmed / anomalies.length,
    await suspectPull(scaled(sample), scaled(anomalies)),
  );
}

/** Adapts a model to all the rows that it has `seen`, the newest batch among them. */
export async function adaptRound(
  fitted: Fitted,
  seen: SeenRows,
  { pool, signal }: Workers,
): Promise<{ fitted: Fitted; round: AdaptRound }> {
  const base = baseOf(fitted);
  const { clean, calibration, fence, seed } = base;
  const weights = base.members.map(({ weight }) => weight);
  const exposure = { base: { weights, clean, calibration, fence }, seen };
  const { data } = seen;

  const earlier = await Promise.all(
    fitted.members.slice(weights.length).map(({ method, state }) =>
      pool.run("scoreMember", { method, state, data }, { signal })
    ),
  );
  const found = await findSuspects(base, seen, scoresUnder(fitted.members, earlier, base, seen));
  const suspects = found.length >= LEAST_SUSPECTS ? found : [];
  const verdicts = verdictsOf(seen);
  const labels = { ...verdicts, anomalies: [...verdicts.anomalies, ...suspects] };
  const isAnomaly = new Set(labels.anomalies);
  const normals = [...range(data.rows)].filter((row) => !isAnomaly.has(row));
  const confirmed = verdicts.anomalies.length;
  const counts = { rows: data.rows, confirmed, suspects: suspects.length };
  if (isAnomaly.size === 0 || normals.length < LEAST_NORMALS) {
    return { fitted: { ...base, exposure }, round: { ...counts, pull: 0, handover: 0 } };
  }

  const pull = await pullOf(seen, normals, labels.anomalies, confirmed, seed);
  const handover = classifierShare(isAnomaly.size);
  const learners: [method: string, share: number, given: Record<string, OptionValue>][] = [
    ["fewshot", 1 - handover, { pull, rows: NORMAL_ROWS }],
    ["extratrees", handover, {}],
  ];
  const added = await Promise.all(
    learners.filter(([, share]) => share > 0).map(async ([method, share, given]) => {
      const values = resolveOptions(method, detectorNamed(method).options, given);
      const spec = { method, weight: share * ADDED_SHARE, values };
      const job = {
        spec,
        data,
        labels,
        probes: [data],
        clean: false,
        seed: hashText(method, seed),
      };
      const { state, scores: [{ scores: raw }] } = await pool.run("fit", job, { signal });
      const scale = fitScale(normals.map((row) => raw[row]), REACH);
      return { raw, member: { ...spec, state, scale, calibration: new Float64Array() } };
    }),
  );
  const members = [
    ...base.members.map((member) => ({ ...member, weight: member.weight * (1 - ADDED_SHARE) })),
    ...added.map(({ member }) => member),
  ];
  const scores = scoresUnder(members, added.map(({ raw }) => raw), base, seen);
  const recalibrated = {
    clean: false,
    calibration: scores.filter((_, row) => seen.verdicts[row] <= 0).sort(),
    fence: fitFence(Float64Array.from(normals, (row) => scores[row]).sort()),
  };
  return {
    fitted: { ...base, ...recalibrated, members, exposure },
    round: { ...counts, pull, handover },
  };
}
