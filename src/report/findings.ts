/**
 * What a report says of a table. Its size does not grow with the table.
 *
 * @module
 */
import type { Finding, Model } from "../api/types.ts";
import type { Reading } from "../io/reading.ts";
import type { Problem, ProblemCell } from "../rules/problem.ts";
import type { ColumnProfile } from "../schema/profile.ts";
import type { ReviewProgress } from "./progress.ts";

/** Some cells of one row, as they were written. */
export interface RowExcerpt {
  /** The row's index in the table, from 0. */
  readonly row: number;
  /** By the name of its column. A gap is empty. */
  readonly cells: ReadonlyMap<string, string>;
}

/** A whole row, and whether it is flagged. */
export interface SampleRow extends RowExcerpt, Pick<Finding, "flag"> {}

/** One of the oddest rows. */
export interface TopRow extends SampleRow, Pick<Finding, "column" | "reason"> {
  /** Its cells that are in a problem. */
  readonly wrong: readonly ProblemCell[];
}

/** A cell of a problem, with those of its row that the problem is about. */
export interface Example extends RowExcerpt {
  readonly cell: ProblemCell;
}

/** A problem, with counts and a sample in place of its cells. */
export interface ProblemSummary extends
  Pick<
    Problem,
    "key" | "kind" | "columns" | "summary" | "evidence" | "consequence" | "confidence"
  > {
  readonly cells: number;
  /** How many of its cells have a suggestion. */
  readonly suggested: number;
  /** How many have only a guess. */
  readonly guessed: number;
  /** An even sample of its cells, in the order of their rows. */
  readonly examples: readonly Example[];
}

/** All that a report needs to know of a scored table. */
export interface Findings {
  readonly model: Model;
  readonly reading: Reading;
  /** The table's columns, and how their cells are parsed. */
  readonly columns: readonly Pick<ColumnProfile, "name" | "role" | "format">[];
  readonly rows: number;
  readonly flagged: number;
  /** What a flag means here, in words. */
  readonly rule?: string;
  /** The most important first. */
  readonly problems: readonly ProblemSummary[];
  /** By the name of its column, how many cells are in a problem. */
  readonly wrongCells: ReadonlyMap<string, number>;
  /** Oddest first. */
  readonly top: readonly TopRow[];
  /** The oddest few of the rows that are in no problem. */
  readonly unexplained: readonly TopRow[];
  /** An even sample of all the rows. */
  readonly sample: readonly SampleRow[];
  /** If the table has been reviewed. The oddest rows are then those that are not settled. */
  readonly progress?: ReviewProgress;
}
