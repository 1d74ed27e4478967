import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { UsageError } from "../errors.ts";
import { concatenate } from "../io/arrow/columns.ts";
import { type TableInput, toTable } from "../io/rows.ts";
import { startWorkers, type Workers } from "../pipeline/workers.ts";
import type { ColumnUse, Fitted } from "../model/fitted.ts";
import { type FlagRule, flagRule } from "../ensemble/flags.ts";
import { readModelFile, writeModelFile } from "../model/file.ts";
import type { RankOptions, ScoreOptions } from "../pipeline/options.ts";
import { RankedTable } from "./ranking.ts";
import { problemsOf, resultTable } from "../pipeline/results.ts";
import { flagBatches, scoreBatches } from "../pipeline/scoring.ts";
import type { Model, ModelMember, Ranking } from "./types.ts";
import type { KnownScores } from "../ensemble/known_scores.ts";
import { detectorNamed } from "../ensemble/registry.ts";
import { splitData } from "../io/non_data/marks.ts";
import { labelsOf } from "../review/labels.ts";
import { findDuplicates } from "../rules/duplicates/duplicates.ts";
import type { Rule } from "../rules/problem.ts";
import { wrongCell } from "../rules/problems.ts";
import { describeRules, withOptions } from "../rules/rule_set.ts";
import { RuleTable } from "../rules/table.ts";
import { inSlices } from "../work.ts";

/** Fewer cells than this are scored in less time than a worker takes to start. */
const LIGHT_CELLS = 100_000;

/** Whether scoring `table` is light work. */
export function isLight(table: Table): boolean {
  return table.numRows * table.numCols < LIGHT_CELLS;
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

  constructor(fitted: Fitted) {
    this.#fitted = fitted;
    this.rows = fitted.rows;
    this.clean = fitted.clean;
    this.columns = structuredClone(fitted.columns);
    this.id = fitted.id;
    this.members = fitted.members.map(({ method, weight, values, state }) => {
      const graph = detectorNamed(method).graph?.(state);
      return { method, weight, options: { ...values }, ...graph && { graph } };
    });
    this.rules = describeRules(fitted.rules);
  }

  /** All that `model` holds. */
  static fittedOf(model: Model): Fitted {
    if (model instanceof FittedModel) return model.#fitted;
    throw new UsageError("Give a model from fit, adapt or loadModel.");
  }

  async score(input: TableInput, options: ScoreOptions = {}): Promise<Table> {
    const table = toTable(input);
    return concatenate(await Array.fromAsync(this.#results([table], options, table)));
  }

  async *scoreStream(
    chunks: Iterable<TableInput> | AsyncIterable<TableInput>,
    options: ScoreOptions = {},
  ): AsyncIterable<Table> {
    async function* tables(): AsyncIterable<Table> {
      for await (const chunk of chunks) yield toTable(chunk);
    }
    yield* this.#results(tables(), options);
  }

  async rank(input: TableInput, options: RankOptions = {}): Promise<Ranking> {
    const table = toTable(input);
    const labels = options.training ? labelsOf(table, { labels: options.labels }) : undefined;
    using workers = await this.#start(options, isLight(table));
    return await this.rankWith(workers, table, options, labels && { labels });
  }

  /** Ranks with workers that are at work already, and ends them. `training` says that it is that table. */
  async rankWith(
    workers: Workers,
    table: Table,
    options: ScoreOptions,
    training?: { readonly labels: Labels; readonly known?: KnownScores },
  ): Promise<RankedTable> {
    const [fitted, rule, own] = [this.#with(options), this.#rule(options), training !== undefined];
    const { data, rows } = splitData(table);
    const duplicates = inSlices(findDuplicates(data, fitted.rules, rows), workers.signal);
    // What a saved model gives a row never depends on the others, so there they are only listed.
    const raised = own && !fitted.clean;
    const whole = {
      own,
      rows: table.numRows,
      known: training?.known,
      duplicates: raised ? duplicates : undefined,
    };
    const [copies, batches] = await Promise.all([
      duplicates,
      Array.fromAsync(flagBatches(scoreBatches(fitted, [table], workers, whole), rule)),
    ]);
    // Their memory is given back before the results take theirs.
    workers[Symbol.dispose]();
    const cells = new RuleTable(data, fitted.rules.specs);
    const listed = (raised ? [] : copies).map((copy) => ({
      ...wrongCell(copy, cells),
      row: rows[copy.row],
    }));
    const origin = {
      model: this,
      fitted,
      own,
      labels: training?.labels ?? { anomalies: [], normals: [] },
      options: { device: options.device, workers: options.workers },
      rule: rule.guaranteed || batches.every(({ wrong }) => wrong.length === 0)
        ? rule.meaning
        : `with a problem, or ${rule.meaning}`,
    };
    return await inSlices(RankedTable.of(table, batches, listed, origin), workers.signal);
  }

  save(path: string): Promise<void> {
    return writeModelFile(path, this.#fitted);
  }

  [Symbol.dispose](): void {
    this.#disposal.abort(new UsageError("Cannot score with a model that has been disposed of."));
  }

  async *#results(
    tables: Iterable<Table> | AsyncIterable<Table>,
    options: ScoreOptions,
    whole?: Table,
  ): AsyncIterable<Table> {
    const [fitted, rule] = [this.#with(options), this.#rule(options)];
    using workers = await this.#start(options, whole !== undefined && isLight(whole));
    const batches = scoreBatches(fitted, tables, workers, { rows: whole?.numRows ?? Infinity });
    for await (const batch of flagBatches(batches, rule)) {
      await options.onProblems?.(problemsOf(fitted, batch.table, batch.wrong));
      yield resultTable(fitted, batch);
    }
  }

  #with(options: ScoreOptions): Fitted {
    const { rules, firstPass } = this.#fitted;
    return {
      ...this.#fitted,
      rules: withOptions(rules, options),
      firstPass: options.exact ? undefined : firstPass,
    };
  }

  #rule(options: ScoreOptions): FlagRule {
    const rule = flagRule(this.#fitted, options);
    if (rule.note !== undefined) options.onNote?.(rule.note);
    return rule;
  }

  #start(options: ScoreOptions, light: boolean): Promise<Workers> {
    const signal = AbortSignal.any([this.#disposal.signal, options.signal ?? []].flat());
    return startWorkers({ ...options, signal }, light);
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
