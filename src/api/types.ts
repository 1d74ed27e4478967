/**
 * What the library gives back: a model, and a ranking. Each leads to the other.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { ColumnParents } from "../detector/contract.ts";
import type { Explanation } from "../explain/explain_row.ts";
import type { TableInput } from "../io/rows.ts";
import type { ColumnUse } from "../model/fitted.ts";
import type { Problem, ProblemCell, Rule } from "../rules/problem.ts";
import type { Breakdown } from "../pipeline/breakdown.ts";
import type { RunOptions } from "../pipeline/options.ts";
import type { RankOptions, ScoreOptions, ScoreRowOptions } from "./options.ts";

/** One member of a model. */
export interface ModelMember {
  /** Its method. */
  readonly method: string;
  /** Its share of the vote. */
  readonly weight: number;
  /** The value that each of the method's options took. A model of an earlier release may say `preset`. */
  readonly options: Readonly<Record<string, number | boolean | string>>;
  /** For a method with a graph of the columns: each one's parents, with parents first. */
  readonly graph?: readonly ColumnParents[];
}

/** A wrong cell of a row that was scored by itself. */
export interface RowProblem
  extends Omit<ProblemCell, "problem" | "row" | "rowIdentity">, Pick<Problem, "key"> {}

/** The result for a row that was scored by itself. It is plain data, ready for `JSON.stringify`. */
export interface RowResult extends Omit<Finding, "row" | "rank"> {
  /** Its wrong cells, the gravest first. */
  readonly problems: readonly RowProblem[];
}

/**
 * A fitted model. It never changes. Disposing of it stops any scoring that is under way, and ends the
 * workers that it has kept.
 */
export interface Model extends Disposable {
  /** The rows of its training table. */
  readonly rows: number;
  /** Whether they were known to be normal, so that flags can carry a guarantee. */
  readonly clean: boolean;
  /** Every column of the training table, and what the model makes of it. */
  readonly columns: readonly ColumnUse[];
  /** The column that names each row, if there is one. */
  readonly id: string | null;
  /** The detectors that vote. A model of only IDs and text has none. */
  readonly members: readonly ModelMember[];
  /** The rules that it holds: the user's own, then those that it learnt. */
  readonly rules: readonly Rule[];
  /** The result columns and the table's own, in the table's order. Columns match by name. */
  score(table: TableInput, options?: ScoreOptions): Promise<Table>;
  /** Scores one row, as `score` does. Calls may overlap. */
  scoreRow(row: object, options?: ScoreRowOptions): Promise<RowResult>;
  /**
   * Like `score`, for a table in chunks. Memory stays flat and each chunk's results come without
   * waiting for the next, unless `fdr` needs all rows at once.
   */
  scoreStream(
    chunks: Iterable<TableInput> | AsyncIterable<TableInput>,
    options?: ScoreOptions,
  ): AsyncIterable<Table>;
  /** Scores a table and ranks its rows. */
  rank(table: TableInput, options?: RankOptions): Promise<Ranking>;
  /** Writes the model to a file, whole or not at all. One with your own detector cannot be saved. */
  save(path: string): Promise<void>;
}

/** The result for one row. */
export interface Finding {
  /** The row's index in the table, from 0. Its `source_row` is one more. */
  readonly row: number;
  /** 1 is oddest. */
  readonly rank: number;
  /** Higher is odder. */
  readonly score: number;
  /** The share of calibration rows that are at least this odd. */
  readonly p: number;
  /** Whether it stands out, by the ranking's `rule`. */
  readonly flag: boolean;
  /** The column most to blame. */
  readonly column: string;
  /** Why, in a sentence. */
  readonly reason: string;
}

/** A table with its rows ranked. Rows are known by their index in the table, from 0. */
export interface Ranking {
  /** The table that was ranked. */
  readonly table: Table;
  /** The model that ranked it. */
  readonly model: Model;
  /** The rows, oddest first. */
  readonly order: Uint32Array;
  /** By row, its score. */
  readonly scores: Float64Array;
  /** By row, 1 if it is flagged. */
  readonly flags: Uint8Array;
  /** By row, the column most to blame, as an index into the model's `columns`; past them if none is. */
  readonly blamed: Uint16Array;
  /** What a flag means here, in words. */
  readonly rule: string;
  /** What is wrong in the table, the most important problem first. */
  readonly problems: readonly Problem[];
  /**
   * How many rows are exact copies of earlier ones, even if chance explains them and they are no
   * problem. It is absent if duplicates are ignored.
   */
  readonly exactCopies?: number;
  /** The wrong cells of one row, the gravest first. */
  problemsAt(row: number): readonly ProblemCell[];
  /** The result for one row. */
  at(row: number): Finding;
  /** Each cell's share of the blame, each member's vote, and the nearest ordinary rows. */
  explain(row: number): Promise<Explanation>;
  /** Each member's scores and each cell's blame, for the given rows; by default all, in the table's order. */
  breakdown(rows?: ArrayLike<number>, options?: RunOptions): Promise<Breakdown>;
  /** The result columns and the table's own, for the given rows; by default all, oddest first. */
  toTable(rows?: ArrayLike<number>): Table;
}
