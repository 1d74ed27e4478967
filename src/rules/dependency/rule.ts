import type { Exemption } from "../grouping.ts";
import type { Support } from "../wording.ts";

/** A key of one or two columns decides a target column. */
export interface DependencyRule extends Support {
  /** The target, then the key. */
  readonly columns: readonly string[];
  /** Whether only a plurality of each group's rows obeys it. */
  readonly plurality: boolean;
  /** Whether a blank target breaks it; or the kinds of row in which alone it does not. */
  readonly blanks: boolean | Exemption;
  /** The kinds of row that account for its exceptions, and to which it therefore does not apply. */
  readonly exempt?: Exemption;
  /** The target's values, as level keys and as they are written. */
  readonly values: readonly string[];
  readonly written: readonly string[];
  /** The key's values. The next three lists have an entry for each. */
  readonly keys: readonly string[];
  /** The index of its commonest value in `values`. */
  readonly majorities: Uint32Array;
  /** The rows that have that value, and the rows that have any. */
  readonly counts: Uint32Array;
  readonly sizes: Uint32Array;
  /** The exceptions that recur and so are no errors: a key's index, then a value's. */
  readonly accepted: Uint32Array;
}
