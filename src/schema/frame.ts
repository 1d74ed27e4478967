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
