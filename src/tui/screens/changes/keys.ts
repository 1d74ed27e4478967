import { deciding, type DistinctChange, openCellsOf, undeciding } from "../../../review/changes.ts";
import { rejecting } from "../../../review/duplicates.ts";
import {
  type CellCorrection,
  correctionOf,
  isRejected,
  type ReviewEdit,
} from "../../../review/review.ts";
import { counted } from "../../../text/numbers.ts";
import { prompt } from "../../core/dialog/open.ts";
import { type BodyLayout, bodyLayout, type Size } from "../../core/layout.ts";
import type { Binding, Controls } from "../../core/screen.ts";
import { cursorOf, moveTo, type Ranked, say, type State, warn } from "../../core/state.ts";
import { setCause } from "../../decisions/bulk.ts";
import { quoted } from "../../decisions/decide.ts";
import { decide, UNDO } from "../../decisions/steps.ts";
import { changeText } from "../../draw/difference.ts";
import { WRITE } from "../../outputs/keys.ts";
import { currentCause, enterCause, showCauses } from "../../results/causes.ts";
import { reviewAt } from "../../results/results.ts";
import { acceptAll } from "../problems/keys.ts";
import { valuesBinding } from "../values/open.ts";

/** How the screen shares out its lines. */
export function changesLayout(size: Size): BodyLayout {
  return bodyLayout(size, 0.35, 4, 9);
}

/** The change under the cursor. */
export function currentChange(state: Ranked): DistinctChange {
  return state.results.changes![cursorOf(state, "changes").at];
}

function openCount({ decisions }: Ranked, change: DistinctChange): number {
  return openCellsOf(decisions.review, change).length;
}

/** Goes to the next change that needs a decision, or says that none does. */
function moveOn(state: Ranked): Ranked {
  const [changes, { at }] = [state.results.changes!, cursorOf(state)];
  const isOpen = (change: DistinctChange): boolean => openCount(state, change) > 0;
  const next = changes.findIndex((change, place) => place > at && isOpen(change));
  if (next >= 0) return moveTo(state, next);
  return changes.some(isOpen) ? state : say(state, `${state.message!.text} Done: Esc goes back.`);
}

function settle(state: Ranked, to: string, kind: NonNullable<CellCorrection["kind"]>): State {
  const [change, { source, decisions, size }] = [currentChange(state), state];
  const rows = counted(openCount(state, change), "row");
  const message = to === change.from
    ? `Kept in ${rows}: ${quoted(to)}.`
    : `In ${rows}: ${changeText(change.from, to, size.width - 36)}${
      kind === "guess" ? ", a guess" : ""
    }.`;
  return decide(
    state,
    deciding(source.table, decisions.review, change, { to, kind }),
    message,
    moveOn,
  );
}

function accept(state: Ranked): State {
  const { to, isGuess } = currentChange(state);
  if (to === null) return warn(state, "No suggestion to accept. e types a value.");
  if (isGuess) return warn(state, "No suggestion, only a guess. Y takes it, and e types a value.");
  return settle(state, to, "suggestion");
}

function keep(state: Ranked): State {
  return settle(state, currentChange(state).from, "typed");
}

function retype(state: Ranked): State {
  const change = currentChange(state);
  const count = openCount(state, change);
  return prompt(state, {
    label: `${change.column}: `,
    about: `In ${counted(count, "row")} it is ${quoted(change.from)}. ` +
      "Type the right value, or none to empty them. Only the cleaned table changes.",
    text: change.to ?? change.from,
    submit: (now, to) => settle(now, to, count > 1 && to !== change.from ? "bulk" : "typed"),
  });
}

function dropRows(state: Ranked): State {
  const { review } = state.decisions;
  const rows = openCellsOf(review, currentChange(state)).map(({ row }) => row);
  const edits = rows.flatMap((row) => rejecting(review, row));
  return decide(state, edits, `Rejected ${counted(rows.length, "row")}.`, moveOn);
}

function takeBack(state: Ranked): State {
  const [change, { review }] = [currentChange(state), state.decisions];
  const isJudged = (cell: DistinctChange["cells"][number]): boolean => {
    const said = reviewAt(state, cell.row);
    return isRejected(said) || (said.verdict !== undefined && !correctionOf(review, cell));
  };
  const edits = [
    ...undeciding(review, change),
    ...change.cells.filter(isJudged).map(({ row }): ReviewEdit => ({ kind: "verdict", row })),
  ];
  if (edits.length === 0) return warn(state, "Nothing is decided on this change.");
  return decide(state, edits, `Took back the decision on ${quoted(change.from)}.`);
}

function showRows(state: Ranked): State {
  const { cells } = currentChange(state);
  return enterCause(state, {
    ...currentCause(state),
    cells,
    rows: Uint32Array.from(cells, ({ row }) => row),
  });
}

const isOpen = (state: Ranked): boolean => openCount(state, currentChange(state)) > 0;
const offers = (isGuess: boolean) => (state: Ranked): boolean =>
  isOpen(state) && currentChange(state).to !== null && currentChange(state).isGuess === isGuess;

const DECIDING: readonly Binding<Ranked>[] = [
  {
    action: "accept",
    about: "accept the change",
    hint: "accept",
    when: offers(false),
    run: accept,
  },
  { action: "accept", when: isOpen, run: accept },
  {
    action: "takeGuess",
    about: "take its guess",
    hint: "take guess",
    when: offers(true),
    run: (state) => settle(state, currentChange(state).to!, "guess"),
  },
  {
    action: "dismiss",
    about: "reject it: keep the value",
    hint: "keep as is",
    when: isOpen,
    run: keep,
  },
  { action: "normal", when: isOpen, run: keep },
  { action: "edit", about: "type another value", hint: "retype", when: isOpen, run: retype },
  { action: "takeBack", hint: "take back", when: (state) => !isOpen(state), run: takeBack },
];

/** The keys of a problem's distinct changes. Each decision is on all the rows of one change. */
export const CHANGES: Controls<Ranked> = {
  list: ({ results: { changes }, size }) => ({
    count: changes!.length,
    height: changesLayout(size).list,
    texts: (at) => [changes![at].from, changes![at].to ?? ""],
  }),
  bindings: [
    ...DECIDING,
    { action: "open", about: "show the change's rows", hint: "its rows", run: showRows },
    { action: "back", about: "back to the problems", hint: "back", run: showCauses },
    UNDO,
    {
      action: "all",
      about: "accept all the suggestions",
      hint: "accept all",
      run: (state) => acceptAll(state, moveOn),
    },
    {
      action: "setAll",
      about: "set or empty all its cells",
      run: (state) => setCause(state, currentCause(state), moveOn),
    },
    { action: "anomaly", about: "anomalies: reject its rows", when: isOpen, run: dropRows },
    { action: "takeBack", about: "clear what was decided", run: takeBack },
    {
      action: "switchView",
      about: "all the problem's rows",
      hint: "all its rows",
      run: (state) => enterCause(state, currentCause(state)),
    },
    valuesBinding((state: Ranked) => state.source.names.indexOf(currentChange(state).column)),
    WRITE,
    {
      action: "takeGuess",
      when: isOpen,
      run: (state) => warn(state, "No guess to take. e types a value."),
    },
    ...(["accept", "takeGuess", "dismiss", "normal", "edit", "anomaly"] as const).map((action) => ({
      action,
      run: (state: Ranked) =>
        warn(
          state,
          currentChange(state).cells.length === 0
            ? "These cells are no longer in doubt."
            : "This change is decided. x takes that back.",
        ),
    })),
  ],
};
