import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import type { Explanation } from "../explain/explain_row.ts";
import { Neighbours } from "../explain/neighbours.ts";
import { columnNames } from "../io/names.ts";
import { cellTexts, takeTableRows } from "../io/rows.ts";
import type { Fitted } from "../model/fitted.ts";
import { type Breakdown, breakDown } from "../pipeline/breakdown.ts";
import { explainCells, ordinaryRowsOf } from "../pipeline/explain.ts";
import type { RunOptions } from "../pipeline/options.ts";
import type { Ranked } from "../pipeline/rank.ts";
import { hasRulesAlone } from "../pipeline/rules_alone.ts";
import { UNSCORED } from "../pipeline/unscored.ts";
import { startWorkers } from "../pipeline/workers.ts";
import type { Review } from "../review/review.ts";
import type { Problem, ProblemCell } from "../rules/problem.ts";
import { readingFrame } from "../schema/read_frame.ts";
import { conformalP } from "../stats/conformal.ts";
import { range } from "../stats/summary.ts";
import { formatNumber } from "../text/numbers.ts";
import { checkOptionNames } from "../text/option_names.ts";
import { finish, inSlices } from "../work.ts";
import type { Finding, Model, Ranking } from "./types.ts";

/** How a ranking came about. */
export interface Origin {
  readonly model: Model;
  readonly fitted: Fitted;
  /** Whether the ranked table is the training table. */
  readonly own: boolean;
  readonly labels: Labels;
  /** What its file of labels says of cells. */
  readonly review: Review;
  readonly options: RunOptions;
}

/** A {@link Ranking}, with what the rest of the pipeline needs to work on it. */
export class RankedTable implements Ranking {
  readonly table: Table;
  readonly model: Model;
  readonly rule: string;
  readonly order: Uint32Array;
  readonly scores: Float64Array;
  readonly flags: Uint8Array;
  readonly blamed: Uint16Array;
  readonly problems: readonly Problem[];
  readonly exactCopies?: number;
  /** Every row with its results, in the table's own order. */
  readonly results: Table;
  readonly #reason: (row: number) => string | null;
  #neighbours?: Neighbours;
  #cellsByRow?: Map<number, ProblemCell[]>;

  constructor(readonly ranked: Ranked, readonly origin: Origin) {
    this.table = ranked.table;
    this.model = origin.model;
    this.rule = ranked.rule;
    this.order = ranked.order;
    this.scores = ranked.scores;
    this.flags = ranked.flags;
    this.blamed = ranked.blamed;
    this.problems = ranked.problems;
    this.exactCopies = ranked.scored.exactCopies;
    this.results = ranked.output;
    this.#reason = cellTexts(this.results, columnNames(this.results).indexOf("anomaly_reason"));
  }

  problemsAt(row: number): readonly ProblemCell[] {
    this.check(row);
    this.#cellsByRow ??= Map.groupBy(
      this.problems.toSorted((a, b) => b.severity - a.severity).flatMap(({ cells }) => cells),
      (cell) => cell.row,
    );
    return this.#cellsByRow.get(row) ?? [];
  }

  at(row: number): Finding {
    this.check(row);
    return {
      row,
      rank: this.ranked.ranks[row],
      score: this.scores[row],
      p: conformalP(this.origin.fitted.calibration, this.scores[row]),
      flag: this.flags[row] === 1,
      column: this.scores[row] === UNSCORED
        ? ""
        : this.origin.fitted.columns[this.blamed[row]]?.name ?? "",
      reason: this.#reason(row) ?? "",
    };
  }

  async explain(row: number): Promise<Explanation> {
    this.check(row);
    const { fitted, own } = this.origin;
    if (hasRulesAlone(fitted)) return { cells: [], votes: [], neighbours: [] };
    const frame = finish(readingFrame(this.table, fitted.specs, [row]));
    this.#neighbours ??= new Neighbours(
      this.table,
      fitted,
      await inSlices(ordinaryRowsOf(this.ranked)),
    );
    const neighbours = await inSlices(this.#neighbours.of(row, this.at(row).column));
    return { ...await explainCells(fitted, frame, own, this.problemsAt(row)), neighbours };
  }

  async breakdown(
    rows: ArrayLike<number> = range(this.scores.length),
    options: RunOptions = {},
  ): Promise<Breakdown> {
    checkOptionNames(options);
    for (let i = 0; i < rows.length; i++) this.check(rows[i]);
    const { origin } = this;
    using workers = await startWorkers(
      { ...origin.options, ...options },
      true,
      origin.fitted.members,
    );
    return await breakDown(origin, this, rows, workers);
  }

  toTable(rows: ArrayLike<number> = this.order): Table {
    for (let i = 0; i < rows.length; i++) this.check(rows[i]);
    return takeTableRows(this.results, rows);
  }

  /** Refuses a row that the table lacks. */
  check(row: number): void {
    if (this.scores[row] !== undefined) return;
    const count = formatNumber(this.scores.length);
    throw new RangeError(`There is no row ${row}: the table has ${count}, indexed from 0.`);
  }
}
