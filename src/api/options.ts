/**
 * The options for scoring and ranking: those of the pipeline, and what a table is compared with.
 *
 * @module
 */
import type { RelatedTable } from "../check/related/read.ts";
import type { RulesFile } from "../check/rules/rule.ts";
import type { FlagOptions } from "../ensemble/flags.ts";
import type { TableInput } from "../io/rows.ts";
import type { ExactOptions, LearnOptions, RunOptions } from "../pipeline/options.ts";
import type { Problem } from "../rules/problem.ts";
import type { ProblemOptions } from "../rules/rule_set.ts";

/** A file of rules to obey. */
export interface RulesFileOptions {
  /** Its content, from `readRules` or `learnRules`. */
  readonly rulesFile?: RulesFile;
}

/** Other tables to agree with. */
export interface RelatedOptions {
  /** The tables that the rows refer to, as orders refer to customers. */
  readonly related?: readonly RelatedTable[];
}

/** Options for scoring. */
export interface ScoreOptions
  extends ExactOptions, FlagOptions, ProblemOptions, RulesFileOptions, RunOptions {
  /**
   * Hears the problems of each chunk of results, just before that chunk. Rows count from the start
   * of the stream, but problems are numbered within the chunk: `key` says which are the same.
   */
  readonly onProblems?: (problems: readonly Problem[]) => void | Promise<void>;
}

/** Options for scoring one row. */
export type ScoreRowOptions = Omit<ScoreOptions, "onProblems">;

/** Options for ranking with a model. */
export interface RankOptions extends Omit<ScoreOptions, "onProblems">, RelatedOptions {
  /** The table is the one that the model was fitted on, and is ranked as `scan` would rank it. */
  readonly training?: boolean;
  /** With `training`: the verdicts that the model learnt from, for a `Reranker` to build on. */
  readonly labels?: TableInput;
}

/** Options for ranking a table. */
export interface ScanOptions
  extends LearnOptions, ExactOptions, FlagOptions, RelatedOptions, RulesFileOptions, RunOptions {
  /** Rows known to be normal, to learn from in place of the table itself. */
  readonly reference?: TableInput;
}
