import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { filter, forEach, orderDescending } from "../stats/loops.ts";
import { range } from "../stats/summary.ts";
import { concatenate } from "../io/arrow/columns.ts";
import { readingFrame } from "../schema/read_frame.ts";
import type { Encoded } from "../encode/encoded.ts";
import { encoding } from "../encode/encoder.ts";
import { columnNames } from "../io/names.ts";
import { cellTexts, takeTableRows } from "../io/rows.ts";
import { formatNumber } from "../text/numbers.ts";
import { finish, inSlices, mapping, type Work } from "../work.ts";
import { type CellExplanation, explainRow, type Explanation } from "../explain/explain_row.ts";
import type { Fitted } from "../model/fitted.ts";
import { Neighbours } from "../explain/neighbours.ts";
import type { RunOptions } from "../pipeline/options.ts";
import type { Problem, ProblemCell } from "../rules/problem.ts";
import { withFurther, type WrongCell } from "../rules/problems.ts";
import { type Flagged, problemsOf, resultTable } from "../pipeline/results.ts";
import { UNSCORED } from "../pipeline/unscored.ts";
import { joined } from "../pipeline/scoring.ts";
import type { Finding, Model, Ranking } from "./types.ts";

/** How a ranking came about. */
export interface Origin {
  readonly model: Model;
  readonly fitted: Fitted;
  /** Whether the ranked table is the training table. */
  readonly own: boolean;
  readonly labels: Labels;
  readonly options: RunOptions;
  readonly rule: string;
}

/** What takes time to work out from a table's batches. */
interface Ranked extends Pick<RankedTable, "scores" | "order" | "results" | "problems"> {
  readonly ranks: Int32Array;
}

/** The share of a row's blame that goes to its cells with a problem, if the model reads any. */
const PROBLEM_SHARE = 0.75;

/** The detectors' account of a row's cells, with that of the rules where they know better. */
function withProblems(
  cells: readonly CellExplanation[],
  wrong: readonly ProblemCell[],
): CellExplanation[] {
  const known = cells.map(({ column }) => wrong.find((cell) => cell.column === column));
  const count = known.filter(Boolean).length;
  return cells.map((cell, at) => {
    if (count === 0) return cell;
    const share = (1 - PROBLEM_SHARE) * cell.share + (known[at] ? PROBLEM_SHARE / count : 0);
    const { reason = cell.reason, suggestion } = known[at] ?? {};
    return {
      ...cell,
      share,
      reason,
      expected: { ...cell.expected, ...suggestion && { text: suggestion } },
    };
  });
}

/** A {@link Ranking}, with what the rest of the pipeline needs to work on it. */
export class RankedTable implements Ranking {
  readonly model: Model;
  readonly rule: string;
  readonly order: Uint32Array;
  readonly scores: Float64Array;
  readonly flags: Uint8Array;
  readonly blamed: Uint16Array;
  readonly problems: readonly Problem[];
  /** Every row with its results, in the table's own order. */
  readonly results: Table;
  readonly #ranks: Int32Array;
  readonly #ps: Float64Array;
  readonly #reason: (row: number) => string | null;
  #neighbours?: Neighbours;
  #cellsByRow?: Map<number, ProblemCell[]>;

  private constructor(
    readonly table: Table,
    batches: readonly Flagged[],
    ranked: Ranked,
    readonly origin: Origin,
  ) {
    this.model = origin.model;
    this.rule = origin.rule;
    this.scores = ranked.scores;
    this.order = ranked.order;
    this.#ranks = ranked.ranks;
    this.problems = ranked.problems;
    this.results = ranked.results;
    this.flags = new Uint8Array(joined(batches.map(({ flags }) => flags)));
    this.#ps = joined(batches.map(({ ps }) => ps));
    this.blamed = new Uint16Array(joined(batches.map(({ blamed }) => blamed)));
    this.#reason = cellTexts(this.results, columnNames(this.results).indexOf("anomaly_reason"));
  }

  /** Ranks the rows of `table`, which `batches` cover. `listed` are wrong cells that had no part in those. */
  static *of(
    table: Table,
    batches: readonly Flagged[],
    listed: readonly WrongCell[],
    origin: Origin,
  ): Work<RankedTable> {
    const { fitted } = origin;
    const scores = joined(batches.map(({ scores }) => scores));
    const order = yield* orderDescending(scores);
    const ranks = new Int32Array(order.length);
    yield* forEach(order.length, 1, (place) => ranks[order[place]] = place + 1);
    const results = concatenate(
      yield* mapping(
        batches,
        (batch) =>
          resultTable(
            fitted,
            batch,
            ranks.subarray(batch.offset, batch.offset + batch.table.numRows),
          ),
      ),
    );
    const problems = problemsOf(
      fitted,
      table,
      withFurther(batches.flatMap(({ wrong }) => wrong), listed),
    );
    yield;
    return new RankedTable(table, batches, { scores, order, ranks, results, problems }, origin);
  }

  problemsAt(row: number): readonly ProblemCell[] {
    this.#check(row);
    this.#cellsByRow ??= Map.groupBy(
      this.problems.toSorted((a, b) => b.severity - a.severity).flatMap(({ cells }) => cells),
      (cell) => cell.row,
    );
    return this.#cellsByRow.get(row) ?? [];
  }

  at(row: number): Finding {
    this.#check(row);
    return {
      row,
      rank: this.#ranks[row],
      score: this.scores[row],
      p: this.#ps[row],
      flag: this.flags[row] === 1,
      column: this.scores[row] === UNSCORED
        ? ""
        : this.origin.fitted.columns[this.blamed[row]].name,
      reason: this.#reason(row) ?? "",
    };
  }

  async explain(row: number): Promise<Explanation> {
    this.#check(row);
    const { fitted, own } = this.origin;
    const frame = finish(readingFrame(this.table, fitted.specs, [row]));
    this.#neighbours ??= new Neighbours(this.table, fitted, await inSlices(this.#ordinaryRows()));
    const neighbours = await inSlices(this.#neighbours.of(row, this.at(row).column));
    const { cells, ...rest } = await explainRow(fitted, frame, own);
    const places = fitted.columns.map(({ name }) => name);
    const ordered = cells.toSorted((a, b) => places.indexOf(a.column) - places.indexOf(b.column));
    return { ...rest, cells: withProblems(ordered, this.problemsAt(row)), neighbours };
  }

  toTable(rows: ArrayLike<number> = this.order): Table {
    for (let i = 0; i < rows.length; i++) this.#check(rows[i]);
    return takeTableRows(this.results, rows);
  }

  /** The given rows as detectors see them. */
  *encoded(rows: ArrayLike<number>): Work<Encoded> {
    const { encoder, specs } = this.origin.fitted;
    return yield* encoding(encoder, yield* readingFrame(this.table, specs, rows));
  }

  /** The rows that have no flag and are not among the oddest tenth. */
  #ordinaryRows(): Work<Uint32Array> {
    const { flags, scores, order: { length } } = this;
    return filter(
      range(length),
      1,
      (row) => this.#ranks[row] > length / 10 && !flags[row] && scores[row] !== UNSCORED,
    );
  }

  #check(row: number): void {
    if (this.scores[row] !== undefined) return;
    const count = formatNumber(this.scores.length);
    throw new RangeError(`There is no row ${row}: the table has ${count}, indexed from 0.`);
  }
}
