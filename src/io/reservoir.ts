import type { Table } from "apache-arrow";
import type { Random } from "../stats/random.ts";
import { concatenate } from "./arrow/columns.ts";
import { splitData } from "./non_data/marks.ts";
import { takeTableRows } from "./rows.ts";

/** Some data rows of a file, in the file's order. */
export interface Sample {
  readonly table: Table;
  /** Each row's place in the file, from 0. */
  readonly rows: Uint32Array;
  /** The rows in the whole file, with those that are not data. */
  readonly total: number;
}

/** An even sample of a stream: every row gets a random key, and those with the lowest stay. */
export class Reservoir {
  #chunks: Table[] = [];
  #rows: number[] = [];
  #keys: number[] = [];
  /** No key above this can still be among the lowest. */
  #threshold = Infinity;
  #total = 0;

  constructor(readonly size: number, readonly random: Random) {}

  /** Offers the data rows of the next chunk. */
  add(whole: Table): void {
    const { data: chunk, rows } = splitData(whole);
    const kept: number[] = [];
    for (let row = 0, { numRows } = chunk; row < numRows; row++) {
      const key = this.random.uniform();
      if (key > this.#threshold) continue;
      kept.push(row);
      this.#rows.push(this.#total + rows[row]);
      this.#keys.push(key);
    }
    this.#total += whole.numRows;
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
    const keys = this.#keys;
    const lowest = Float64Array.from(keys).sort().subarray(0, this.size);
    const threshold = this.#threshold = lowest.at(-1) ?? -Infinity;
    let ties = lowest.length - lowest.indexOf(threshold);
    const kept = [...keys.keys()].filter((i) =>
      keys[i] < threshold || (keys[i] === threshold && ties-- > 0)
    );
    this.#chunks = [takeTableRows(concatenate(this.#chunks), kept)];
    this.#rows = kept.map((i) => this.#rows[i]);
    this.#keys = kept.map((i) => keys[i]);
  }
}
