import type { Encoder } from "../encode/encoder.ts";
import type { Combiner, ScaledMember } from "./combine.ts";
import type { MemberSpec } from "./plan.ts";

/** A fitted member of an ensemble. */
export interface Member extends MemberSpec, ScaledMember {
  /** What its detector's `fit` returned. */
  readonly state: unknown;
  /** Its raw scores on the held-out clean rows, ascending. Empty for a dirty table. */
  readonly calibration: Float64Array;
}

/** Fitted members, with the encoder that feeds them and the way in which their votes combine. */
export interface Ensemble {
  readonly encoder: Encoder;
  readonly members: readonly Member[];
  readonly combine: Combiner;
  /** What a word among numbers adds to a score, in a model from before the judge weighed such cells. */
  readonly invalidScore?: number;
}
