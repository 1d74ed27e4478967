/**
 * What is asked of a fix, and what it does.
 *
 * @module
 */

/** A new value for one cell. A `ProblemCell` is one. */
export interface Correction {
  /** The row's index in the table, from 0. */
  readonly row: number;
  /** The cell's column, or null where the whole row is meant. */
  readonly column: string | null;
  /** The text that the cell must still hold. It is empty for a gap. */
  readonly value: string;
  /** The new text. An empty one empties the cell, and null leaves the cell as it is. */
  readonly suggestion: string | null;
  /** A less certain new text. The option `guesses` applies it where `suggestion` is null. */
  readonly guess?: string | null;
  /** What the row is known by, if the table has changed since it was ranked. */
  readonly rowIdentity?: string;
  /** The kind of problem that the cell has, which the options `clear` and `drop` go by. */
  readonly kind?: string;
  /** Why, for the log. */
  readonly reason?: string;
}

/** What becomes of a rejected row: it is left out, its cells are emptied, or it stays. */
export type Rejected = "drop" | "blank" | "keep";

/** Every choice for rejected rows. */
export const REJECTED: readonly Rejected[] = ["drop", "blank", "keep"];

/** One thing that a fix did. */
export interface Change {
  /** The row's index in the input, from 0. */
  readonly row: number;
  /** Whether one cell was `corrected`, or the whole row `dropped` or `blanked`. */
  readonly action: "corrected" | "dropped" | "blanked";
  /** The corrected cell's column, or null for a whole row. */
  readonly column: string | null;
  /** The cell as it was written or, for a whole row, its cells as a JSON object. */
  readonly before: string;
  /** The corrected cell's new text. It is empty for a whole row. */
  readonly after: string;
  /** Why, if that is known. */
  readonly reason: string;
}
