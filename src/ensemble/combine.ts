import { fisherStatistic, glrtShift, glrtTerm, logSimes } from "../stats/combine.ts";
import { logNormalTail } from "../stats/special.ts";
import { type Scale, voteOf } from "./scale.ts";

/** Combines one row's votes, which are z-scores, into a score on about the same scale. */
type Combine = (votes: Float64Array, weights: readonly number[]) => number;

/** The ways to combine votes. */
export const COMBINERS: Readonly<Record<"glrt" | "fisher" | "simes", Combine>> = {
  glrt: (votes, weights) =>
    glrtShift(votes.reduce((total, vote, i) => total + weights[i] * glrtTerm(vote), 0)),
  fisher: (votes, weights) =>
    Math.sqrt(fisherStatistic(votes.map((vote, i) => weights[i] * logNormalTail(vote)))),
  simes: (votes) => Math.sqrt(Math.max(0, -2 * logSimes(votes.map(logNormalTail)))),
};

/** The name of a way to combine votes. */
export type Combiner = keyof typeof COMBINERS;

/** What combining must know of a member. */
export interface ScaledMember {
  readonly weight: number;
  readonly scale: Scale;
}

/** One score a row, from each member's `raw` scores. */
export function combineScores(
  members: readonly ScaledMember[],
  raw: readonly ArrayLike<number>[],
  combiner: Combiner = "glrt",
): Float64Array {
  const combine = COMBINERS[combiner];
  const weights = members.map(({ weight }) => weight);
  const votes = new Float64Array(members.length);
  return new Float64Array(raw[0].length).map((_, row) => {
    for (let i = 0; i < votes.length; i++) votes[i] = voteOf(members[i].scale, raw[i][row]);
    return combine(votes, weights);
  });
}
