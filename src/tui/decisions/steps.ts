/**
 * Making decisions a step at a time, and undoing them.
 *
 * @module
 */
import { applyEdits, type ReviewEdit } from "../../review/review.ts";
import type { Binding } from "../core/screen.ts";
import { ask, moveTo, type Ranked, say, warn } from "../core/state.ts";
import { currentCause, listedCauses } from "../results/causes.ts";
import { currentRow } from "../results/results.ts";
import type { Step } from "./state.ts";

function take(state: Ranked, step: Step): [Ranked, readonly ReviewEdit[]] {
  const { review, undo } = applyEdits(state.decisions.review, step.edits);
  const decisions = { ...state.decisions, review, unsaved: [...state.decisions.unsaved, step] };
  return [ask({ ...state, decisions }, { kind: "save" }), undo];
}

/**
 * Makes `edits` as one step, and says `message`.
 *
 * @param moveOn Moves the cursor afterwards.
 */
export function decide(
  state: Ranked,
  edits: readonly ReviewEdit[],
  message: string,
  moveOn = (next: Ranked): Ranked => next,
): Ranked {
  // The row under the cursor is about to be another one.
  if (state.busy !== undefined) return warn(state, `${state.busy}: wait, or cancel with Esc.`);
  const step = { edits };
  const [next, undoing] = take(state, step);
  const place = state.screen === "problems"
    ? { cause: currentCause(state).key }
    : { row: currentRow(state) };
  const undo = [...state.decisions.undo, { step, message, edits: undoing, ...place }];
  return moveOn(say({ ...next, decisions: { ...next.decisions, undo } }, message));
}

function undo(state: Ranked): Ranked {
  const { step, message, edits, row, cause } = state.decisions.undo.at(-1)!;
  const [next] = take(state, { edits, undoes: step });
  const decisions = { ...next.decisions, undo: state.decisions.undo.slice(0, -1) };
  const undone = say({ ...next, decisions }, `Undone: ${message}`);
  const at = row === undefined
    ? listedCauses(undone).findIndex(({ key }) => key === cause)
    : state.results.rows.indexOf(row);
  return at < 0 ? undone : moveTo(undone, at, row === undefined ? "problems" : "rows");
}

/** The key that undoes the latest step. */
export const UNDO: Binding<Ranked> = {
  action: "undo",
  about: "undo",
  hint: "undo",
  when: ({ decisions }) => decisions.undo.length > 0,
  run: undo,
};
