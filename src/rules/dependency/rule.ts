import type { Exemption } from "../grouping.ts";
import type { Support } from "../wording.ts";
import type { Agreement } from "./agreement.ts";

/** A key of one or two columns decides a target column, or tends to. */
export interface DependencyRule extends Support {
  /** The target, then the key. */
  readonly columns: readonly string[];
  readonly agreement: Agreement;
  /** The kinds of row that account for its exceptions, and to which it therefore does not apply. */
  readonly exempt?: Exemption;
  /** The kinds of row that account for the gaps in its target. */
  readonly gapped?: Exemption;
  /** The target's values, as level keys and as they are written, and the groups in which each is commonest. */
  readonly values: readonly string[];
  readonly written: readonly string[];
  readonly wins: Uint32Array;
  /** The key's values. For each, its rows that have a target and those that have none. */
  readonly keys: readonly string[];
  readonly sizes: Uint32Array;
  readonly gaps: Uint32Array;
  /**
   * From `starts[group]` up to `starts[group + 1]`, a group's two commonest values and all that recur in
   * it, commonest first: each as an index into `values`, and its rows.
   */
  readonly starts: Uint32Array;
  readonly members: Uint32Array;
  readonly counts: Uint32Array;
}
