import { changesOf, deciding, undeciding } from "../../../review/changes.ts";
import { rejecting } from "../../../review/duplicates.ts";
import type { ReviewEdit } from "../../../review/review.ts";
import { counted } from "../../../text/numbers.ts";
import type { Controls } from "../../core/screen.ts";
import { cursorOf, type Ranked, say, type State, warn } from "../../core/state.ts";
import { setCause } from "../../decisions/bulk.ts";
import { hasGuess, hasSuggestion, uncorrecting } from "../../decisions/decide.ts";
import { decide, UNDO } from "../../decisions/steps.ts";
import { WRITE } from "../../outputs/keys.ts";
import {
  currentCause,
  isDismissed,
  isOpenCause,
  isOpenCell,
  listedCauses,
  openCause,
  openRowsOf,
  showRows,
  toOpenCause,
} from "../../results/causes.ts";
import { reviewAt } from "../../results/results.ts";
import type { Cause } from "../../results/state.ts";
import { ASK } from "../../teaching/questions.ts";
import { BACK_TO_COLUMNS } from "../columns/keys.ts";
import { valuesBinding } from "../values/open.ts";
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

/** Accepts the suggestions of the problem under the cursor, and says what that leaves. */
export function acceptAll(state: Ranked, then = moveOn): State {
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
        ? `No suggestion, only ${guessed}. Y takes one, in the list of changes.`
        : "No suggestion to accept. E sets or empties all its cells.",
    );
  }
  const bare = left.length - guesses;
  const parts = [
    `Accepted ${counted(cells.length, "suggestion")}`,
    ...guesses > 0 ? [`left ${guessed}`] : [],
    ...bare > 0 ? [`${counted(bare, "cell has", "cells have")} none`] : [],
  ];
  const edits = changesOf(cause.cells).flatMap((change) =>
    change.to === null || change.isGuess
      ? []
      : deciding(state.source.table, state.decisions.review, change, {
        to: change.to,
        kind: "suggestion",
      })
  );
  return decide(state, edits, `${parts.join("; ")}.`, then);
}

function rejectAll(state: Ranked): State {
  const rows = openRowsOf(state, currentCause(state));
  const edits = rows.flatMap((row) => rejecting(state.decisions.review, row));
  const length = edits.length - rows.length;
  const rest = length > 0 ? `, and took back ${counted(length, "correction")} in them` : "";
  const message = `Rejected ${counted(rows.length, "row")}${rest}.`;
  return decide(state, edits, message, moveOn);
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
  const originals = cause.cells.flatMap(({ repeats }) => repeats ?? []);
  const verdicts = [...new Set([...originals, ...cause.rows])].filter((row) =>
    reviewAt(state, row).verdict !== undefined
  )
    .map((row): ReviewEdit => ({ kind: "verdict", row }));
  const { review } = state.decisions;
  const corrections = cause.kind === "odd"
    ? [...cause.rows].flatMap((row) => uncorrecting(row, reviewAt(state, row))).filter((
      { column },
    ) => column === cause.columns[0])
    : changesOf(cause.cells).flatMap((change) => undeciding(review, change));
  const corrected = corrections.filter(({ kind }) => kind === "correction").length;
  const edits = [...verdicts, ...corrections];
  if (edits.length === 0) return warn(state, "Nothing is decided on this problem.");
  const counts = [counted(verdicts.length, "verdict"), counted(corrected, "correction")];
  if (corrected === 0 && corrections.length > 0) counts[1] = counted(corrections.length, "merge");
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
      about: "its changes, or its rows",
      hint: "open",
      run: (state) => openCause(state, currentCause(state)),
    },
    {
      action: "accept",
      about: "accept all its suggestions",
      hint: "accept",
      when: (state) => isListed(state) && openSuggestions(state, currentCause(state)).length > 0,
      run: (state) => acceptAll(state),
    },
    { action: "accept", when: isOpen, run: (state) => acceptAll(state) },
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
    valuesBinding((state: Ranked) =>
      state.results.places.get(currentCause(state).columns[0]) ?? -1
    ),
    {
      action: "setAll",
      about: "set or empty all its cells",
      hint: "set all",
      when: isOpen,
      run: (state) => setCause(state, currentCause(state), moveOn),
    },
    UNDO,
    ASK,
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
      run: (state) => warn(state, "Guesses are taken one by one. Enter shows the changes."),
    },
    ...(["accept", "anomaly", "normal", "unsure", "setAll"] as const).map((action) => ({
      action,
      run: (state: Ranked) => warn(state, "This problem is decided. x takes that back."),
    })),
  ],
};
