import type { Ensemble } from "../ensemble/ensemble.ts";
import type { FirstPass } from "../ensemble/first_pass.ts";
import type { Calibrated } from "../ensemble/flags.ts";
import type { Described } from "../explain/reasons/facts.ts";
import type { Exposure } from "../generative/exposure/exposure.ts";
import type { Role } from "../io/options.ts";
import type { CellModel } from "../judge/judge.ts";

/** What a model makes of one column of its training table. */
export interface ColumnUse {
  /** The column's name. */
  readonly name: string;
  /** What kind of column it is. */
  readonly role: Role;
  /** Whether the model reads it. A constant column is read, so that a change in it is seen. */
  readonly used: boolean;
  /** A few words on why it has its role, or why it is left out. */
  readonly reason: string;
}

/**
 * Everything that a fit learns, as immutable plain data. This is what a model file holds, so a
 * change to it, or to any type inside it, needs a new format version and a migration.
 */
export interface Fitted extends Ensemble, Calibrated, Described, CellModel {
  /** The rows of the training table, before any sampling. */
  readonly rows: number;
  readonly seed: number;
  readonly columns: readonly ColumnUse[];
  readonly id: string | null;
  readonly fence: number;
  /** How far a problem raises its row, from 0 to 1, if labelled anomalies have decided that. */
  readonly problemWeight?: number;
  /** By kind of problem and column, the share of a dirty table's rows that have it. Those rise less. */
  readonly problemShares?: Readonly<Record<string, number>>;
  /** For a large table, what clears the plainly ordinary rows. */
  readonly firstPass?: FirstPass;
  /** What it keeps of the batches that it has been adapted to, if any. */
  readonly exposure?: Exposure;
}
