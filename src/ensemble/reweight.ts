import type { Scores } from "../detector/contract.ts";
import { quantile, sorted, sum } from "../stats/summary.ts";
import type { Member } from "./ensemble.ts";

/** A fitted member, with its raw scores on the calibration rows and on the labelled anomalies. */
export interface Candidate {
  readonly member: Member;
  readonly raw: Float32Array;
  /** Its whole result on the calibration rows. */
  readonly scores: Scores;
  readonly marked: Float32Array;
}

/** A member has found an anomaly if it puts it above this share of the rows. */
const FOUND_ABOVE = 0.99;

/** The square of the share of labelled anomalies that a member found, so one hit counts little. */
function labelRecall({ raw, marked }: Candidate): number {
  const bar = quantile(sorted(raw), FOUND_ABOVE);
  return (marked.filter((score) => score > bar).length / marked.length) ** 2;
}

/**
 * Lets the labels say how far to trust the methods `reweighted`, which never saw them. Wrong cells
 * are not like each other, so where the labelled rows are wrong cells, a method that looks for
 * their like finds few others. One that found no labelled anomaly is dropped.
 */
export function reweightByLabels(
  candidates: readonly Candidate[],
  reweighted: readonly string[],
): readonly Candidate[] {
  if (reweighted.length === 0) return candidates;
  const weights = candidates.map((candidate) => {
    const { method, weight } = candidate.member;
    return reweighted.includes(method) ? weight * labelRecall(candidate) : weight;
  });
  return candidates.flatMap(({ member, ...scores }, i) =>
    weights[i] > 0 ? [{ ...scores, member: { ...member, weight: weights[i] / sum(weights) } }] : []
  );
}
