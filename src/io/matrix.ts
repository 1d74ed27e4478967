/**
 * Matrices of numbers, as the library takes and gives them.
 *
 * @module
 */
import { Float64, Table, vectorFromArray } from "apache-arrow";
import { OddrowError, UsageError } from "../errors.ts";
import { counted } from "../text/numbers.ts";
import { checkColumnCount } from "./limits.ts";

/** A matrix in one array, row after row. */
export interface ShapedArray<Data extends ArrayLike<number> = ArrayLike<number>> {
  /** The value at a row and a column is `data[row * shape[1] + column]`. */
  readonly data: Data;
  /** The number of rows, and of columns. */
  readonly shape: readonly [rows: number, columns: number];
}

/** Rows of numbers: an array for each row, or one array with its shape. */
export type MatrixInput = readonly ArrayLike<number>[] | ShapedArray;

/** What a matrix must be like. */
interface Wanted {
  /** By default, as many as its first row has. */
  readonly columns?: number;
  /** Whether it may hold infinities, and NaN or null for a missing value. */
  readonly gaps?: boolean;
  /** What errors call it. */
  readonly name?: string;
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** Whether `input` is meant as a matrix, and not as a table of named columns. */
export function isMatrix(input: unknown): input is MatrixInput {
  if (Array.isArray(input)) return isList(input[0]);
  return input instanceof Object && "shape" in input && "data" in input;
}

function checkShape({ data, shape }: ShapedArray): void {
  const isCount = (size: number): boolean => Number.isInteger(size) && size >= 0;
  if (!(isList(shape) && shape.length === 2 && shape.every(isCount))) {
    throw new UsageError(`Cannot use [${shape}] as a shape: it takes [rows, columns].`);
  }
  if (!isList(data)) throw new UsageError("Give a matrix's data as an array, typed or not.");
  if (data.length !== shape[0] * shape[1]) {
    throw new UsageError(
      `A matrix of shape [${shape.join(", ")}] has ${counted(shape[0] * shape[1], "number")}, ` +
        `but its data has ${data.length}.`,
    );
  }
}

/** A checked copy of a matrix, in double precision. */
export function readMatrix(
  input: MatrixInput,
  { columns: wanted, gaps = false, name = "rows" }: Wanted = {},
): ShapedArray<Float64Array> {
  if (!Array.isArray(input) && !isMatrix(input)) {
    throw new UsageError(
      `Give ${name} as an array of arrays of numbers, or as { data, shape: [rows, columns] }.`,
    );
  }
  const shaped = "shape" in input;
  if (shaped) checkShape(input);
  const rows = shaped ? input.shape[0] : input.length;
  const columns = wanted ?? (shaped ? input.shape[1] : input[0]?.length ?? 0);
  const data = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    const [source, start] = shaped ? [input.data, row * columns] : [input[row], 0];
    if (!isList(source)) {
      throw new OddrowError(`${name}[${row}] should be an array of numbers.`);
    }
    const length = shaped ? input.shape[1] : source.length;
    if (length !== columns) {
      throw new OddrowError(
        `${name}[${row}] should hold ${counted(columns, "number")}, not ${length}.`,
      );
    }
    for (let column = 0; column < columns; column++) {
      const value: unknown = source[start + column];
      if (!(gaps ? typeof value === "number" || value === null : Number.isFinite(value))) {
        const shown = typeof value === "string" ? JSON.stringify(value) : String(value);
        const remedy = gaps
          ? "a number. For other cells, give each row as an object"
          : "a finite number. Fill it in, or drop the row";
        throw new OddrowError(`${name}[${row}][${column}] is ${shown}, not ${remedy}.`);
      }
      data[row * columns + column] = value as number | null ?? NaN;
    }
  }
  return { data, shape: [rows, columns] };
}

/** An array for each row. */
export function rowArrays({ data, shape: [rows, columns] }: ShapedArray): number[][] {
  return Array.from(
    { length: rows },
    (_, row) => Array.from({ length: columns }, (_, column) => data[row * columns + column]),
  );
}

/** What a matrix's column is called where it needs a name: `x1` for the first. */
export function matrixColumnName(column: number): string {
  return `x${column + 1}`;
}

/** A matrix as a table, in which NaN and null are missing cells. */
export function matrixTable(input: MatrixInput): Table {
  const { data, shape: [rows, columns] } = readMatrix(input, { gaps: true });
  checkColumnCount(columns);
  const vectors = Array.from({ length: columns }, (_, column) => {
    const values = Array.from({ length: rows }, (_, row) => data[row * columns + column]);
    const cells = values.map((value) => Number.isNaN(value) ? null : value);
    return [matrixColumnName(column), vectorFromArray(cells, new Float64())] as const;
  });
  return new Table(Object.fromEntries(vectors));
}
