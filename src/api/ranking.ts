import type { Table } from "apache-arrow";
import type { Labels } from "../detector/contract.ts";
import { descendingOrder } from "../stats/summary.ts";
import { concatenate } from "../io/arrow/columns.ts";
import { readingFrame } from "../schema/read_frame.ts";
import type { Encoded } from "../encode/encoded.ts";
import { encoding } from "../encode/encoder.ts";
import { columnNames } from "../io/names.ts";
import { cellTexts, takeTableRows } from "../io/rows.ts";
import { formatNumber } from "../text/numbers.ts";
import { finish, inSlices, type Work } from "../work.ts";
import { explainRow, type Explanation } from "../explain/explain_row.ts";
import type { Fitted } from "../model/fitted.ts";
import { Neighbours } from "../explain/neighbours.ts";
import type { Model } from "./model.ts";
import type { RunOptions } from "./options.ts";
import { type Flagged, joined, resultTable } from "./scoring.ts";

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
  /** By row, the column most to blame, as an index into the model's `columns`. */
  readonly blamed: Uint16Array;
  /** What a flag means here, in words. */
  readonly rule: string;
  /** The result for one row. */
  at(row: number): Finding;
  /** Each cell's share of the blame, each member's vote, and the nearest ordinary rows. */
  explain(row: number): Promise<Explanation>;
  /** The result columns and the table's own, for the given rows; by default all, oddest first. */
  toTable(rows?: ArrayLike<number>): Table;
}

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

/** A {@link Ranking}, with what the rest of the pipeline needs to work on it. */
export class RankedTable implements Ranking {
  readonly model: Model;
  readonly rule: string;
  readonly order: Uint32Array;
  readonly scores: Float64Array;
  readonly flags: Uint8Array;
  readonly blamed: Uint16Array;
  readonly #ranks: Int32Array;
  readonly #ps: Float64Array;
  readonly #results: Table;
  readonly #reason: (row: number) => string | null;
  #neighbours?: Neighbours;

  constructor(readonly table: Table, batches: readonly Flagged[], readonly origin: Origin) {
    const { fitted } = origin;
    this.model = origin.model;
    this.rule = origin.rule;
    this.scores = joined(batches.map(({ scores }) => scores));
    this.flags = new Uint8Array(joined(batches.map(({ flags }) => flags)));
    this.#ps = joined(batches.map(({ ps }) => ps));
    const places = fitted.columns.flatMap(({ used }, place) => used ? [place] : []);
    this.blamed = new Uint16Array(joined(batches.map(({ columns }) => columns))).map((at) =>
      places[at]
    );
    this.order = descendingOrder(this.scores);
    this.#ranks = new Int32Array(this.order.length);
    this.order.forEach((row, place) => this.#ranks[row] = place + 1);
    this.#results = concatenate(
      batches.map((batch) =>
        resultTable(
          fitted,
          batch,
          this.#ranks.subarray(batch.offset, batch.offset + batch.table.numRows),
        )
      ),
    );
    const reasons = columnNames(this.#results).indexOf("anomaly_reason");
    this.#reason = cellTexts(this.#results, reasons);
  }

  at(row: number): Finding {
    this.#check(row);
    return {
      row,
      rank: this.#ranks[row],
      score: this.scores[row],
      p: this.#ps[row],
      flag: this.flags[row] === 1,
      column: this.origin.fitted.columns[this.blamed[row]].name,
      reason: this.#reason(row) ?? "",
    };
  }

  async explain(row: number): Promise<Explanation> {
    this.#check(row);
    const { fitted, own } = this.origin;
    const frame = finish(readingFrame(this.table, fitted.specs, [row]));
    this.#neighbours ??= new Neighbours(this.table, fitted, this.#ordinaryRows());
    const neighbours = await inSlices(this.#neighbours.of(row, this.at(row).column));
    return { ...await explainRow(fitted, frame, own), neighbours };
  }

  toTable(rows: ArrayLike<number> = this.order): Table {
    for (let i = 0; i < rows.length; i++) this.#check(rows[i]);
    return takeTableRows(this.#results, rows);
  }

  /** The given rows as detectors see them. */
  *encoded(rows: ArrayLike<number>): Work<Encoded> {
    const { encoder, specs } = this.origin.fitted;
    return yield* encoding(encoder, yield* readingFrame(this.table, specs, rows));
  }

  /** The rows that have no flag and are not among the oddest tenth. */
  #ordinaryRows(): Uint32Array {
    return this.order.subarray(this.order.length / 10).filter((row) => !this.flags[row]).sort();
  }

  #check(row: number): void {
    if (this.scores[row] !== undefined) return;
    const count = formatNumber(this.scores.length);
    throw new RangeError(`There is no row ${row}: the table has ${count}, indexed from 0.`);
  }
}
