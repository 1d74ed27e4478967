import type { Review } from "../review/review.ts";
import { clamp } from "../stats/summary.ts";

const [DEFAULT_TOP, MOST_TOP] = [20, 200];

/** What a report says besides its results. */
export interface ReportOptions {
  /** The path of the table, or those of its parts. Only the names of the files are shown. */
  readonly source?: string | readonly string[];
  /** The path of the reference or of the model. Only the name of the file is shown. */
  readonly reference?: string;
  /** How many of the oddest rows, or of the changed columns, to show: 20 by default, 200 at most. */
  readonly top?: number;
  /** What `onNote` was told while the results were made. */
  readonly notes?: readonly string[];
  /** A review, which the report then follows: what was mended, and what is left. Its dismissed problems are only named. */
  readonly review?: Review;
  /** By row, 1 if it is flagged, in place of the ranking's own flags. */
  readonly flags?: Uint8Array;
  /** Stops the work, and leaves no file. */
  readonly signal?: AbortSignal;
}

/** The number of top rows or columns that the options ask for. */
export function topOf({ top = DEFAULT_TOP }: ReportOptions): number {
  return clamp(top, 0, MOST_TOP);
}
