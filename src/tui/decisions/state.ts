import type { Table } from "apache-arrow";
import { correctedCount } from "../../review/merges.ts";
import { EMPTY_REVIEW, isChange, type Review, type ReviewEdit } from "../../review/review.ts";

/** The edits of one key press, which are saved together and undone together. */
export interface Step {
  readonly edits: readonly ReviewEdit[];
  /** The step that it takes back, if it is an undo. */
  readonly undoes?: Step;
}

/** A step that can be undone. */
export interface UndoEntry {
  readonly step: Step;
  /** What the user was told of it. */
  readonly message: string;
  /** The edits that take it back, as far as this session knows. The file may know better. */
  readonly edits: readonly ReviewEdit[];
  /** The row or the problem that the cursor was on. */
  readonly row?: number;
  readonly cause?: string;
  /** On any other screen, the cursor's place in the list, and which list that was. */
  readonly line?: { readonly list: string; readonly at: number };
}

/** What has been decided about a table, and how that stands with its verdict file. */
export interface Decisions {
  readonly path: string;
  /** The fingerprint of the table's file when it was read. */
  readonly fingerprint: string;
  readonly review: Review;
  /** The steps that have not reached the file yet. They are in `review` already. */
  readonly unsaved: readonly Step[];
  /** What keeps them from being saved. */
  readonly error?: string;
  /** This session's steps, the latest last. */
  readonly undo: readonly UndoEntry[];
}

/** How many rows have each verdict, how many cells are corrected, and how many are kept. */
export type Tally = Readonly<
  Record<"anomaly" | "normal" | "unsure" | "corrected" | "kept", number>
>;

/** The decisions before any has been read or made. */
export function noDecisions(path: string, fingerprint: string): Decisions {
  return { path, fingerprint, review: EMPTY_REVIEW, unsaved: [], undo: [] };
}

/** Whether a step is on its way to the file. */
export function isSaving(decisions: Decisions | undefined): boolean {
  return Boolean(decisions?.unsaved.length) && decisions!.error === undefined;
}

const tallies = new WeakMap<Review, Tally>();

/** Counts a review's verdicts and corrections. */
export function tally(review: Review, table: Table): Tally {
  if (!tallies.has(review)) {
    const counts = {
      anomaly: 0,
      normal: 0,
      unsure: 0,
      kept: 0,
      corrected: correctedCount(review, table),
    };
    for (const { verdict, corrections } of review.rows.values()) {
      if (verdict !== undefined) counts[verdict]++;
      for (const correction of corrections.values()) counts.kept += +!isChange(correction);
    }
    tallies.set(review, counts);
  }
  return tallies.get(review)!;
}
