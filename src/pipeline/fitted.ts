import type { ColumnSpec } from "../table/cells.ts";
import type { Encoder } from "../table/encoder.ts";
import type { ColumnUse } from "./columns.ts";
import type { Combiner, Voter } from "./combine.ts";
import type { FlagOptions } from "./options.ts";
import type { Recruit } from "./plan.ts";
import type { Facts } from "./reasons/facts.ts";

/** A fitted member of an ensemble. */
export interface Member extends Recruit, Voter {
  /** What its detector's `fit` returned. */
  readonly state: unknown;
  /** Its raw scores on the held-out clean rows, ascending. Empty for a dirty table. */
  readonly calibration: Float64Array;
}

/**
 * Everything that a fit learns, as immutable plain data. This is what a model file holds, so a
 * change to it, or to any type inside it, needs a new format version and a migration.
 */
export interface Fitted {
  /** The rows of the training table, before any sampling. */
  readonly rows: number;
  readonly clean: boolean;
  readonly seed: number;
  readonly columns: readonly ColumnUse[];
  readonly id: string | null;
  readonly specs: readonly ColumnSpec[];
  readonly encoder: Encoder;
  readonly members: readonly Member[];
  readonly combine: Combiner;
  /** The ensemble's scores on the calibration rows, ascending. */
  readonly calibration: Float64Array;
  /** The rule for flags, unless scoring asks for another. */
  readonly flags: FlagOptions;
  readonly facts: Facts;
}
