/**
 * The plain part of a `ParsedTable`: arrays of parsed cells, which can cross to a worker.
 *
 * @module
 */

/** A column of numbers, or of instants in milliseconds since 1970. */
export interface NumberColumn {
  readonly role: "number" | "datetime";
  readonly name: string;
  /** NaN where the cell is missing or invalid. Never infinite. */
  readonly values: Float64Array;
  /** By row, the text of each cell that is present but no finite value: a word, an infinity. */
  readonly invalid: ReadonlyMap<number, string>;
  /** For instants with a zone: by row, the milliseconds by which local time is ahead of UTC. */
  readonly offsets?: Float64Array;
  /** Whether the numbers are times of day, in hours. */
  readonly clock?: boolean;
}

/** A column of labels. */
export interface CategoryColumn {
  readonly role: "category";
  readonly name: string;
  /** Each cell's index into `levels`, or -1 where it is missing. */
  readonly codes: Int32Array;
  readonly levels: readonly string[];
}

/** One column's cells, parsed. */
export type Column = NumberColumn | CategoryColumn;

/** The parsed cells of the columns that a model reads, in the user's own units. */
export interface Frame {
  readonly rows: number;
  readonly columns: readonly Column[];
}

function takeCells(column: Column, rows: Uint32Array): Column {
  if (column.role === "category") {
    return { ...column, codes: new Int32Array(rows.length).map((_, at) => column.codes[rows[at]]) };
  }
  const take = (all: Float64Array): Float64Array =>
    new Float64Array(rows.length).map((_, at) => all[rows[at]]);
  const invalid = new Map<number, string>();
  for (let at = 0; at < rows.length && column.invalid.size > 0; at++) {
    if (column.invalid.has(rows[at])) invalid.set(at, column.invalid.get(rows[at])!);
  }
  return {
    ...column,
    values: take(column.values),
    offsets: column.offsets && take(column.offsets),
    invalid,
  };
}

/** A copy of the given rows, in the given order. */
export function takeFrameRows({ columns }: Frame, rows: Uint32Array): Frame {
  return { rows: rows.length, columns: columns.map((column) => takeCells(column, rows)) };
}
