/**
 * How far the review of each cause has come, and the way into and out of a cause's rows.
 *
 * @module
 */
import { isDecided, isRejected, type Review } from "../../review/review.ts";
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
  const own = ranking.problemsAt(row).find(({ problem }) => problem === cause?.number);
  return places.get(own?.column!) ?? blamedColumn(results, row);
}

/** Why a row is listed: for the cause that is open, or else by the ranking. */
export function reasonOf({ results: { ranking, cause } }: Ranked, row: number): string {
  const own = ranking.problemsAt(row).find(({ problem }) => problem === cause?.number);
  return (own ?? ranking.at(row)).reason;
}

/**
 * Whether a problem's cell still needs a decision. Correcting another cell of an anomalous row
 * keeps the row in the table, so that this cell is open again.
 */
export function isOpenCell({ rows }: Review, { row, column }: ProblemCell): boolean {
  const said = rows.get(row);
  if (said === undefined) return true;
  if (said.changed.length > 0) return true;
  const isJudged = isRejected(said) || said.verdict === "normal" || said.verdict === "unsure";
  return !isJudged && !said.corrections.has(column!);
}

function isOpenOddRow({ rows }: Review, row: number): boolean {
  return !isDecided(rows.get(row)) || rows.get(row)!.changed.length > 0;
}

const openRowsCache = new WeakMap<Review["rows"], Map<Cause, readonly number[]>>();

/** The rows of a cause that still need a decision. */
export function openRowsOf({ decisions: { review } }: Ranked, cause: Cause): readonly number[] {
  if (!openRowsCache.has(review.rows)) openRowsCache.set(review.rows, new Map());
  const known = openRowsCache.get(review.rows)!;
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
  if (isOpenOddRow(review, row)) return cause !== undefined || !isDismissedRow(state, row);
  return reviewAt(state, row).verdict === undefined &&
    problemCellsAt(state, row).some((cell) => isOpenCell(review, cell));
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
  return cause?.rows.toSorted((a, b) => scores[b] - scores[a] || a - b) ?? orderOf(results);
}

/** Lists the rows of one cause, from the first that needs a decision. */
export function enterCause(state: Ranked, cause: Cause): Ranked {
  const { query, rows, column, left, places } = state.results;
  const outer = { query, rows, column, left, cursor: cursorOf(state, "rows") };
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

/** Goes to the list of causes. If one was open, the list of all rows is as it was before. */
export function showCauses(state: Ranked): Ranked {
  if (state.results.outer === undefined) return show(state, "problems");
  const { cursor, ...listing } = state.results.outer;
  const outside = adjust(state, { ...listing, cause: undefined, outer: undefined });
  const shown = show({ ...outside, cursors: { ...state.cursors, rows: cursor } }, "problems");
  return toOpenCause(shown, cursorOf(shown).at);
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
