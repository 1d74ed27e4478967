import type { Table } from "apache-arrow";
import { UNSCORED } from "../../pipeline/unscored.ts";
import { takeTableRows } from "../../io/rows.ts";

interface Kept {
  readonly score: number;
  readonly table: Table;
  readonly row: number;
}

/** Watches result chunks go by, counts their scored rows and flags, and keeps the oddest few. */
export class TopRows {
  rows = 0;
  flagged = 0;
  /** False if the reader went away before the last chunk. */
  finished = false;
  readonly #size: number;
  #kept: Kept[] = [];
  #empty?: Table;

  constructor(size: number) {
    this.#size = size;
  }

  /** Passes `chunks` on, and takes note of each. */
  async *watch(chunks: AsyncIterable<Table>): AsyncIterable<Table> {
    for await (const chunk of chunks) {
      this.#add(chunk);
      yield chunk;
    }
    this.finished = true;
  }

  /** The rows kept, oddest first. Each is a table, since files may differ in their types. */
  *tables(): Iterable<Table> {
    if (this.#kept.length === 0 && this.#empty) yield this.#empty;
    for (const { table, row } of this.#kept) yield takeTableRows(table, [row]);
  }

  #add(chunk: Table): void {
    const scores: Float64Array = chunk.getChild("anomaly_score")!.toArray();
    this.rows += scores.filter((score) => score !== UNSCORED).length;
    for (const flag of chunk.getChild("anomaly_flag")!) this.flagged += +flag;
    this.#empty ??= takeTableRows(chunk, []);
    if (this.#size === 0) return;
    const bar = this.#kept[this.#size - 1]?.score ?? -Infinity;
    const rows = [...scores.keys()].filter((row) => scores[row] > bar)
      .sort((a, b) => scores[b] - scores[a]).slice(0, this.#size);
    const table = takeTableRows(chunk, rows);
    const fresh = rows.map((source, row) => ({ score: scores[source], table, row }));
    this.#kept = [...this.#kept, ...fresh].sort((a, b) => b.score - a.score).slice(0, this.#size);
  }
}
