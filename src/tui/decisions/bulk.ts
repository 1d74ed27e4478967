/**
 * Setting or emptying a column in many rows at once.
 *
 * @module
 */
import { changesOf, deciding, openCellsOf } from "../../review/changes.ts";
import { isRejected, type ReviewEdit } from "../../review/review.ts";
import { listed } from "../../text/list.ts";
import { counted } from "../../text/numbers.ts";
import { prompt } from "../core/dialog/open.ts";
import { type Ranked, say, type State, warn } from "../core/state.ts";
import { openRowsOf } from "../results/causes.ts";
import { reviewAt } from "../results/results.ts";
import type { Cause } from "../results/state.ts";
import { quoted } from "./decide.ts";
import { decide } from "./steps.ts";

type MoveOn = (state: Ranked) => Ranked;

/** Asks for a text for some cells, which are named in `what`. */
function askForText(
  state: Ranked,
  what: string,
  editsFor: (state: Ranked, to: string) => ReviewEdit[],
  moveOn?: MoveOn,
): State {
  return prompt(state, {
    label: "Set to: ",
    about:
      `Type the value for ${what}, or press Enter alone to empty them. Only the cleaned table changes.`,
    submit: (now, to) => {
      const edits = editsFor(now, to);
      if (edits.length === 0) return say(now, "No change.");
      return decide(
        now,
        edits,
        to === "" ? `Emptied ${what}.` : `Set ${what} to ${quoted(to)}.`,
        moveOn,
      );
    },
  });
}

/** Asks for the text that a column is to hold in some rows. Rejected rows are left out, and so stay rejected. */
export function setColumn(
  state: Ranked,
  column: number,
  rows: Iterable<number>,
  moveOn?: MoveOn,
): State {
  const name = state.source.names[column];
  const kept = [...rows].filter((row) => !isRejected(reviewAt(state, row)));
  if (kept.length === 0) return warn(state, "No row is left to change.");
  const editsFor = ({ source }: Ranked, to: string): ReviewEdit[] =>
    kept.map((row) => (
      {
        kind: "correction",
        row,
        column: name,
        value: { from: source.text(row, column), to, kind: "bulk" },
      }
    ));
  return askForText(state, `${counted(kept.length, "cell")} of ${name}`, editsFor, moveOn);
}

/** Asks for the text that the open cells of a cause are to hold. */
export function setCause(state: Ranked, cause: Cause, moveOn?: MoveOn): State {
  if (cause.kind === "odd") {
    return setColumn(
      state,
      state.results.places.get(cause.columns[0])!,
      openRowsOf(state, cause),
      moveOn,
    );
  }
  const changes = changesOf(cause.cells);
  const open = changes.flatMap((change) => openCellsOf(state.decisions.review, change));
  if (open.length === 0) {
    return warn(state, "No cell of this problem is left to set. Enter shows its rows.");
  }
  const columns = listed([...new Set(open.map(({ column }) => column!))]);
  const editsFor = ({ source, decisions: { review } }: Ranked, to: string): ReviewEdit[] =>
    changes.flatMap((change) => deciding(source.table, review, change, { to, kind: "bulk" }));
  return askForText(state, `${counted(open.length, "cell")} of ${columns}`, editsFor, moveOn);
}
