/** One bar of a column's histogram, in both tables. */
export interface DriftBin {
  /** A level, or for numbers the start of a range. The first and last range also hold the tails. */
  readonly label: string;
  /** The share of the reference's values that fall in it. */
  readonly before: number;
  /** The share of the new table's values that fall in it. */
  readonly after: number;
}

/** How one column compares with the reference. */
export interface ColumnDrift {
  /** The column's name. */
  readonly name: string;
  /** The column's p-value, corrected for the number of tests in the whole report. */
  readonly p: number;
  /** Whether `p` is at most the report's `alpha`. */
  readonly drifted: boolean;
  /**
   * What has the strongest evidence of change: the spread of its `numbers` or `levels`, its share of
   * `missing` or unreadable cells, its `correlation` with another column, or the `schema`, if the
   * column is gone or holds another kind of value.
   */
  readonly change: "numbers" | "levels" | "missing" | "correlation" | "schema";
  /** The size of that change: a share of the rows, or for a correlation the difference. */
  readonly size: number;
  /** That change, in the column's own units. */
  readonly summary: string;
  /** The column's values before and after, where it is they that changed most; otherwise empty. */
  readonly histogram: readonly DriftBin[];
}

/** The test on whole rows: how likely a flow fitted to the reference finds them. */
export interface DensityDrift {
  /** Its p-value, corrected like those of the columns. */
  readonly p: number;
  /** The mean log-density of reference rows that the flow never saw. */
  readonly before: number;
  /** The mean log-density of the new rows. */
  readonly after: number;
}

/** Whether a table still looks like its reference. */
export interface DriftReport {
  /** Whether `p` is at most `alpha`. */
  readonly drifted: boolean;
  /** The smallest corrected p-value in the report. */
  readonly p: number;
  /** How often two samples of one source are called drifted. */
  readonly alpha: number;
  /** How many rows of each table were compared. */
  readonly rows: { readonly before: number; readonly after: number };
  /** Absent if the tables have too few rows to fit and test a flow. */
  readonly density?: DensityDrift;
  /** Every compared column, most changed first. */
  readonly columns: readonly ColumnDrift[];
  /** Columns that only the new table has. They are not compared, and are no drift. */
  readonly added: readonly string[];
}

/** One test's result for one column, before any correction. */
export interface Finding extends Pick<ColumnDrift, "change" | "size" | "summary" | "histogram"> {
  readonly logP: number;
}
