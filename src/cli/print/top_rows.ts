import type { Table } from "apache-arrow";
import { takeTableRows } from "../../io/rows.ts";
import { UNSCORED } from "../../pipeline/unscored.ts";
import { Lowest } from "../../report/lowest.ts";
import type { Problem } from "../../rules/problem.ts";
import { causesByRow, type RowCause } from "./row_causes.ts";

/** One row of results. Each is a table, since files may differ in their types. */
export interface TopRow {
  readonly table: Table;
  /** Its rank. In a stream, that is known only among the plain top rows. */
  readonly rank?: number;
}

/** The top rows with each cause at most a few times, and how many more rows those causes have. */
export interface VariedRows {
  readonly rows: readonly TopRow[];
  readonly more: readonly { readonly cause: RowCause; readonly count: number }[];
}

interface Kept {
  /** Its place in the stream. */
  readonly row: number;
  readonly score: number;
  readonly flagged: boolean;
  readonly cause?: RowCause;
  readonly table: Table;
}

interface Tally {
  readonly cause: RowCause;
  readonly oddest: Lowest<Kept>;
  count: number;
}

/** Watches result chunks go by, counts their scored rows and flags, and keeps the oddest few. */
export class TopRows {
  rows = 0;
  flagged = 0;
  /** False if the reader went away before the last chunk. */
  finished = false;
  readonly #top: Lowest<Kept>;
  readonly #causes = new Map<string, Tally>();
  #problems: readonly Problem[] = [];
  #offset = 0;
  #empty?: Table;

  constructor(size: number) {
    this.#top = new Lowest(size);
  }

  /** Takes the problems of the next chunk. */
  onProblems(problems: readonly Problem[]): void {
    this.#problems = problems;
  }

  /** Passes `chunks` on, and takes note of each. */
  async *watch(chunks: AsyncIterable<Table>): AsyncIterable<Table> {
    for await (const chunk of chunks) {
      this.add(chunk, this.#problems);
      yield chunk;
    }
    this.finished = true;
  }

  /** Takes note of the next results, which are in the order of their table. */
  add(chunk: Table, problems: readonly Problem[]): this {
    const scores: Float64Array = chunk.getChild("anomaly_score")!.toArray();
    const flags = Uint8Array.from(chunk.getChild("anomaly_flag")!, Number);
    const offset = this.#offset;
    this.#offset += chunk.numRows;
    this.rows += scores.filter((score) => score !== UNSCORED).length;
    this.flagged += flags.filter(Boolean).length;
    this.#empty ??= takeTableRows(chunk, []);
    if (this.#top.size === 0) return this;

    const causes = causesByRow(chunk, flags, problems, offset);
    const keep = (row: number): Kept => ({
      ...{ row: offset + row, score: scores[row], flagged: flags[row] === 1 },
      ...{ cause: causes.get(row), table: takeTableRows(chunk, [row]) },
    });
    this.#top.offer(scores.map((score) => -score), (rows) => rows.map(keep));
    for (const [key, rows] of Map.groupBy(causes.keys(), (row) => causes.get(row)!.key)) {
      const cause = causes.get(rows[0])!;
      const tally = this.#causes.getOrInsert(key, {
        cause,
        oddest: new Lowest(cause.shown),
        count: 0,
      });
      tally.count += rows.length;
      tally.oddest.offer(rows.map((row) => -scores[row]), (at) => at.map((i) => keep(rows[i])));
    }
    return this;
  }

  /** The oddest rows, oddest first. */
  *tables(): Iterable<Table> {
    if (this.#top.items.length === 0 && this.#empty) yield this.#empty;
    for (const { table } of this.#top.items) yield table;
  }

  /**
   * The oddest rows, of which a cause's surplus gives way to flagged rows from further down.
   * `rankOf` gives the rank of those.
   */
  varied(rankOf?: (row: number) => number): VariedRows {
    const ranks = new Map(this.#top.items.map(({ row }, place) => [row, place + 1]));
    const tallies = [...this.#causes.values()];
    const shown = [
      ...this.#top.items.filter(({ cause }) => cause === undefined),
      ...tallies.flatMap(({ oddest }) => oddest.items)
        .filter(({ row, flagged }) => flagged || ranks.has(row)),
    ].sort((a, b) => b.score - a.score || a.row - b.row).slice(0, this.#top.size);
    const more = [...Map.groupBy(shown, ({ cause }) => cause?.key)].flatMap(([key, { length }]) => {
      const { cause, count = 0 } = this.#causes.get(key!) ?? {};
      return cause && count > length ? [{ cause, count: count - length }] : [];
    });
    const rows = shown.map(({ row, table }) => ({ table, rank: ranks.get(row) ?? rankOf?.(row) }));
    return { rows, more };
  }
}
