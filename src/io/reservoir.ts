import type { Table } from "apache-arrow";
import type { Random } from "../stats/random.ts";
import { concatenate } from "./arrow/columns.ts";
import { takeTableRows } from "./rows.ts";

/** Some rows of a file, in the file's order. */
export interface Sample {
  readonly table: Table;
  /** Each row's place in the file, from 0. */
  readonly rows: Uint32Array;
  /** The rows in the whole file. */
  readonly total: number;
}

/** An even sample of a stream: every row draws a lot, and those with the lowest lots stay. */
export class Reservoir {
  #chunks: Table[] = [];
  #rows: number[] = [];
  #lots: number[] = [];
  /** No lot above this can still be among the lowest. */
  #bar = Infinity;
  #total = 0;

  constructor(readonly size: number, readonly random: Random) {}

  /** Offers the rows of the next chunk. */
  add(chunk: Table): void {
    const kept: number[] = [];
    for (let row = 0, { numRows } = chunk; row < numRows; row++, this.#total++) {
      const lot = this.random.uniform();
      if (lot > this.#bar) continue;
      kept.push(row);
      this.#rows.push(this.#total);
      this.#lots.push(lot);
    }
    this.#chunks.push(kept.length === chunk.numRows ? chunk : takeTableRows(chunk, kept));
    if (this.#rows.length > 2 * this.size) this.#shrink();
  }

  /** The sample of all the rows offered. */
  finish(): Sample {
    if (this.#rows.length > this.size) this.#shrink();
    const rows = Uint32Array.from(this.#rows);
    return { table: concatenate(this.#chunks), rows, total: this.#total };
  }

  #shrink(): void {
    const lots = this.#lots;
    const lowest = Float64Array.from(lots).sort().subarray(0, this.size);
    const bar = this.#bar = lowest.at(-1) ?? -Infinity;
    let ties = lowest.length - lowest.indexOf(bar);
    const kept = [...lots.keys()].filter((i) => lots[i] < bar || (lots[i] === bar && ties-- > 0));
    this.#chunks = [takeTableRows(concatenate(this.#chunks), kept)];
    this.#rows = kept.map((i) => this.#rows[i]);
    this.#lots = kept.map((i) => lots[i]);
  }
}
