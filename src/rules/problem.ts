/**
 * What the rules find: problems, each a set of cells with one cause.
 *
 * @module
 */

/** The cause of a problem. */
export type ProblemKind =
  | "invalid"
  | "placeholder"
  | "typo"
  | "format"
  | "missing"
  | "dependency"
  | "formula"
  | "order"
  | "range"
  | "context"
  | "duplicate"
  | "rule"
  | "sequence"
  | "reference";

/** Every kind of problem. */
export const PROBLEM_KINDS: readonly ProblemKind[] = [
  "invalid",
  "placeholder",
  "typo",
  "format",
  "missing",
  "dependency",
  "formula",
  "order",
  "range",
  "context",
  "duplicate",
  "rule",
  "sequence",
  "reference",
];

/** One cell that is wrong. */
export interface ProblemCell {
  /** The `number` of its problem. */
  readonly problem: number;
  /** The `kind` of its problem. */
  readonly kind: ProblemKind;
  /** The row's index in the table, from 0. Its `source_row` is one more. */
  readonly row: number;
  /** The cell's column, or null where the whole row is meant. */
  readonly column: string | null;
  /** The cell as it was written. It is empty for a gap, and for a whole row. */
  readonly value: string;
  /**
   * The right value, written as the column's other cells are. It is null unless it is right at least
   * 9 times in 10, or only tidies the writing.
   */
  readonly suggestion: string | null;
  /** One sentence, with the evidence. */
  readonly reason: string;
  /** The chance that the cell is wrong, from 0 to 1. */
  readonly confidence: number;
  /** A likely value that is not sure enough to be a suggestion, or null. */
  readonly guess: string | null;
  /** For a duplicate, the index of the earlier row that it repeats. */
  readonly repeats?: number;
  /** A hash of the row's other cells, by which `fix` knows the row in a table that has changed. */
  readonly rowIdentity?: string;
}

/** A set of cells with one cause. A cell is in one problem at most. */
export interface Problem {
  /** Its place in the list of problems: 1 matters most. */
  readonly number: number;
  /** Names the same cause in any table with these columns, such as tomorrow's export. */
  readonly key: string;
  /** What kind of cause it is. */
  readonly kind: ProblemKind;
  /** The columns that it is about, those with wrong cells first. */
  readonly columns: readonly string[];
  /** What is wrong, without a count: "state disagrees with zip". */
  readonly summary: string;
  /** Why that counts as wrong: "zip decides state in 2,987 of 3,000 rows". */
  readonly evidence: string;
  /** What follows if it is left: "these cells make 99% of the sum of amount". */
  readonly consequence: string;
  /** The mean confidence of its cells. */
  readonly confidence: number;
  /** Its confidence, weighed by its consequence: about what it adds to the score of each of its rows. */
  readonly severity: number;
  /** The rows that it is in, ascending, from 0. */
  readonly rows: Uint32Array;
  /** Its cells, in the order of their rows. */
  readonly cells: readonly ProblemCell[];
}

/** A rule that a model holds: learnt from its training table, or stated by the user. */
export interface Rule {
  /** The kind of problem that breaking it is. */
  readonly kind: ProblemKind;
  /** The columns that it reads. */
  readonly columns: readonly string[];
  /** The rule in words: "total = quantity × price". */
  readonly statement: string;
  /** How well the training table obeys it: "holds in 2,987 of 3,000 rows". */
  readonly evidence: string;
}
