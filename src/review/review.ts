/**
 * What a person has decided about a table, as immutable data, and the edits that change it.
 *
 * @module
 */
import type { ProblemKind } from "../rules/problem.ts";

/** What a person says of a row. Only the first two are labels. */
export type Verdict = "anomaly" | "normal" | "unsure";

/** A new text for one cell. If it is the old text, the cell is right as it is. */
export interface CellCorrection {
  /** The text that the cell held when the correction was made. It is empty for a gap. */
  readonly from: string;
  /** The text that it should hold. */
  readonly to: string;
  /** How it came about, if that is known. `bulk` is a text that was typed for many cells at once. */
  readonly kind?: "suggestion" | "guess" | "typed" | "bulk";
}

/** By column and then by value, what the value becomes in every row. One that stays is right. */
export type ValueDecisions = ReadonlyMap<string, ReadonlyMap<string, string>>;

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
  /** The values that are merged into others, or accepted. They hold for any export of the table. */
  readonly values?: ValueDecisions;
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
    | {
      readonly kind: "value";
      readonly column: string;
      readonly from: string;
      readonly value?: string;
    }
  )
  & {
    /** Makes the edit only if the part still has this value. An undo thus spares others' work. */
    readonly ifStill?: { readonly value?: string | CellCorrection };
  };

/** An edit of what a value becomes. */
export type ValueEdit = Extract<ReviewEdit, { kind: "value" }>;

/** A review after some edits. */
export interface EditedReview {
  /** The review as it is now. */
  readonly review: Review;
  /** The edits that bring back what was there before, one for each edit that was made. */
  readonly undo: readonly ReviewEdit[];
}

/** A review in which nothing has been said. */
export const EMPTY_REVIEW: Review = { rows: new Map(), dismissed: new Map(), values: new Map() };

/** A row of which nothing has been said. */
export const UNREVIEWED: RowReview = { corrections: new Map(), changed: [] };

/** Whether a row has neither a verdict, a note nor a correction. */
export function isBlank({ verdict, note, corrections }: RowReview): boolean {
  return verdict === undefined && note === undefined && corrections.size === 0;
}

/** Whether a correction changes its cell, rather than saying that it is right. */
export function isChange({ from, to }: CellCorrection): boolean {
  return from !== to;
}

/** Whether any cell of a row gets a new text. */
export function isCorrected({ corrections }: RowReview = UNREVIEWED): boolean {
  return corrections.values().some(isChange);
}

/** Whether a row has a verdict or is corrected. A note alone decides nothing. */
export function isDecided(said: RowReview = UNREVIEWED): boolean {
  return said.verdict !== undefined || isCorrected(said);
}

/** Whether a cleaned table leaves a row out: it is an anomaly, and is not corrected. */
export function isRejected(said: RowReview = UNREVIEWED): boolean {
  return said.verdict === "anomaly" && !isCorrected(said);
}

/** One cell of a table, and its text. A whole row has no column. */
export interface Place {
  readonly row: number;
  readonly column: string | null;
  readonly value: string;
  /** The kind of problem that it is in, if any. */
  readonly kind?: ProblemKind;
  /** For a duplicate, the row that it repeats. */
  readonly repeats?: number;
}

/** In these kinds of problem a value is wrong by itself. In the others it is wrong for its row. */
const OF_THE_VALUE: readonly ProblemKind[] = ["typo", "format", "placeholder", "invalid"];

/** Whether a problem of this kind is one of a value, whatever else its row holds. */
export function isOfValue(kind: ProblemKind): boolean {
  return OF_THE_VALUE.includes(kind);
}

/** What is decided on a cell: by a correction of its own, or else with all that hold its value. */
export function correctionOf(
  { rows, values }: Review,
  { row, column, value: from, kind }: Place,
): CellCorrection | undefined {
  const [own, to] = [rows.get(row)?.corrections.get(column!), values?.get(column!)?.get(from)];
  // An accepted value can still be the wrong one for a row.
  const applies = to !== from || kind === undefined || kind === "range" || isOfValue(kind);
  return own ?? (to !== undefined && applies ? { from, to } : undefined);
}

/** What has become of a cell in a review. One that is `open` still needs a decision. */
export type Outcome = "corrected" | "rejected" | "right" | "unsure" | "open";

/**
 * What has become of a cell. Correcting another cell of an anomalous row keeps the row in the table,
 * so this one is open again. So is each cell of a row that has changed since it was reviewed.
 */
export function outcomeOf(review: Review, cell: Place): Outcome {
  const [said = UNREVIEWED, correction] = [review.rows.get(cell.row), correctionOf(review, cell)];
  if (said.changed.length > 0) return "open";
  if (isRejected(said)) return "rejected";
  if (correction !== undefined) return isChange(correction) ? "corrected" : "right";
  // A copy is none once its original is dropped.
  if (said.verdict === "normal" || isRejected(review.rows.get(cell.repeats ?? -1))) return "right";
  return said.verdict === "unsure" ? "unsure" : "open";
}

/** Whether nothing has been said in a review. */
export function isEmpty({ rows, dismissed, values }: Review): boolean {
  return rows.size + dismissed.size + (values?.size ?? 0) === 0;
}

/** `later`, with what `earlier` says of other rows, problems and values. */
export function overlaid(earlier: Review, later: Review): Review {
  if (isEmpty(earlier)) return later;
  return {
    rows: new Map([...earlier.rows, ...later.rows]),
    dismissed: new Map([...earlier.dismissed, ...later.dismissed]),
    values: applyEdits(earlier, valueEdits(later.values)).review.values,
  };
}

/** The edits that make each of `values`. */
export function valueEdits(values: ValueDecisions = new Map()): ValueEdit[] {
  return [...values].flatMap(([column, decided]) =>
    Array.from(decided, ([from, value]): ValueEdit => ({ kind: "value", column, from, value }))
  );
}

function assign<K, V>(map: Map<K, V>, key: K, value: V | undefined): Map<K, V> {
  if (value === undefined) map.delete(key);
  else map.set(key, value);
  return map;
}

function currentValue({ rows, dismissed, values }: Review, edit: ReviewEdit): ReviewEdit["value"] {
  if (edit.kind === "value") return values?.get(edit.column)?.get(edit.from);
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

function editedRow(before: RowReview, edit: Extract<ReviewEdit, { row: number }>): RowReview {
  const row = isDecision(edit) ? { ...before, changed: [] } : before;
  return edit.kind === "correction"
    ? { ...row, corrections: assign(new Map(row.corrections), edit.column, edit.value) }
    : { ...row, [edit.kind]: edit.value };
}

/** Makes edits to a review, in their order. */
export function applyEdits(before: Review, edits: readonly ReviewEdit[]): EditedReview {
  const values = new Map(Array.from(before.values ?? [], ([name, own]) => [name, new Map(own)]));
  const review = { rows: new Map(before.rows), dismissed: new Map(before.dismissed), values };
  const undo: ReviewEdit[] = [];
  for (const edit of edits) {
    const value = currentValue(review, edit);
    if (edit.ifStill !== undefined && !isSameValue(value, edit.ifStill.value)) continue;
    undo.push({ ...edit, value, ifStill: { value: edit.value } } as ReviewEdit);
    if (edit.kind === "dismissal") assign(review.dismissed, edit.key, edit.value);
    else if (edit.kind === "value") {
      const decided = assign(values.get(edit.column) ?? new Map(), edit.from, edit.value);
      assign(values, edit.column, decided.size > 0 ? decided : undefined);
    } else {
      const row = editedRow(review.rows.get(edit.row) ?? UNREVIEWED, edit);
      assign(review.rows, edit.row, isBlank(row) ? undefined : row);
    }
  }
  return { review, undo: undo.reverse() };
}
