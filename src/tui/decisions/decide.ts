/**
 * The keys that decide on one row, in the list of rows and on the row's own screen alike.
 *
 * @module
 */
import { isRejected, type ReviewEdit, type RowReview, type Verdict } from "../../review/review.ts";
import type { ProblemCell } from "../../rules/problem.ts";
import { counted } from "../../text/numbers.ts";
import { prompt } from "../core/dialog/open.ts";
import type { Binding } from "../core/screen.ts";
import { cursorOf, moveTo, type Ranked, say, type State, warn } from "../core/state.ts";
import { firstOpenRow, problemCellsAt } from "../results/causes.ts";
import { currentRow, reviewAt, rowName } from "../results/results.ts";
import { decide, UNDO } from "./steps.ts";

/** The edit that accepts a cell's suggestion. */
export function accepting({ row, column, value, suggestion }: ProblemCell): ReviewEdit {
  return { kind: "correction", row, column: column!, value: { from: value, to: suggestion! } };
}

/** The edits that take back a row's corrections. */
export function uncorrecting(row: number, { corrections }: RowReview): ReviewEdit[] {
  return Array.from(corrections.keys(), (column) => ({ kind: "correction", row, column }));
}

/** Whether a problem's cell comes with a value to put there. */
export function hasSuggestion({ column, suggestion }: ProblemCell): boolean {
  return column !== null && suggestion !== null;
}

/** A cell's text within a sentence. */
export function quoted(text: string): string {
  return text === ""
    ? "empty"
    : text === text.trim()
    ? text.slice(0, 80)
    : `"${text.slice(0, 80)}"`;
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

/** The row's suggestions that are not accepted yet: of the cell in `column` if it has one, or all. */
function suggestions(state: Ranked, column: number): ProblemCell[] {
  const [row, { cause }] = [currentRow(state), state.results];
  if (row === undefined) return [];
  const { corrections } = reviewAt(state, row);
  const open = problemCellsAt(state, row).filter((cell) =>
    hasSuggestion(cell) && corrections.get(cell.column!)?.to !== cell.suggestion &&
    (cause === undefined || cell.problem === cause.number)
  );
  const own = open.filter((cell) => cell.column === state.source.names[column]);
  return own.length > 0 ? own : open.filter((cell) => !corrections.has(cell.column!));
}

function accept(state: Ranked, column: number): State {
  const cells = suggestions(state, column);
  const [{ row, column: name, suggestion }] = cells;
  const what = cells.length === 1
    ? `${name} → ${quoted(suggestion!)}`
    : `${counted(cells.length, "cell")} corrected`;
  const moveOn = (next: Ranked): Ranked =>
    suggestions(next, column).length > 0 ? next : toNextRow(next);
  return decide(state, cells.map(accepting), `${rowName(state, row)}: ${what}.`, moveOn);
}

function editCell(state: Ranked, column: number): State {
  if (column < 0) return warn(state, "Move to a cell first, with ← or →.");
  const row = currentRow(state)!;
  const [name, from] = [state.source.names[column], state.source.text(row, column)];
  const suggestion = problemCellsAt(state, row).find((cell) => cell.column === name)?.suggestion;
  return prompt(state, {
    label: `${name}: `,
    about: `In ${rowName(state, row)} it is ${quoted(from)}. ` +
      "Type the right value, or none to empty the cell. Only the cleaned table changes.",
    text: reviewAt(state, row).corrections.get(name)?.to ?? suggestion ?? from,
    submit: (now, to) => {
      if (to === from && !reviewAt(now, row).corrections.has(name)) return say(now, "No change.");
      const value = to === from ? undefined : { from, to };
      const isOdd = to !== "" && now.results.roles[column] === "number" && !/\d/.test(to);
      const message = `${rowName(now, row)}: ${name} → ${quoted(to)}` +
        (isOdd ? ", which is not a number." : ".");
      return decide(now, [{ kind: "correction", row, column: name, value }], message);
    },
  });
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
  const edits = [{ kind: "verdict", row } as const, ...uncorrecting(row, reviewAt(state, row))];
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
    { action: "accept", run: (state) => warn(state, "No suggestion to accept. e types a value.") },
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
    verdict("unsure", "maybe: mark as unsure"),
    { action: "note", about: "add a note", when: hasRow, run: editNote },
    {
      action: "takeBack",
      about: "clear verdict, corrections",
      when: (state) => state.decisions.review.rows.has(currentRow(state) ?? -1),
      run: takeBack,
    },
  ];
}
