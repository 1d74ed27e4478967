/**
 * Making decisions a step at a time, and undoing them.
 *
 * @module
 */
import { applyEdits, type ReviewEdit } from "../../review/review.ts";
import type { Binding } from "../core/screen.ts";
import { ask, cursorOf, moveTo, type Opened, type Ranked, say, warn } from "../core/state.ts";
import { currentCause, listedCauses } from "../results/causes.ts";
import { currentRow } from "../results/results.ts";
import type { Step, UndoEntry } from "./state.ts";

function take<S extends Opened>(state: S, step: Step): [S, readonly ReviewEdit[]] {
  const { review, undo } = applyEdits(state.decisions.review, step.edits);
  const decisions = { ...state.decisions, review, unsaved: [...state.decisions.unsaved, step] };
  return [ask({ ...state, decisions }, { kind: "save" }), undo];
}

/** Where the cursor is, for an undo to come back to. */
function placeOf(state: Opened): Pick<UndoEntry, "row" | "cause" | "line"> {
  const [{ screen, values }, { at }] = [state, cursorOf(state)];
  if (screen === "values") return { line: { list: `values ${values!.column}`, at } };
  if (screen === "rows" || screen === "row") return { row: currentRow(state as Ranked) };
  const { key } = currentCause(state as Ranked);
  return screen === "problems"
    ? { cause: key }
    : { cause: key, line: { list: `${screen} ${key}`, at } };
}

/** Puts the cursor back where a step was made, if that list is shown. */
function returnTo(state: Opened, { row, cause, line }: UndoEntry): Opened {
  const here = placeOf(state);
  if (here.line !== undefined) {
    return here.line.list === line?.list ? moveTo(state, line.at) : state;
  }
  // The lists that a problem opens on go by the cursor of the problems, so it moves only in view.
  const isOnProblems = state.screen === "problems";
  const at = row !== undefined
    ? state.results!.rows.indexOf(row)
    : isOnProblems
    ? listedCauses(state as Ranked).findIndex(({ key }) => key === cause)
    : -1;
  return at < 0 ? state : moveTo(state, at, row === undefined ? "problems" : "rows");
}

/**
 * Makes `edits` as one step, and says `message`.
 *
 * @param moveOn Moves the cursor afterwards.
 */
export function decide<S extends Opened>(
  state: S,
  edits: readonly ReviewEdit[],
  message: string,
  moveOn = (next: S): S => next,
): S {
  // The row under the cursor is about to be another one.
  if (state.busy !== undefined) return warn(state, `${state.busy}: wait, or cancel with Esc.`);
  const step = { edits };
  const [next, undoing] = take(state, step);
  const undo = [...state.decisions.undo, { step, message, edits: undoing, ...placeOf(state) }];
  return moveOn(say({ ...next, decisions: { ...next.decisions, undo } }, message));
}

function undo(state: Opened): Opened {
  const entry = state.decisions.undo.at(-1)!;
  const [next] = take(state, { edits: entry.edits, undoes: entry.step });
  const decisions = { ...next.decisions, undo: state.decisions.undo.slice(0, -1) };
  return returnTo(say({ ...next, decisions }, `Undone: ${entry.message}`), entry);
}

/** The key that undoes the latest step. */
export const UNDO: Binding<Opened> = {
  action: "undo",
  about: "undo",
  hint: "undo",
  when: ({ decisions }) => decisions.undo.length > 0,
  run: undo,
};
