/**
 * A first pass over a large table. The members that have a cheap estimate vote with it, and a row
 * whose estimate lies below a threshold is cleared: it keeps that estimate as its score. The
 * threshold is learnt once and stored, so a row's score still depends on that row alone.
 *
 * @module
 */
import type { Screened } from "../detector/contract.ts";
import type { Encoded } from "../encode/encoded.ts";
import { descendingOrder, quantile, sorted, sum } from "../stats/summary.ts";
import { combineScores, type ScaledMember } from "./combine.ts";
import { withoutFarGroup } from "./dirty_scale.ts";
import type { Ensemble, Member } from "./ensemble.ts";
import { detectorNamed, detectorOf } from "./registry.ts";
import { fitScale } from "./scale.ts";

/** A fitted first pass, as plain data. */
export interface FirstPass {
  /** The members that take part, with their weights and the scales of their estimates. */
  readonly voters: readonly (ScaledMember & { readonly member: number })[];
  /** A row is cleared if its estimate is below this. */
  readonly threshold: number;
}

/** What a first pass says of some rows. */
export interface Estimates {
  readonly scores: Float64Array;
  /** For each row, the field that was expected least. */
  readonly oddest: Uint16Array;
  /** 1 for each row that needs no further look. */
  readonly cleared: Uint8Array;
}

/** A table of no more rows than this is scored in full. */
const SMALL_TABLE = 20_000;
/** Of a larger one, at least this share of the rows, and this many, are. */
const LEAST_KEPT = { share: 0.05, rows: 5000 };
/** No row that is among this share of the sample's oddest, or is flagged, may be cleared. */
const PROTECTED = 0.02;
/** A first pass costs more than it saves unless it clears this share of the rows. */
const LEAST_CLEARED = 0.5;

function screenBy({ method, state }: Member, data: Encoded): Promise<Screened> {
  return detectorNamed(method).screen!(state, data);
}

/**
 * Learns a first pass for a table of `rows` rows, from a `sample` of them and their full `scores`.
 * There is none if the table is small, or if the estimates miss rows that the ensemble finds odd.
 */
export async function fitFirstPass(
  { members, combine }: Ensemble,
  { sample, scores, fence, rows }: {
    sample: Encoded;
    scores: Float64Array;
    fence: number;
    rows: number;
  },
): Promise<FirstPass | undefined> {
  if (rows <= SMALL_TABLE) return undefined;
  const mostCleared = 1 - Math.max(LEAST_KEPT.share, LEAST_KEPT.rows / rows);
  const able = members.filter((member) => member.weight > 0 && detectorOf(member).screen);
  const screened: Screened[] = [];
  for (const member of able) screened.push(await screenBy(member, sample));
  if (!screened.some(({ oddest }) => oddest)) return undefined;

  const total = sum(able.map(({ weight }) => weight));
  const voters = able.map((member, at) => ({
    member: members.indexOf(member),
    weight: member.weight / total,
    scale: fitScale(withoutFarGroup(screened[at].scores, sample), member.scale.reach),
  }));
  const estimates = combineScores(voters, screened.map(({ scores }) => scores), combine);
  const oddest = descendingOrder(scores).filter((row, place) =>
    place < PROTECTED * scores.length || scores[row] > fence
  );
  const ascendingEstimates = sorted(estimates);
  const threshold = Math.min(
    ...Array.from(oddest, (row) => estimates[row]),
    quantile(ascendingEstimates, mostCleared),
    // No estimate may rank a cleared row among the oddest, or flag it.
    quantile(sorted(scores), mostCleared),
    fence,
  );
  return threshold > quantile(ascendingEstimates, LEAST_CLEARED)
    ? { voters, threshold }
    : undefined;
}

/** Runs a first pass. */
export async function estimate(
  { members, combine }: Ensemble,
  { voters, threshold }: FirstPass,
  data: Encoded,
): Promise<Estimates> {
  const screened: Screened[] = [];
  for (const { member } of voters) screened.push(await screenBy(members[member], data));
  const scores = combineScores(voters, screened.map(({ scores }) => scores), combine);
  const cleared = new Uint8Array(data.rows).map((_, row) => +(scores[row] < threshold));
  for (const { doubtful } of screened) doubtful?.forEach((doubt, row) => cleared[row] &= 1 - doubt);
  return { scores, oddest: screened.find(({ oddest }) => oddest)!.oddest!, cleared };
}
