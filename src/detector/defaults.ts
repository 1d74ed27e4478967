/**
 * What the optional parts of the contract come to for a detector that leaves them out.
 *
 * @module
 */
import type { Encoded } from "../encode/encoded.ts";
import type { Detector, Supervision, Voting } from "./contract.ts";

/** A reach at which votes are never compressed. It is finite, as a model file's numbers are. */
export const UNLIMITED_REACH = 1e9;

/**
 * A model that never saw some small, harmless group gives its rows enormous scores, which must not
 * outweigh all the other members. One that learns from labels needs no such limit.
 */
const VOTING: Record<Detector["learnsFrom"], Pick<Voting, "reach" | "scaleFrom">> = {
  all: { reach: 3, scaleFrom: "bulk" },
  // Trimming keeps the harmless minorities, so any group that it sets far apart is anomalous.
  ordinary: { reach: 3, scaleFrom: "inliers" },
  labelled: { reach: UNLIMITED_REACH, scaleFrom: "all" },
};

/** How a detector votes. */
export function votingOf({ learnsFrom, voting }: Detector): Voting {
  return { blameWeight: 1, resolution: 0, ...VOTING[learnsFrom], ...voting };
}

/** Whether a detector can be fitted with the supervision that is `given`. */
export function canFit(
  { learnsFrom, supervision = {} }: Detector,
  given: Record<keyof Supervision, boolean>,
): boolean {
  const needsAnomalies = learnsFrom === "labelled" || supervision.anomalies === "required";
  return (given.anomalies || !needsAnomalies) &&
    (given.classes || supervision.classes !== "required");
}

/** A detector's scores without blame, by the quickest way that it has. */
export async function scoresOf(
  detector: Detector,
  state: unknown,
  data: Encoded,
): Promise<Float32Array> {
  return await detector.scoreOnly?.(state, data) ?? (await detector.score(state, data)).scores;
}
