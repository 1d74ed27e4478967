import { type Matrix, takeRows } from "../stats/matrix.ts";

/** One quantity drawn from a source column. Most columns give one; a datetime gives several. */
export interface Field {
  /** The source column's index in the frame. */
  readonly column: number;
  /** The source column's name. */
  readonly name: string;
  /** How many codes a category has; 0 for a number. */
  readonly levels: number;
  /** The field's inputs are the `width` columns of {@link Encoded.inputs} from `start` on. */
  readonly start: number;
  readonly width: number;
  /** Whether the user named this column as context: a group within which rows are compared. */
  readonly context: boolean;
  /** Whether it says when or of what a row is, and measures nothing: a date, or a series' key. */
  readonly key?: boolean;
  /** For a number, the values of {@link Encoded.cells} beyond which it is detached from the rest. */
  readonly limits?: readonly [low: number, high: number];
}

/** Rows as detectors see them, in two views of the same fields. */
export interface Encoded {
  readonly rows: number;
  readonly fields: readonly Field[];
  /**
   * The dense view, always finite, for networks and distances. A number is one input with a spread
   * near 1, then a 0/1 input if training had missing cells. A category is 0/1 inputs for its
   * commonest levels, then one input that grows with the rarity of the level.
   */
  readonly inputs: Matrix;
  /**
   * The compact view, one value a field, for trees. A number is its first input, or NaN if it is
   * missing. A category is a code below `levels`, commonest first, with missing as a level of its
   * own; a level that training never saw is `levels`.
   */
  readonly cells: Matrix;
}

/** A copy of the given rows, in the given order. */
export function takeEncoded(data: Encoded, rows: ArrayLike<number>): Encoded {
  return {
    rows: rows.length,
    fields: data.fields,
    inputs: takeRows(data.inputs, rows),
    cells: takeRows(data.cells, rows),
  };
}
