/**
 * What a history keeps of a batch. This is stored data: a change to any type here needs a new
 * format version in `file.ts`, and a migration.
 *
 * @module
 */
import type { CellFormat } from "../../schema/cell_format.ts";

/** A mean, and its variance from sampling alone. */
export interface Estimate {
  readonly value: number;
  readonly variance: number;
}

/** So many `hits` among so many rows or cells. */
export interface Count {
  readonly hits: number;
  readonly of: number;
}

/** The numbers of a column. */
export interface NumberSummary {
  readonly median: number;
  readonly negative: number;
  /** The commonest value, and its cells. */
  readonly mode: { readonly value: number; readonly count: number };
  /** The mean of log |x| over the numbers other than 0, and the mean absolute deviation from it. */
  readonly size?: Estimate;
  readonly spread?: Estimate;
}

/** One column of a batch. */
export interface ColumnSummary {
  readonly name: string;
  /** How its cells were parsed. A `code` is a label that is not counted: an ID, or free text. */
  readonly kind: "number" | "datetime" | "label" | "code";
  readonly format: CellFormat;
  /** The cells with no value, and those with a word in place of a number or a date. */
  readonly missing: number;
  readonly invalid: number;
  readonly distinct: number;
  /** For labels and codes, whether most are numbers. */
  readonly numeric?: boolean;
  readonly numbers?: NumberSummary;
  /** The commonest labels, with their cells. */
  readonly labels?: readonly (readonly [label: string, count: number])[];
  /** Whether the column, and which of its labels, were reported as new and not accepted. */
  readonly isNew?: boolean;
  readonly newLabels?: readonly string[];
}

/** When a batch is from. Instants are in milliseconds since 1970. */
export interface Dating {
  readonly date: number;
  /** Whether the date was given, came from the time column, or is the day of the run. */
  readonly datedBy: "user" | "rows" | "clock";
  /** The time column, the day that its rows are of, and its latest instant. */
  readonly time?: { readonly column: string; readonly day: number; readonly newest: number };
}

/** One batch. */
export interface Summary extends Dating {
  readonly rows: number;
  /** Equal for batches with the same rows, in any order and any file format. */
  readonly content: string;
  readonly columns: readonly ColumnSummary[];
  /** The column that names each row. */
  readonly key?: string;
  /** By metric, what was counted against earlier batches, a model or other tables. */
  readonly counts: Readonly<Record<string, Count>>;
  /** The metrics that were out of their range, if the batch was accepted all the same. */
  readonly accepted?: readonly string[];
}

/** The bulk of a batch's file, which is read only when it is needed. */
export interface Contents {
  /** The different hashes of its rows and of its keys, ascending. */
  readonly rowHashes: Float64Array;
  readonly keyHashes: Float64Array;
  /** A model file fitted on it, which finds the problems of the next batch; or no bytes. */
  readonly model: Uint8Array;
}

/** A batch's column of that name, if it has one. */
export function columnOf({ columns }: Summary, name: string): ColumnSummary | undefined {
  return columns.find((column) => column.name === name);
}
