import type { Scores } from "../detector/contract.ts";
import { countBelow, mean, quantile, sorted, sum } from "../stats/summary.ts";
import type { Member } from "./ensemble.ts";

/** A fitted member, with its raw scores on the calibration rows and on the labelled anomalies. */
export interface MemberTrial {
  readonly member: Member;
  readonly raw: Float32Array;
  /** Its whole result on the calibration rows. */
  readonly scores: Scores;
  readonly marked: Float32Array;
}

/** Recall is measured at this quantile of the member's scores. */
const FOUND_ABOVE = 0.99;

/** The reach of a member whose recall is 0. Its votes then only break near ties. */
const LEAST_REACH = 0.5;

/**
 * A member, weighted by its AUROC on the labelled anomalies, with its reach scaled by its recall.
 */
function trusted({ member, raw, marked }: MemberTrial): Member {
  const ascending = sorted(raw);
  const auroc = mean(marked.map((score) => countBelow(ascending, score) / ascending.length));
  const bar = quantile(ascending, FOUND_ABOVE);
  const recall = marked.filter((score) => score > bar).length / marked.length;
  // The powers keep a lucky hit or two from counting for much.
  const reach = Math.max(LEAST_REACH, member.scale.reach * recall ** 4);
  const weight = member.weight * Math.max(0, 2 * auroc - 1) ** 2;
  return { ...member, weight, scale: { ...member.scale, reach } };
}

/**
 * Weighs the methods `reweighted`, which never saw the labels, by how well they rank them. Wrong
 * cells are not like each other, so where the labelled rows are wrong cells, a method that looks
 * for their like finds few others. One with an AUROC of 0.5 or less is dropped.
 */
export function reweightByLabels(
  trials: readonly MemberTrial[],
  reweighted: readonly string[],
): readonly MemberTrial[] {
  if (reweighted.length === 0) return trials;
  const members = trials.map((trial) =>
    reweighted.includes(trial.member.method) ? trusted(trial) : trial.member
  );
  const total = sum(members.map(({ weight }) => weight));
  return members.flatMap((member, at) =>
    member.weight > 0
      ? [{ ...trials[at], member: { ...member, weight: member.weight / total } }]
      : []
  );
}
