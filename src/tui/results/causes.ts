/**
 * How far the review of each cause has come, and the way into and out of a cause's rows.
 *
 * @module
 */
import { changesOf, openCellsOf } from "../../review/changes.ts";
import { duplicateSetsOf } from "../../review/duplicates.ts";
import { isDecided, outcomeOf, type Review } from "../../review/review.ts";
import type { ProblemCell } from "../../rules/problem.ts";
import { cursorOf, moveTo, type Opened, type Ranked, show } from "../core/state.ts";
import { ALL_ROWS } from "./query.ts";
import { adjust, blamedColumn, orderOf, reviewAt } from "./results.ts";
import { type Cause, REASON, type Results } from "./state.ts";

/** Whether a cause is dismissed. */
export function isDismissed({ decisions }: Ranked, { key }: Cause): boolean {
  return decisions.review.dismissed.has(key);
}

/** The causes as they are listed: those that are dismissed come last. */
export function listedCauses(state: Ranked): readonly Cause[] {
  return state.results.causes.toSorted((a, b) => +isDismissed(state, a) - +isDismissed(state, b));
}

/** The cause under the cursor of their list. */
export function currentCause(state: Ranked): Cause {
  return listedCauses(state)[cursorOf(state, "problems").at];
}

/** A row's cells that are in a problem, unless that is dismissed. */
export function problemCellsAt(state: Ranked, row: number): ProblemCell[] {
  const { ranking } = state.results;
  return ranking.problemsAt(row)
    .filter(({ problem }) => !isDismissed(state, ranking.problems[problem - 1]));
}

/** The row's cell that is at fault: in the cause that is open, or else the one most to blame. */
export function suspectColumn({ results }: Ranked, row: number): number {
  const { ranking, cause, places } = results;
  const own = cause?.questions?.get(row) ??
    ranking.problemsAt(row).find(({ problem }) => problem === cause?.number);
  return places.get(own?.column!) ?? blamedColumn(results, row);
}

/** Why a row is listed: for the cause that is open, or else by the ranking. */
export function reasonOf({ results: { ranking, cause } }: Ranked, row: number): string {
  const own = cause?.questions?.get(row) ??
    ranking.problemsAt(row).find(({ problem }) => problem === cause?.number);
  return (own ?? ranking.at(row)).reason;
}

/** Whether a problem's cell still needs a decision. */
export function isOpenCell(review: Review, cell: ProblemCell): boolean {
  return outcomeOf(review, cell) === "open";
}

function isOpenOddRow({ rows }: Review, row: number): boolean {
  return !isDecided(rows.get(row)) || rows.get(row)!.changed.length > 0;
}

const openRowsCache = new WeakMap<Review, WeakMap<Cause, readonly number[]>>();

/** The rows of a cause that still need a decision. */
export function openRowsOf({ decisions: { review } }: Ranked, cause: Cause): readonly number[] {
  const known = openRowsCache.getOrInsert(review, new WeakMap());
  if (!known.has(cause)) {
    const rows = cause.kind === "odd"
      ? [...cause.rows].filter((row) => isOpenOddRow(review, row))
      : cause.cells.filter((cell) => isOpenCell(review, cell)).map(({ row }) => row);
    known.set(cause, [...new Set(rows)]);
  }
  return known.get(cause)!;
}

/** Whether a cause still needs a decision. */
export function isOpenCause(state: Ranked, cause: Cause): boolean {
  return !isDismissed(state, cause) && openRowsOf(state, cause).length > 0;
}

/** Whether a row is flagged only for causes that are dismissed. */
export function isDismissedRow(state: Ranked, row: number): boolean {
  const { ranking, causes } = state.results;
  if (state.decisions.review.dismissed.size === 0 || !ranking.flags[row]) return false;
  if (ranking.problemsAt(row).length > 0) return problemCellsAt(state, row).length === 0;
  return causes.some((of) => of.kind === "odd" && isDismissed(state, of) && of.rows.includes(row));
}

/** Whether a row still needs a decision: for the cause that is open, or else for any reason. */
export function isOpenRow(state: Ranked, row: number): boolean {
  const { results: { cause, ranking }, decisions: { review } } = state;
  if (cause?.number !== undefined) {
    return ranking.problemsAt(row)
      .some((cell) => cell.problem === cause.number && isOpenCell(review, cell));
  }
  const question = cause?.questions?.get(row);
  if (question !== undefined) return outcomeOf(review, question) === "open";
  const cells = problemCellsAt(state, row);
  // A merge decides a cell without a word on its row.
  if (cause === undefined && cells.length > 0 && !cells.some((cell) => isOpenCell(review, cell))) {
    return false;
  }
  if (isOpenOddRow(review, row)) return cause !== undefined || !isDismissedRow(state, row);
  return reviewAt(state, row).verdict === undefined &&
    cells.some((cell) => isOpenCell(review, cell));
}

/** The first place from `start` in the list whose row needs a decision, or -1. */
export function firstOpenRow(state: Ranked, start = 0): number {
  const { rows } = state.results;
  for (let at = start; at < rows.length; at++) if (isOpenRow(state, rows[at])) return at;
  return -1;
}

/** Puts the cursor of the causes on the first from `start` that needs a decision, if any does. */
export function toOpenCause(state: Ranked, start = 0): Ranked {
  const at = listedCauses(state).findIndex((cause, at) => at >= start && isOpenCause(state, cause));
  return at < 0 ? state : moveTo(state, at, "problems");
}

/** The rows that the list draws from: those of the cause that is open, or all. */
export function scopeOf(results: Results): Uint32Array {
  const { cause, ranking: { scores } } = results;
  if (cause?.questions !== undefined) return cause.rows;
  return cause?.rows.toSorted((a, b) => scores[b] - scores[a] || a - b) ?? orderOf(results);
}

/** Lists the rows of one cause, from the first that needs a decision. */
export function enterCause(state: Ranked, cause: Cause): Ranked {
  const { query, rows, column, left, places } = state.results;
  const from =
    (["changes", "duplicates", "values"] as const).find((name) => name === state.screen) ??
      "problems";
  const outer: Results["outer"] = {
    query,
    rows,
    column,
    left,
    from,
    cursor: cursorOf(state, "rows"),
  };
  const inside = adjust({ ...state, cursors: { ...state.cursors, rows: undefined } }, {
    cause,
    outer,
    query: ALL_ROWS,
    rows: scopeOf({ ...state.results, cause }),
    column: places.get(cause.columns[0]) ?? REASON,
    left: 0,
  });
  return moveTo(show(inside, "rows"), Math.max(0, firstOpenRow(inside)));
}

/** Opens a cause: on its sets of duplicates, on its distinct changes, or else on its rows. */
export function openCause(state: Ranked, cause: Cause): Ranked {
  const { review } = state.decisions;
  const [sets, changes] = [duplicateSetsOf(cause.cells), changesOf(cause.cells)];
  const hasWholeRows = cause.cells.some(({ column }) => column === null);
  if (sets.length === 0 && (changes.length === 0 || hasWholeRows)) return enterCause(state, cause);
  const [screen, items] = sets.length > 0
    ? ["duplicates", sets] as const
    : ["changes", changes] as const;
  const at = Math.max(0, items.findIndex((item) => openCellsOf(review, item).length > 0));
  const cursors = { ...state.cursors, [screen]: { at, top: 0 } };
  return show(
    adjust({ ...state, cursors }, { changes: sets.length > 0 ? undefined : changes }),
    screen,
  );
}

/** Leaves the rows of the cause that is open, if one is. The list of all rows is then as it was before. */
export function leaveCause<S extends Ranked>(state: S): S {
  if (state.results.outer === undefined) return state;
  const { cursor, from: _, ...listing } = state.results.outer;
  const results = { ...state.results, ...listing, cause: undefined, outer: undefined };
  return { ...state, results, cursors: { ...state.cursors, rows: cursor } };
}

/** Goes to the list of causes. After one was open, it goes on to the next that needs a decision. */
export function showCauses(state: Ranked): Ranked {
  const shown = show(adjust(leaveCause(state), { changes: undefined }), "problems");
  const wasOpen = state.results.outer !== undefined ||
    ["changes", "duplicates"].includes(state.screen);
  if (shown.results.causes.length === 0) return show(shown, "rows");
  return wasOpen ? toOpenCause(shown, cursorOf(shown).at) : shown;
}

/** Goes back from the rows of a cause to the screen that listed them. */
export function backFromRows(state: Ranked): Ranked {
  const from = state.results.outer?.from ?? "problems";
  return from === "problems" ? showCauses(state) : show(leaveCause(state), from);
}

/** Goes to the list of all rows, and on to the first from its cursor that needs a decision. */
export function showRows(state: Ranked): Ranked {
  const at = firstOpenRow(state, cursorOf(state, "rows").at);
  return show(at < 0 ? state : moveTo(state, at, "rows"), "rows");
}

/** Shows fresh results, from where the review so far leaves off. */
export function showResults(state: Opened, results: Results): Ranked {
  const cursors = { ...state.cursors, problems: undefined, rows: undefined };
  const ranked = toOpenCause(showRows({ ...state, results, cursors }));
  return results.causes.length > 0 ? show(ranked, "problems") : ranked;
}
