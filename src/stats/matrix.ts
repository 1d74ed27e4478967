import { mixHash } from "./random.ts";

/** A dense matrix, stored row by row. */
export interface Matrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float32Array;
}

/** A matrix of zeros. */
export function zeros(rows: number, columns: number): Matrix {
  return { rows, columns, values: new Float32Array(rows * columns) };
}

/** One row, as a view that shares the matrix's memory. */
export function rowOf({ columns, values }: Matrix, row: number): Float32Array {
  return values.subarray(row * columns, (row + 1) * columns);
}

/** A copy of one column. */
export function columnOf({ rows, columns, values }: Matrix, column: number): Float32Array {
  const copy = new Float32Array(rows);
  for (let row = 0; row < rows; row++) copy[row] = values[row * columns + column];
  return copy;
}

/** The rows from `start` up to `end`, as a view that shares the matrix's memory. */
export function sliceRows({ rows, columns, values }: Matrix, start: number, end: number): Matrix {
  const stop = Math.min(end, rows);
  return { rows: stop - start, columns, values: values.subarray(start * columns, stop * columns) };
}

/** A copy of the given rows, in the given order. */
export function takeRows({ columns, values }: Matrix, rows: ArrayLike<number>): Matrix {
  const taken = zeros(rows.length, columns);
  for (let i = 0; i < rows.length; i++) {
    const from = rows[i] * columns, to = i * columns;
    // Making a view costs as much as copying a hundred numbers.
    if (columns > 100) taken.values.set(values.subarray(from, from + columns), to);
    else for (let j = 0; j < columns; j++) taken.values[to + j] = values[from + j];
  }
  return taken;
}

/** A 32-bit hash of each row's content: the seed for anything random about scoring that row. */
export function hashRows({ rows, columns, values }: Matrix): Uint32Array {
  const bits = new Uint32Array(values.buffer, values.byteOffset, values.length);
  const hashes = new Uint32Array(rows);
  for (let row = 0, at = 0; row < rows; row++) {
    let hash = columns;
    for (const end = at + columns; at < end; at++) {
      // Zero and NaN each have several bit patterns, which must hash alike.
      hash = mixHash(hash, values[at] ? bits[at] : Number(values[at] === 0));
    }
    hashes[row] = hash;
  }
  return hashes;
}

/** A copy of every column. */
export function columnsOf(matrix: Matrix): Float32Array[] {
  return Array.from({ length: matrix.columns }, (_, column) => columnOf(matrix, column));
}

/** A copy of the given columns, in the given order. */
export function takeColumns({ rows, columns, values }: Matrix, chosen: ArrayLike<number>): Matrix {
  const taken = zeros(rows, chosen.length);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let i = 0; i < chosen.length; i++) taken.values[at++] = values[row * columns + chosen[i]];
  }
  return taken;
}

/** A copy with rows and columns exchanged. */
export function transposed({ rows, columns, values }: Matrix): Matrix {
  const result = zeros(columns, rows);
  for (let row = 0, at = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      result.values[column * rows + row] = values[at++];
    }
  }
  return result;
}

/** The rows of `top`, then those of `bottom`. */
export function stackRows(top: Matrix, bottom: Matrix): Matrix {
  const both = zeros(top.rows + bottom.rows, top.columns);
  both.values.set(top.values);
  both.values.set(bottom.values, top.values.length);
  return both;
}

/** The columns of `left`, then those of `right`. */
export function joinColumns(left: Matrix, right: Matrix): Matrix {
  const both = zeros(left.rows, left.columns + right.columns);
  for (let row = 0; row < both.rows; row++) {
    both.values.set(rowOf(left, row), row * both.columns);
    both.values.set(rowOf(right, row), row * both.columns + left.columns);
  }
  return both;
}
