import type { Table } from "apache-arrow";
import { furtherWrongCells, wholeTableRules, withRulesFile } from "../check/wrong_cells.ts";
import { statementOf } from "../check/rules/rule.ts";
import { type FlagRule, flagRule } from "../ensemble/flags.ts";
import { detectorOf } from "../ensemble/registry.ts";
import { UsageError } from "../errors.ts";
import { concatenate } from "../io/arrow/columns.ts";
import { isRecord } from "../io/json/records.ts";
import type { TableInput } from "../io/rows.ts";
import { readModelFile, writeModelFile } from "../model/file.ts";
import type { ColumnUse, Fitted } from "../model/fitted.ts";
import type { RankOptions, ScoreOptions, ScoreRowOptions } from "./options.ts";
import { resultTable } from "../pipeline/output.ts";
import { scoreForRanking } from "../pipeline/rank.ts";
import { type ScoredPiece, wrongCellsOf } from "../pipeline/results.ts";
import { problemsOf } from "../pipeline/rules.ts";
import { score } from "../pipeline/score.ts";
import { type SplitTable, splitTable } from "../pipeline/split_table.ts";
import { WarmPools } from "../pipeline/warm_pools.ts";
import { startWorkers, type Workers } from "../pipeline/workers.ts";
import { labelsOf, reviewIn } from "../review/labels.ts";
import type { Rule } from "../rules/problem.ts";
import { listRules } from "../judge/judge.ts";
import { withOptions } from "../rules/rule_set.ts";
import { tableFor } from "./omitted_keys.ts";
import { RankedTable } from "./ranking.ts";
import { rowResult } from "./row_result.ts";
import { withOwnLabels } from "./teach.ts";
import type { Model, ModelMember, Ranking, RowResult } from "./types.ts";
import { checkOptionNames } from "../text/option_names.ts";

/** Fewer cells than this are scored in less time than a worker takes to start. */
const LIGHT_CELLS = 100_000;

/** Whether scoring `table` is light work. */
export function isLight(table: Table): boolean {
  return table.numRows * table.numCols < LIGHT_CELLS;
}

/** Checks the options for scoring. Gives the model as they alter it, and their rule for flags. */
export function scoringOf(
  model: Fitted,
  options: ScoreOptions,
): { fitted: Fitted; rule: FlagRule } {
  checkOptionNames(options);
  const rules = withOptions(withRulesFile(model.rules, options.rulesFile), options);
  const rule = flagRule(model, options);
  if (rule.note !== undefined) options.onNote?.(rule.note);
  const firstPass = options.exact ? undefined : model.firstPass;
  return { fitted: { ...model, rules, firstPass }, rule };
}

/** A {@link Model}, with what the rest of the pipeline needs to work on it. */
export class FittedModel implements Model {
  readonly rows: number;
  readonly clean: boolean;
  readonly columns: readonly ColumnUse[];
  readonly id: string | null;
  readonly members: readonly ModelMember[];
  readonly rules: readonly Rule[];
  readonly #fitted: Fitted;
  readonly #disposal = new AbortController();
  readonly #pools = new WarmPools();

  constructor(fitted: Fitted) {
    this.#fitted = fitted;
    this.rows = fitted.rows;
    this.clean = fitted.clean;
    this.columns = structuredClone(fitted.columns);
    this.id = fitted.id;
    this.members = fitted.members.map((member) => {
      const { method, weight, values, state } = member;
      const graph = detectorOf(member).graph?.(state);
      return { method, weight, options: { ...values }, ...graph && { graph } };
    });
    this.rules = listRules(fitted);
  }

  /** All that `model` holds. */
  static fittedOf(model: Model): Fitted {
    if (model instanceof FittedModel) return model.#fitted;
    throw new UsageError("Give a model from fit, adapt or loadModel.");
  }

  async score(input: TableInput, options: ScoreOptions = {}): Promise<Table> {
    const table = tableFor(this.#fitted, input);
    return concatenate(await Array.fromAsync(this.#results([splitTable(table)], options, table)));
  }

  async scoreRow(row: object, options: ScoreRowOptions = {}): Promise<RowResult> {
    if (!isRecord(row)) {
      throw new UsageError('Give scoreRow one row, as {"column": value}. For several, use score.');
    }
    const table = tableFor(this.#fitted, [row]);
    const [piece] = await Array.fromAsync(this.#pieces([splitTable(table)], options, table));
    return rowResult(this.#fitted, piece);
  }

  async *scoreStream(
    chunks: Iterable<TableInput> | AsyncIterable<TableInput>,
    options: ScoreOptions = {},
  ): AsyncIterable<Table> {
    const fitted = this.#fitted;
    async function* tables(): AsyncIterable<SplitTable> {
      for await (const chunk of chunks) yield splitTable(tableFor(fitted, chunk));
    }
    yield* this.#results(tables(), options);
  }

  async rank(input: TableInput, options: RankOptions = {}): Promise<Ranking> {
    const table = tableFor(this.#fitted, input);
    const { training: own = false, device } = options;
    const labels = labelsOf(table, { labels: own ? options.labels : undefined });
    const review = reviewIn(table, own ? options.labels : undefined, labels);
    const { fitted, rule } = scoringOf(this.#fitted, options);
    // These workers are not kept, since the output needs their memory.
    using workers = await this.#start(options, isLight(table));
    const split = splitTable(table);
    const further = furtherWrongCells(split.data, fitted.rules, options);
    const ordering = await scoreForRanking(fitted, { split, rule, own, further }, workers);
    workers[Symbol.dispose]();
    const origin = {
      model: this,
      fitted,
      own,
      labels,
      review,
      options: { device, workers: options.workers },
    };
    const untaught = new RankedTable(await workers.paced(ordering), origin);
    return await withOwnLabels(untaught, options.signal);
  }

  async save(path: string): Promise<void> {
    const member = this.#fitted.members.find(({ own }) => own !== undefined);
    if (member !== undefined) {
      throw new UsageError(
        `Cannot save a model with your own detector "${member.method}": a model file holds no code.`,
      );
    }
    await writeModelFile(path, this.#fitted);
  }

  [Symbol.dispose](): void {
    this.#disposal.abort(new UsageError("Cannot score with a model that has been disposed of."));
    this.#pools[Symbol.dispose]();
  }

  async *#results(
    tables: Iterable<SplitTable> | AsyncIterable<SplitTable>,
    options: ScoreOptions,
    whole?: Table,
  ): AsyncIterable<Table> {
    const fitted = this.#fitted;
    for await (const piece of this.#pieces(tables, options, whole)) {
      await options.onProblems?.(
        problemsOf(fitted, piece.table, wrongCellsOf(piece), [], piece.offset),
      );
      yield resultTable(fitted, piece);
    }
  }

  async *#pieces(
    tables: Iterable<SplitTable> | AsyncIterable<SplitTable>,
    options: ScoreOptions,
    whole?: Table,
  ): AsyncIterable<ScoredPiece> {
    const { fitted, rule } = scoringOf(this.#fitted, options);
    for (const skipped of wholeTableRules(options.rulesFile)) {
      options.onNote?.(`Not checked here, but by check and scan: ${statementOf(skipped)}.`);
    }
    using workers = await this.#start(options, whole !== undefined && isLight(whole), this.#pools);
    yield* score(fitted, { tables, rule, rows: whole?.numRows ?? Infinity }, workers);
  }

  #start(options: ScoreOptions, light: boolean, warm?: WarmPools): Promise<Workers> {
    const signal = AbortSignal.any([this.#disposal.signal, options.signal ?? []].flat());
    return startWorkers({ ...options, signal }, light, this.#fitted.members, warm);
  }
}

/**
 * Opens a model that `save` or `oddrow fit` wrote, in this release or any earlier one.
 *
 * @throws {OddrowError} If the file is missing, cut short, altered, or from a newer release.
 */
export async function loadModel(path: string): Promise<Model> {
  return new FittedModel(await readModelFile(path));
}
