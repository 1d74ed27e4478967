/**
 * What the user is told and asked about the verdict file. Nothing is left unsaved without a word.
 *
 * @module
 */
import type { ReviewEdit } from "../../review/review.ts";
import type { StoredReview } from "../../review/verdicts/verdict_file.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { menu, prompt } from "../core/dialog/open.ts";
import { ask, type Opened, type State } from "../core/state.ts";
import type { Decisions } from "./state.ts";

/** The changed rows that a note names. */
const NAMED_ROWS = 5;

/** Asks where to keep the verdicts, with a path to start from and what was wrong with it. */
export function askForFile(state: Opened, text = state.decisions.path, refusal?: string): Opened {
  const { error } = state.decisions;
  return prompt(state, {
    label: "Keep verdicts in: ",
    about: error === undefined
      ? "The verdicts so far are added to any that the file holds."
      : `Verdicts cannot be saved. ${error} Name another file, or press Esc to only look.`,
    text,
    error: refusal,
    submit: (now, path) => path === "" ? "Name a file." : ask(now, { kind: "relocate", path }),
  });
}

/** The edits that have not reached the file. */
export function unsavedEdits({ unsaved }: Decisions): ReviewEdit[] {
  return unsaved.flatMap(({ edits }) => edits);
}

/** Quits, but asks first if decisions would be lost. */
export function quit(state: State): State {
  const count = state.decisions?.error === undefined ? 0 : unsavedEdits(state.decisions).length;
  if (count === 0) return ask(state, { kind: "quit" });
  return menu(state as Opened, `${counted(count, "decision")} not saved`, [
    { label: "Keep them in another file", pick: askForFile },
    { label: "Print them, and quit", pick: (now) => ask(now, { kind: "quit" }) },
  ]);
}

/** What the user must be told if a verdict file does not fit its table as it did. */
export function mismatchNotes(stored: StoredReview, path: string): string[] {
  const { rows, tableChanged, moved, lost } = stored;
  if (!tableChanged && moved + lost.length === 0) return [];
  const changed = [...rows].filter(([, { changed }]) => changed.length > 0);
  const named = changed.slice(0, NAMED_ROWS)
    .map(([row, { changed }]) => `row ${row + 1} (${changed.join(", ")})`);
  return [
    (tableChanged
      ? `The table has changed since the review in ${path}. `
      : `Some lines of ${path} do not fit the table. `) +
    `Found again: ${counted(rows.size, "reviewed row")}` +
    (moved > 0 ? `, ${formatNumber(moved)} under a new number.` : "."),
    ...changed.length === 0 ? [] : [
      `Changed since they were judged, and marked ~: ${counted(changed.length, "row")}: ` +
      `${named.join(", ")}${changed.length > NAMED_ROWS ? ", …" : "."}`,
    ],
    ...lost.length === 0 ? [] : [
      `Set aside: ${counted(lost.length, "row")} that cannot be found. ` +
      "What was said stays in the file, and applies again if the row comes back.",
    ],
  ];
}
