import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { UsageError } from "../errors.ts";
import { concatenate } from "../io/arrow/columns.ts";
import { type TableInput, toTable } from "../io/rows.ts";
import { startWorkers, type Workers } from "./workers.ts";
import type { ColumnUse, Fitted } from "../model/fitted.ts";
import { type FlagRule, flagRule } from "../ensemble/flags.ts";
import { readModelFile, writeModelFile } from "../model/file.ts";
import type { ScoreOptions } from "./options.ts";
import { RankedTable, type Ranking } from "./ranking.ts";
import { flagBatches, resultTable, scoreBatches } from "./scoring.ts";

/** One member of a model. */
export interface ModelMember {
  /** Its method. */
  readonly method: string;
  /** Its share of the vote. */
  readonly weight: number;
  /** The value of each of the method's options. */
  readonly options: Readonly<Record<string, number | boolean | string>>;
}

/** A fitted model. It never changes. Disposing of it stops any scoring that is under way. */
export interface Model extends Disposable {
  /** The rows of its training table. */
  readonly rows: number;
  /** Whether they were known to be normal, so that flags can carry a guarantee. */
  readonly clean: boolean;
  /** Every column of the training table, and what the model makes of it. */
  readonly columns: readonly ColumnUse[];
  /** The column that names each row, if there is one. */
  readonly id: string | null;
  /** The detectors that vote. */
  readonly members: readonly ModelMember[];
  /** The result columns and the table's own, in the table's order. Columns match by name. */
  score(table: TableInput, options?: ScoreOptions): Promise<Table>;
  /** Like `score`, for a table in chunks. Memory stays flat, unless `fdr` needs all rows at once. */
  scoreStream(
    chunks: Iterable<TableInput> | AsyncIterable<TableInput>,
    options?: ScoreOptions,
  ): AsyncIterable<Table>;
  /** Scores a table and ranks its rows. */
  rank(table: TableInput, options?: ScoreOptions): Promise<Ranking>;
  /** Writes the model to a file, whole or not at all. */
  save(path: string): Promise<void>;
}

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
  readonly #fitted: Fitted;
  readonly #disposal = new AbortController();

  constructor(fitted: Fitted) {
    this.#fitted = fitted;
    this.rows = fitted.rows;
    this.clean = fitted.clean;
    this.columns = structuredClone(fitted.columns);
    this.id = fitted.id;
    this.members = fitted.members.map(({ method, weight, values }) => (
      { method, weight, options: { ...values } }
    ));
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

  async rank(input: TableInput, options: ScoreOptions = {}): Promise<Ranking> {
    const table = toTable(input);
    using workers = await this.#hire(options, isLight(table));
    return await this.rankWith(workers, table, options);
  }

  /** Ranks with a workers that is at work already. `labels` are given for the training table alone. */
  async rankWith(
    workers: Workers,
    table: Table,
    options: ScoreOptions,
    labels?: Labels,
  ): Promise<Ranking> {
    const [fitted, rule, own] = [this.#fitted, this.#rule(options), labels !== undefined];
    const batches = scoreBatches(fitted, [table], workers, { own, rows: table.numRows });
    return new RankedTable(table, await Array.fromAsync(flagBatches(batches, rule)), {
      model: this,
      fitted,
      own,
      labels: labels ?? { anomalies: [], normals: [] },
      options: { device: options.device, workers: options.workers },
      rule: rule.meaning,
    });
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
    const rule = this.#rule(options);
    using workers = await this.#hire(options, whole !== undefined && isLight(whole));
    const batches = scoreBatches(this.#fitted, tables, workers, { rows: whole?.numRows });
    for await (const batch of flagBatches(batches, rule)) yield resultTable(this.#fitted, batch);
  }

  #rule(options: ScoreOptions): FlagRule {
    const rule = flagRule(this.#fitted, options);
    if (rule.note !== undefined) options.onNote?.(rule.note);
    return rule;
  }

  #hire(options: ScoreOptions, light: boolean): Promise<Workers> {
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
