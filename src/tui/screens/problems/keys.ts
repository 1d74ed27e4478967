import type { ReviewEdit } from "../../../review/review.ts";
import { counted } from "../../../text/numbers.ts";
import type { Controls } from "../../core/screen.ts";
import { cursorOf, type Ranked, say, type State, warn } from "../../core/state.ts";
import { accepting, hasGuess, hasSuggestion, uncorrecting } from "../../decisions/decide.ts";
import { decide, UNDO } from "../../decisions/steps.ts";
import { WRITE } from "../../outputs/keys.ts";
import {
  currentCause,
  enterCause,
  isDismissed,
  isOpenCause,
  isOpenCell,
  listedCauses,
  openRowsOf,
  showRows,
  toOpenCause,
} from "../../results/causes.ts";
import { reviewAt } from "../../results/results.ts";
import type { Cause } from "../../results/state.ts";
import { BACK_TO_COLUMNS } from "../columns/keys.ts";
import { problemsLayout } from "./layout.ts";

/** Goes to the next problem that needs a decision, or says what comes after the last. */
function moveOn(state: Ranked): Ranked {
  return state.results.causes.some((cause) => isOpenCause(state, cause))
    ? toOpenCause(state, cursorOf(state).at)
    : say(state, `${state.message!.text} All done: w writes the files.`);
}

/** The cells of a cause that have a suggestion, and on which nothing has been decided. */
function openSuggestions({ decisions: { review } }: Ranked, { cells }: Cause): Cause["cells"] {
  return cells.filter((cell) => hasSuggestion(cell) && isOpenCell(review, cell));
}

function acceptAll(state: Ranked): State {
  const cause = currentCause(state);
  const cells = openSuggestions(state, cause);
  const left = cause.cells
    .filter((cell) => !hasSuggestion(cell) && isOpenCell(state.decisions.review, cell));
  const guesses = left.filter(hasGuess).length;
  const guessed = counted(guesses, "guess", "guesses");
  if (cells.length === 0) {
    return warn(
      state,
      guesses > 0
        ? `No suggestion, only ${guessed}. Enter shows the rows, where Y takes one.`
        : "No suggestion to accept. Enter shows the rows, where e types a value.",
    );
  }
  const bare = left.length - guesses;
  const parts = [
    `Accepted ${counted(cells.length, "suggestion")}`,
    ...guesses > 0 ? [`left ${guessed}`] : [],
    ...bare > 0 ? [`${counted(bare, "cell has", "cells have")} none`] : [],
  ];
  return decide(state, cells.map(accepting), `${parts.join("; ")}.`, moveOn);
}

function rejectAll(state: Ranked): State {
  const rows = openRowsOf(state, currentCause(state));
  // A row with a correction would stay in the cleaned table.
  const corrections = rows.flatMap((row) => uncorrecting(row, reviewAt(state, row)));
  const verdicts = rows.map((row): ReviewEdit => ({ kind: "verdict", row, value: "anomaly" }));
  const { length } = corrections;
  const rest = length > 0 ? `, and took back ${counted(length, "correction")} in them` : "";
  const message = `Rejected ${counted(rows.length, "row")}${rest}.`;
  return decide(state, [...corrections, ...verdicts], message, moveOn);
}

function markAll(state: Ranked, value: "normal" | "unsure"): State {
  const edits = openRowsOf(state, currentCause(state)).map((row): ReviewEdit => ({
    kind: "verdict",
    row,
    value,
  }));
  return decide(state, edits, `Marked ${counted(edits.length, "row")} as ${value}.`, moveOn);
}

function dismiss(state: Ranked): State {
  const { key, summary } = currentCause(state);
  const edit = { kind: "dismissal", key, value: summary } as const;
  return decide(state, [edit], `Dismissed: ${summary}.`, moveOn);
}

function takeBack(state: Ranked): State {
  const cause = currentCause(state);
  if (isDismissed(state, cause)) {
    return decide(state, [{ kind: "dismissal", key: cause.key }], `Restored: ${cause.summary}.`);
  }
  const verdicts = [...cause.rows].filter((row) => reviewAt(state, row).verdict !== undefined)
    .map((row): ReviewEdit => ({ kind: "verdict", row }));
  const corrections = cause.cells
    .filter(({ row, column }) => reviewAt(state, row).corrections.has(column!))
    .map(({ row, column }): ReviewEdit => ({ kind: "correction", row, column: column! }));
  const edits = [...verdicts, ...corrections];
  if (edits.length === 0) return warn(state, "Nothing is decided on this problem.");
  const counts = [counted(verdicts.length, "verdict"), counted(corrections.length, "correction")];
  return decide(state, edits, `Took back ${counts.join(" and ")}.`);
}

const isListed = (state: Ranked): boolean => !isDismissed(state, currentCause(state));
const isOpen = (state: Ranked): boolean => isOpenCause(state, currentCause(state));

/** The keys of the list of problems. Each decision is on all of a problem's rows. */
export const PROBLEMS: Controls<Ranked> = {
  list: (state) => {
    const causes = listedCauses(state);
    return {
      count: causes.length,
      height: problemsLayout(state).list,
      texts: (index) => [causes[index].summary, causes[index].kind],
    };
  },
  bindings: [
    {
      action: "open",
      about: "show the problem's rows",
      hint: "its rows",
      run: (state) => enterCause(state, currentCause(state)),
    },
    {
      action: "accept",
      about: "accept all its suggestions",
      hint: "accept",
      when: (state) => isListed(state) && openSuggestions(state, currentCause(state)).length > 0,
      run: acceptAll,
    },
    { action: "accept", when: isOpen, run: acceptAll },
    {
      action: "anomaly",
      about: "anomalies: reject its rows",
      hint: "reject",
      when: isOpen,
      run: rejectAll,
    },
    {
      action: "dismiss",
      about: "dismiss it for good",
      hint: "dismiss",
      when: isListed,
      run: dismiss,
    },
    { action: "takeBack", hint: "take back", when: (state) => !isOpen(state), run: takeBack },
    WRITE,
    UNDO,
    { action: "switchView", about: "all rows, by rank", hint: "all rows", run: showRows },
    {
      action: "normal",
      about: "normal: its rows are OK",
      hint: "OK",
      when: isOpen,
      run: (state) => markAll(state, "normal"),
    },
    {
      action: "unsure",
      about: "maybe: its rows are unsure",
      when: isOpen,
      run: (state) => markAll(state, "unsure"),
    },
    { action: "takeBack", about: "clear what was decided", run: takeBack },
    BACK_TO_COLUMNS,
    {
      action: "takeGuess",
      run: (state) => warn(state, "Guesses are taken one by one. Enter shows the rows."),
    },
    ...(["accept", "anomaly", "normal", "unsure"] as const).map((action) => ({
      action,
      run: (state: Ranked) => warn(state, "This problem is decided. x takes that back."),
    })),
  ],
};
