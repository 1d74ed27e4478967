import {
  type DuplicateSet,
  duplicateSetsOf,
  keeping,
  keptRows,
} from "../../../review/duplicates.ts";
import type { ReviewEdit } from "../../../review/review.ts";
import { clamp } from "../../../stats/summary.ts";
import { counted } from "../../../text/numbers.ts";
import { page } from "../../core/dialog/open.ts";
import { directionOf } from "../../core/keymap.ts";
import { bodyHeight, type BodyLayout } from "../../core/layout.ts";
import type { Controls } from "../../core/screen.ts";
import { cursorOf, moveTo, type Ranked, say, type State, warn } from "../../core/state.ts";
import { decide, UNDO } from "../../decisions/steps.ts";
import { WRITE } from "../../outputs/keys.ts";
import { currentCause, enterCause, isOpenCell, showCauses } from "../../results/causes.ts";
import { adjust, reviewAt, rowLabel, rowName } from "../../results/results.ts";
import { sideBySide } from "./side_by_side.ts";

/** The most sets in view. The rest of the room goes to the rows of one. */
const MOST_LISTED = 5;

/** The sets of the problem that is open. */
export function setsOf(state: Ranked): readonly DuplicateSet[] {
  return duplicateSetsOf(currentCause(state).cells);
}

/** How the screen shares out its lines. */
export function duplicatesLayout(state: Ranked): BodyLayout {
  const room = bodyHeight(state.size) - 1;
  const list = Math.min(setsOf(state).length, MOST_LISTED, room >> 2);
  return { list, panel: room - list };
}

/** The set under the cursor. */
export function currentSet(state: Ranked): DuplicateSet {
  return setsOf(state)[cursorOf(state, "duplicates").at];
}

/** The row that `y` would keep: the one that was chosen, or else the first that is not rejected. */
export function chosenRow(state: Ranked): number {
  const [set, { chosen }] = [currentSet(state), state.results];
  return set.rows.includes(chosen!)
    ? chosen!
    : keptRows(state.decisions.review, set)[0] ?? set.rows[0];
}

/** Whether a set still needs a decision. */
export function isOpenSet({ decisions }: Ranked, { cells }: DuplicateSet): boolean {
  return cells.some((cell) => isOpenCell(decisions.review, cell));
}

function moveOn(state: Ranked): Ranked {
  const [sets, { at }] = [setsOf(state), cursorOf(state)];
  const next = sets.findIndex((set, place) => place > at && isOpenSet(state, set));
  if (next >= 0) return moveTo(state, next);
  return sets.some((set) => isOpenSet(state, set))
    ? state
    : say(state, `${state.message!.text} Done: Esc goes back.`);
}

function keepChosen(state: Ranked): State {
  const [set, row] = [currentSet(state), chosenRow(state)];
  const message = `Kept ${rowName(state, row)}, and rejected ${
    counted(set.rows.length - 1, "row")
  }.`;
  return decide(state, keeping(state.decisions.review, set, row), message, moveOn);
}

function keepFirsts(state: Ranked): State {
  const [open, { review }] = [
    setsOf(state).filter((set) => isOpenSet(state, set)),
    state.decisions,
  ];
  if (open.length === 0) return warn(state, "Every set is decided.");
  const edits = open.flatMap((set) => keeping(review, set, keptRows(review, set)[0]));
  return decide(state, edits, `Kept the first row of ${counted(open.length, "set")}.`, moveOn);
}

function keepAll(state: Ranked): State {
  const [{ rows, cells }, { review }] = [currentSet(state), state.decisions];
  const edits = [
    ...keeping(review, { rows: [rows[0]], cells }, rows[0]),
    ...cells.map(({ row }): ReviewEdit => ({ kind: "verdict", row, value: "normal" })),
  ];
  return decide(state, edits, `Kept all ${counted(rows.length, "row")}, as normal.`, moveOn);
}

function takeBack(state: Ranked): State {
  const judged = currentSet(state).rows.filter((row) => reviewAt(state, row).verdict !== undefined);
  if (judged.length === 0) return warn(state, "Nothing is decided on these rows.");
  const edits = judged.map((row): ReviewEdit => ({ kind: "verdict", row }));
  return decide(state, edits, `Took back ${counted(edits.length, "verdict")}.`);
}

function choose(state: Ranked, key: string): State {
  const { rows } = currentSet(state);
  const place = clamp(rows.indexOf(chosenRow(state)) + directionOf(key), 0, rows.length - 1);
  return adjust(state, { chosen: rows[place] });
}

/** The keys of a problem's duplicates. Each decision is on one set of rows that repeat each other. */
export const DUPLICATES: Controls<Ranked> = {
  list: (state) => ({
    count: setsOf(state).length,
    height: duplicatesLayout(state).list,
    texts: (at) => setsOf(state)[at].rows.flatMap((row) => [`${row + 1}`, rowLabel(state, row)]),
  }),
  bindings: [
    { action: "sideways", about: "choose a row (h l)", hint: "choose", run: choose },
    { action: "accept", about: "keep it, reject the others", hint: "keep it", run: keepChosen },
    { action: "normal", about: "no duplicates: keep them all", hint: "keep all", run: keepAll },
    { action: "dismiss", run: keepAll },
    { action: "all", about: "keep the first of each set", hint: "all firsts", run: keepFirsts },
    { action: "back", about: "back to the problems", hint: "back", run: showCauses },
    UNDO,
    { action: "takeBack", about: "clear what was decided", run: takeBack },
    {
      action: "open",
      about: "every column, side by side",
      hint: "all columns",
      run: (state) =>
        page(
          state,
          "Side by side",
          (width) => sideBySide(state, currentSet(state).rows, chosenRow(state), width),
        ),
    },
    {
      action: "switchView",
      about: "all the problem's rows",
      run: (state) => enterCause(state, currentCause(state)),
    },
    WRITE,
  ],
};
