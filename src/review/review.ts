/**
 * What a person has decided about a table, as immutable data, and the edits that change it.
 *
 * @module
 */

/** What a person says of a row. Only the first two are labels. */
export type Verdict = "anomaly" | "normal" | "unsure";

/** A new text for one cell. */
export interface CellCorrection {
  /** The text that the cell held when the correction was made. It is empty for a gap. */
  readonly from: string;
  /** The text that it should hold. */
  readonly to: string;
}

/** All that has been said of one row. */
export interface RowReview {
  /** The verdict on it. */
  readonly verdict?: Verdict;
  /** A remark in the reviewer's own words. */
  readonly note?: string;
  /** By the name of its column, each cell that is corrected. */
  readonly corrections: ReadonlyMap<string, CellCorrection>;
  /** The columns in which the row has changed since it was reviewed. */
  readonly changed: readonly string[];
}

/** All that has been said of a table. */
export interface Review {
  /** By the row's index in the table, from 0. */
  readonly rows: ReadonlyMap<number, RowReview>;
  /** By its `key`, the summary of each problem that is dismissed. */
  readonly dismissed: ReadonlyMap<string, string>;
}

/** Sets one part of a review, or removes it if there is no `value`. */
export type ReviewEdit =
  & (
    | { readonly kind: "verdict"; readonly row: number; readonly value?: Verdict }
    | { readonly kind: "note"; readonly row: number; readonly value?: string }
    | {
      readonly kind: "correction";
      readonly row: number;
      readonly column: string;
      readonly value?: CellCorrection;
    }
    | { readonly kind: "dismissal"; readonly key: string; readonly value?: string }
  )
  & {
    /** Makes the edit only if the part still has this value. An undo thus spares others' work. */
    readonly ifStill?: { readonly value?: string | CellCorrection };
  };

/** A review after some edits. */
export interface EditedReview {
  /** The review as it is now. */
  readonly review: Review;
  /** The edits that bring back what was there before, one for each edit that was made. */
  readonly undo: readonly ReviewEdit[];
}

/** A review in which nothing has been said. */
export const EMPTY_REVIEW: Review = { rows: new Map(), dismissed: new Map() };

/** A row of which nothing has been said. */
export const UNREVIEWED: RowReview = { corrections: new Map(), changed: [] };

/** Whether a row has neither a verdict, a note nor a correction. */
export function isBlank({ verdict, note, corrections }: RowReview): boolean {
  return verdict === undefined && note === undefined && corrections.size === 0;
}

/** Whether a row has a verdict or a correction. A note alone decides nothing. */
export function isDecided({ verdict, corrections }: RowReview = UNREVIEWED): boolean {
  return verdict !== undefined || corrections.size > 0;
}

/** Whether a cleaned table leaves a row out: it is an anomaly, and is not corrected. */
export function isRejected({ verdict, corrections }: RowReview = UNREVIEWED): boolean {
  return verdict === "anomaly" && corrections.size === 0;
}

function assign<K, V>(map: Map<K, V>, key: K, value: V | undefined): Map<K, V> {
  if (value === undefined) map.delete(key);
  else map.set(key, value);
  return map;
}

function currentValue({ rows, dismissed }: Review, edit: ReviewEdit): ReviewEdit["value"] {
  if (edit.kind === "dismissal") return dismissed.get(edit.key);
  const row = rows.get(edit.row);
  return edit.kind === "correction" ? row?.corrections.get(edit.column) : row?.[edit.kind];
}

function isSameValue(a: ReviewEdit["value"], b: ReviewEdit["value"]): boolean {
  return typeof a === "object" && typeof b === "object"
    ? a.from === b.from && a.to === b.to
    : a === b;
}

/** Whether an edit decides on its row as that is now, so that the row no longer counts as changed. */
export function isDecision(edit: ReviewEdit): boolean {
  return (edit.kind === "verdict" || edit.kind === "correction") && edit.value !== undefined &&
    edit.ifStill === undefined;
}

function editedRow(before: RowReview, edit: Exclude<ReviewEdit, { kind: "dismissal" }>): RowReview {
  const row = isDecision(edit) ? { ...before, changed: [] } : before;
  return edit.kind === "correction"
    ? { ...row, corrections: assign(new Map(row.corrections), edit.column, edit.value) }
    : { ...row, [edit.kind]: edit.value };
}

/** Makes edits to a review, in their order. */
export function applyEdits(before: Review, edits: readonly ReviewEdit[]): EditedReview {
  const review = { rows: new Map(before.rows), dismissed: new Map(before.dismissed) };
  const undo: ReviewEdit[] = [];
  for (const edit of edits) {
    const value = currentValue(review, edit);
    if (edit.ifStill !== undefined && !isSameValue(value, edit.ifStill.value)) continue;
    undo.push({ ...edit, value, ifStill: { value: edit.value } } as ReviewEdit);
    if (edit.kind === "dismissal") assign(review.dismissed, edit.key, edit.value);
    else {
      const row = editedRow(review.rows.get(edit.row) ?? UNREVIEWED, edit);
      assign(review.rows, edit.row, isBlank(row) ? undefined : row);
    }
  }
  return { review, undo: undo.reverse() };
}
