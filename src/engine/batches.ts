import { type Matrix, takeRows } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { tf } from "./tf.ts";
import { toTensor } from "./weights.ts";

/** A larger table is not worth a GPU's memory, and may not fit in one of its buffers. */
const MAX_RESIDENT_BYTES = 2 ** 27;

/**
 * Seeded minibatches of a matrix: every row once an epoch, in a fresh order. On a GPU the matrix is
 * uploaded once and only row numbers cross at each step, so declare it with `using`.
 */
export class Batches implements Disposable {
  /** The rows in each batch: as many as asked for, or all of them if there are fewer. */
  readonly size: number;
  readonly #matrix: Matrix;
  readonly #random: Random;
  readonly #order: Int32Array;
  #drawn = 0;
  #resident?: tf.Tensor2D;

  constructor(matrix: Matrix, size: number, random: Random) {
    this.size = Math.min(size, matrix.rows);
    this.#matrix = matrix;
    this.#random = random;
    this.#order = new Int32Array(matrix.rows);
    for (let row = 0; row < matrix.rows; row++) this.#order[row] = row;
  }

  /** The next batch. */
  next(): tf.Tensor2D {
    return this.take(this.nextRows());
  }

  /** The row numbers of the next batch, for taking the same rows from several matrices. */
  nextRows(): Int32Array {
    const order = this.#order;
    const rows = new Int32Array(this.size);
    // Shuffling as we draw keeps the cost of a step apart from the size of the table.
    for (let i = 0; i < rows.length; i++) {
      const place = this.#drawn++ % order.length;
      const other = place + this.#random.integer(order.length - place);
      rows[i] = order[other];
      order[other] = order[place];
      order[place] = rows[i];
    }
    return rows;
  }

  /** The given rows, on the device. */
  take(rows: ArrayLike<number>): tf.Tensor2D {
    if (tf.getBackend() === "wasm" || this.#matrix.values.byteLength > MAX_RESIDENT_BYTES) {
      return toTensor(takeRows(this.#matrix, rows));
    }
    const resident = this.#resident ??= tf.keep(toTensor(this.#matrix));
    return tf.tidy(() => tf.gather(resident, tf.tensor1d(Int32Array.from(rows), "int32")));
  }

  /** Frees the device's copy of the matrix. */
  [Symbol.dispose](): void {
    this.#resident?.dispose();
    this.#resident = undefined;
  }
}
