/**
 * The keys that decide on one row, in the list of rows and on the row's own screen alike.
 *
 * @module
 */
import {
  type CellCorrection,
  correctionOf,
  isRejected,
  type Place,
  type ReviewEdit,
  type RowReview,
  type Verdict,
} from "../../review/review.ts";
import type { ProblemCell } from "../../rules/problem.ts";
import { counted } from "../../text/numbers.ts";
import { prompt } from "../core/dialog/open.ts";
import type { Binding } from "../core/screen.ts";
import { cursorOf, moveTo, type Ranked, say, type State, warn } from "../core/state.ts";
import { firstOpenRow, problemCellsAt } from "../results/causes.ts";
import { correctionsAt, currentRow, reviewAt, rowName } from "../results/results.ts";
import { decide, UNDO } from "./steps.ts";

function correcting(
  { row, column, value }: Place,
  to: string,
  kind: CellCorrection["kind"],
): ReviewEdit {
  return { kind: "correction", row, column: column!, value: { from: value, to, kind } };
}

/** The edits that take back a row's corrections. */
export function uncorrecting(
  row: number,
  { corrections }: RowReview,
): (ReviewEdit & { column: string })[] {
  return Array.from(corrections.keys(), (column) => ({ kind: "correction", row, column }));
}

/** Whether a cell would change by a merge of its value, if it had no correction of its own. */
function isMerged({ decisions }: Ranked, { column, value }: Place): boolean {
  return (decisions.review.values?.get(column!)?.get(value) ?? value) !== value;
}

function placeAt({ source }: Ranked, row: number, column: number): Place {
  return { row, column: source.names[column], value: source.text(row, column) };
}

/** Whether a problem's cell comes with a value to put there. */
export function hasSuggestion({ column, suggestion }: ProblemCell): boolean {
  return column !== null && suggestion !== null;
}

/** Whether it comes with a guess, which is never taken with a whole problem. */
export function hasGuess({ column, guess }: ProblemCell): boolean {
  return column !== null && guess !== null;
}

/** A cell's text within a sentence. */
export function quoted(text: string): string {
  return text === ""
    ? "empty"
    : text === text.trim()
    ? text.slice(0, 80)
    : `"${text.slice(0, 80)}"`;
}

/** What a cell could become, with a guess named as one. It is null if nothing is known. */
export function likelyValue(cell: ProblemCell): string | null {
  if (hasSuggestion(cell)) return quoted(cell.suggestion!);
  return hasGuess(cell) ? `guess: ${quoted(cell.guess!)}` : null;
}

function toNextRow(state: Ranked): Ranked {
  const { at } = cursorOf(state, "rows");
  return moveTo(state, Math.max(at + 1, firstOpenRow(state, at)), "rows");
}

function judge(state: Ranked, value: Verdict): State {
  const row = currentRow(state)!;
  const stays = value === "anomaly" && !isRejected({ ...reviewAt(state, row), verdict: value });
  const message = `${rowName(state, row)}: ${value}${stays ? ", but corrected, so it stays" : ""}.`;
  return decide(state, [{ kind: "verdict", row, value }], message, toNextRow);
}

/** The wrong cells of the row under the cursor: in the cause that is open, or else all. */
function cellsInView(state: Ranked): ProblemCell[] {
  const [row, { cause }] = [currentRow(state), state.results];
  return row === undefined ? [] : problemCellsAt(state, row)
    .filter(({ problem }) => problem === (cause?.number ?? problem));
}

/** The row's suggestions that are not accepted yet: of the cell in `column` if it has one, or all. */
function suggestions(state: Ranked, column: number): ProblemCell[] {
  const row = currentRow(state);
  if (row === undefined) return [];
  const decided = (cell: ProblemCell): string | undefined =>
    correctionOf(state.decisions.review, cell)?.to;
  const open = cellsInView(state).filter((cell) =>
    hasSuggestion(cell) && decided(cell) !== cell.suggestion
  );
  const own = open.filter((cell) => cell.column === state.source.names[column]);
  return own.length > 0 ? own : open.filter((cell) => decided(cell) === undefined);
}

/** The row's cell with a guess and no correction: the one in `column`, or else the first. */
function guessed(state: Ranked, column: number): ProblemCell | undefined {
  const open = cellsInView(state).filter((cell) =>
    hasGuess(cell) && !correctionOf(state.decisions.review, cell)
  );
  return open.find((cell) => cell.column === state.source.names[column]) ?? open[0];
}

/** Gives the step to the next row, which waits while this one has a suggestion or a guess left. */
function moveOnFrom(column: number): (state: Ranked) => Ranked {
  return (state) =>
    suggestions(state, column).length > 0 || guessed(state, column) ? state : toNextRow(state);
}

function accept(state: Ranked, column: number): State {
  const cells = suggestions(state, column);
  const [{ row, column: name, suggestion }] = cells;
  const what = cells.length === 1
    ? `${name} → ${quoted(suggestion!)}`
    : `${counted(cells.length, "cell")} corrected`;
  return decide(
    state,
    cells.map((cell) => correcting(cell, cell.suggestion!, "suggestion")),
    `${rowName(state, row)}: ${what}.`,
    moveOnFrom(column),
  );
}

function takeGuess(state: Ranked, column: number): State {
  const cell = guessed(state, column)!;
  const message = `${rowName(state, cell.row)}: ${cell.column} → ${quoted(cell.guess!)}, a guess.`;
  return decide(state, [correcting(cell, cell.guess!, "guess")], message, moveOnFrom(column));
}

function refuseAccept(state: Ranked, column: number): State {
  return warn(
    state,
    guessed(state, column) === undefined
      ? "No suggestion to accept. e types a value."
      : "No suggestion, only a guess. Y takes it, and e types a value.",
  );
}

function editCell(state: Ranked, column: number): State {
  if (column < 0) return warn(state, "Move to a cell first, with ← or →.");
  const row = currentRow(state)!;
  const [name, from] = [state.source.names[column], state.source.text(row, column)];
  const place = placeAt(state, row, column);
  const suggestion = problemCellsAt(state, row).find((cell) => cell.column === name)?.suggestion;
  return prompt(state, {
    label: `${name}: `,
    about: `In ${rowName(state, row)} it is ${quoted(from)}. ` +
      "Type the right value, or none to empty the cell. Only the cleaned table changes.",
    text: correctionOf(state.decisions.review, place)?.to ?? suggestion ?? from,
    submit: (now, to) => {
      if (to === from && !correctionOf(now.decisions.review, place)) return say(now, "No change.");
      const value = to === from && !isMerged(now, place)
        ? undefined
        : { from, to, kind: "typed" } as const;
      const isOdd = to !== "" && now.results.roles[column] === "number" && !/\d/.test(to);
      const message = `${rowName(now, row)}: ${name} → ${quoted(to)}` +
        (isOdd ? ", which is not a number." : ".");
      return decide(now, [{ kind: "correction", row, column: name, value }], message);
    },
  });
}

/** Says that a cell is right as it is, which rejects whatever is suggested for it. */
function keepCell(state: Ranked, column: number): State {
  if (column < 0) return warn(state, "Move to a cell first, with ← or →.");
  const place = placeAt(state, currentRow(state)!, column);
  const message = `${rowName(state, place.row)}: ${place.column} is right as it is.`;
  return decide(state, [correcting(place, place.value, "typed")], message, moveOnFrom(column));
}

function editNote(state: Ranked): State {
  const row = currentRow(state)!;
  const before = reviewAt(state, row).note ?? "";
  return prompt(state, {
    label: "Note: ",
    about: `On ${rowName(state, row)}. It goes into the verdict file and the report.`,
    text: before,
    offered: false,
    submit: (now, note) => {
      const message = `${rowName(now, row)}: ${note === "" ? "no note" : "noted"}.`;
      const edit = { kind: "note", row, value: note || undefined } as const;
      return note === before ? now : decide(now, [edit], message);
    },
  });
}

function takeBack(state: Ranked): State {
  const row = currentRow(state)!;
  // A merge would go on changing a cell, unless the cell is kept as it is.
  const merged = [...state.source.names.keys()].map((column) => placeAt(state, row, column))
    .filter((place) => isMerged(state, place));
  const edits = [
    { kind: "verdict", row } as const,
    ...uncorrecting(row, reviewAt(state, row)).filter(({ column }) =>
      !merged.some((place) => place.column === column)
    ),
    ...merged.map((place) => correcting(place, place.value, "bulk")),
  ];
  return decide(state, edits, `${rowName(state, row)}: no verdict, no correction.`);
}

const hasRow = (state: Ranked): boolean => currentRow(state) !== undefined;

/** The keys that decide on the row under the cursor. `columnOf` gives the cell that is meant. */
export function rowBindings(columnOf: (state: Ranked) => number): Binding<Ranked>[] {
  const verdict = (action: Verdict, about: string, hint?: string): Binding<Ranked> => (
    { action, about, hint, when: hasRow, run: (state) => judge(state, action) }
  );
  return [
    {
      action: "accept",
      about: "accept the suggestion",
      hint: "accept",
      when: (state) => hasRow(state) && suggestions(state, columnOf(state)).length > 0,
      run: (state) => accept(state, columnOf(state)),
    },
    { action: "accept", run: (state) => refuseAccept(state, columnOf(state)) },
    {
      action: "takeGuess",
      about: "take one cell's guess",
      hint: "take guess",
      when: (state) => guessed(state, columnOf(state)) !== undefined,
      run: (state) => takeGuess(state, columnOf(state)),
    },
    { action: "takeGuess", run: (state) => warn(state, "No guess to take. e types a value.") },
    verdict("anomaly", "anomaly: reject the row", "reject"),
    verdict("normal", "normal: the row is OK", "OK"),
    {
      action: "edit",
      about: "type a value for the cell",
      hint: "edit",
      when: hasRow,
      run: (state) => editCell(state, columnOf(state)),
    },
    UNDO,
    {
      action: "dismiss",
      about: "keep the cell: it is right",
      hint: "keep cell",
      when: hasRow,
      run: (state) => keepCell(state, columnOf(state)),
    },
    verdict("unsure", "maybe: mark as unsure"),
    { action: "note", about: "add a note", when: hasRow, run: editNote },
    {
      action: "takeBack",
      about: "clear verdict, corrections",
      when: (state) =>
        hasRow(state) &&
        (state.decisions.review.rows.has(currentRow(state)!) ||
          correctionsAt(state, currentRow(state)!).size > 0),
      run: takeBack,
    },
  ];
}
