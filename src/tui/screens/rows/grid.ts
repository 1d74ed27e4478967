/**
 * Which columns of the list of rows are in view, and how wide. Widths are measured once for each
 * list, on a few of its rows, so that nothing moves sideways as the cursor goes up and down.
 *
 * @module
 */
import { correctionOf } from "../../../review/review.ts";
import { clamp, sum } from "../../../stats/summary.ts";
import { formatNumber } from "../../../text/numbers.ts";
import { type BodyLayout, bodyLayout, isWide, type Size } from "../../core/layout.ts";
import type { Ranked } from "../../core/state.ts";
import { widest } from "../../draw/line.ts";
import { ARROW } from "../../draw/difference.ts";
import { reasonOf } from "../../results/causes.ts";
import { formatScore } from "../../results/finding.ts";
import { REASON, type Results, ROW_NUMBER } from "../../results/state.ts";

/** A column as the list shows it: one of the table's, the row's number, or the reason. */
export interface GridColumn {
  readonly column: number;
  readonly title: string;
  readonly width: number;
  readonly align: "left" | "right";
}

/** The widths of the list's columns. */
export interface Grid {
  readonly rank: number;
  readonly id: GridColumn;
  readonly score: number;
  /** The pinned columns that there is room for. */
  readonly pinned: readonly GridColumn[];
  /** All the columns that scroll, from left to right. */
  readonly scrolling: readonly number[];
  /** Those of them that are in view. */
  readonly columns: readonly GridColumn[];
  /** How many of these fit whole. One more may show its start. */
  readonly whole: number;
}

/** The space between two columns. */
export const GAP = 2;
/** What stands before a guess. */
export const GUESS_MARK = "guess: ";
/** The rows that set a column's width: so many from the top of the list, and from all over it. */
const MEASURED_ROWS = 100;
/** The marks, the flag, the spaces and the rule of the fixed part, and the arrow at the end. */
const EXTRAS = 2 + GAP + GAP + 2 + 3 + 1;
/** The least room in which the start of a text column is worth showing. */
const LEAST_PARTIAL = 6;
/** The room that pinned columns must leave for the others. */
const LEAST_SCROLLING = 12;
const WIDEST_CELL = 32;
/** On a wide screen, the share of the room that the reason may take from the cells. */
const REASON_SHARE = 0.5;
const measured = new WeakMap<Uint32Array, Map<number, number>>();

/** How the screen shares out its lines. */
export function rowsLayout(size: Size): BodyLayout {
  return isWide(size) ? bodyLayout(size, 0.25, 5, 10) : bodyLayout(size, 0.4, 4, 9);
}

/** A cell as the list writes it. */
export function gridText(state: Ranked, row: number, column: number): string {
  if (column === REASON) return reasonOf(state, row);
  return column === ROW_NUMBER ? `${row + 1}` : state.source.text(row, column);
}

/** What the problem that is open suggests or guesses for a cell. */
export function likelyAt(
  { results, source, decisions }: Ranked,
  row: number,
  column: number,
): { text: string; isGuess: boolean } | null {
  if (results.cause?.number === undefined) return null;
  const cell = results.ranking.problemsAt(row).find((cell) =>
    cell.problem === results.cause!.number && cell.column === source.names[column]
  );
  if (cell === undefined) return null;
  const text = cell.suggestion ?? cell.guess;
  const isKept = correctionOf(decisions.review, cell)?.to === cell.value;
  return text === null || isKept ? null : { text, isGuess: cell.suggestion === null };
}

/** The columns but for the ID and the hidden ones: a cause's own, the reason, and the others. */
function shownColumns({ id, roles, hidden, cause, places }: Results): number[] {
  const own = cause?.columns.flatMap((name) => places.get(name) ?? []) ?? [];
  const others = [REASON, ...roles.keys()].filter((column) => !hidden.includes(column));
  return [...new Set([...own, ...others])].filter((column) => column !== id);
}

function cellsWidth(state: Ranked, column: number): number {
  const { rows } = state.results;
  if (column === ROW_NUMBER) return `${state.source.table.numRows}`.length;
  if (!measured.has(rows)) measured.set(rows, new Map());
  const known = measured.get(rows)!;
  if (!known.has(column)) {
    const top = [...rows.subarray(0, MEASURED_ROWS)];
    const spread = top.map((_, at) => rows[Math.floor(at * rows.length / top.length)]);
    const some = [...top, ...column === REASON ? [] : spread];
    const suggestions = some.flatMap((row) => likelyAt(state, row, column) ?? []).map((
      { text, isGuess },
    ) => (isGuess ? GUESS_MARK : "") + text);
    known.set(
      column,
      widest(
        some.map((row) => gridText(state, row, column) || "∅"),
        column < 0 ? 200 : WIDEST_CELL,
      ) +
        (suggestions.length > 0 ? ARROW.length + Math.max(1, widest(suggestions, WIDEST_CELL)) : 0),
    );
  }
  return known.get(column)!;
}

function measure(state: Ranked, column: number): GridColumn {
  const { results: { roles, id, query, cause, places }, source, size: { width } } = state;
  const title = source.names[column] ?? (column === REASON ? "reason" : "row");
  const isAtFault = places.get(cause?.columns[0]!) === column;
  const share = column === REASON ? 1 : isAtFault ? 0.55 : column === id ? 0.2 : 0.3;
  const titleWidth = widest([title], 24) + +(query.sort?.column === column);
  return {
    column,
    title,
    width: Math.min(Math.floor(width * share), Math.max(cellsWidth(state, column), titleWidth)),
    align: column === ROW_NUMBER || roles[column] === "number" ? "right" : "left",
  };
}

/** The reason takes all the `room` of a narrow screen, and on a wide one what the cells leave. */
function reasonWidth(state: Ranked, after: readonly number[], room: number): number {
  const { width } = measure(state, REASON);
  if (!isWide(state.size)) return Math.min(width, room);
  // No more columns than this could fit.
  const cells = sum(after.slice(0, room >> 2).map((column) => measure(state, column).width + GAP));
  return Math.min(width, room, Math.max(Math.floor(state.size.width * REASON_SHARE), room - cells));
}

/** Lays the list out, with the column at `left` among those that scroll as the first in view. */
export function gridOf(state: Ranked, left = state.results.left): Grid {
  const { results, size } = state;
  const id = measure(state, results.id);
  const rank = Math.max(4, formatNumber(results.ranking.order.length).length);
  const score = widest(["score", formatScore(results.axis.low), formatScore(results.axis.high)]);
  let room = size.width - sum([rank, id.width, score, EXTRAS]);
  const shown = shownColumns(results);
  const pinned: GridColumn[] = [];
  for (const column of results.pinned.filter((column) => shown.includes(column))) {
    const next = measure(state, column);
    if (room - next.width - GAP < LEAST_SCROLLING) break;
    pinned.push(next);
    room -= next.width + GAP;
  }
  const scrolling = shown.filter((column) => !pinned.some((of) => of.column === column));
  const columns: GridColumn[] = [];
  let whole = 0;
  for (let at = left; at < scrolling.length; at++) {
    const next = measure(state, scrolling[at]);
    const isReason = next.column === REASON;
    const width = isReason ? reasonWidth(state, scrolling.slice(at + 1), room) : next.width;
    const fits = whole === 0 || width <= room && (!isReason || width >= Math.min(next.width, 30));
    if (fits || (next.align === "left" && room >= LEAST_PARTIAL)) {
      columns.push({ ...next, width: clamp(width, 1, Math.max(1, room)) });
    }
    if (!fits) break;
    whole++;
    room -= width + GAP;
  }
  return { rank, id, score, pinned, scrolling, columns, whole };
}

/** The columns that the cursor can be on, from left to right. */
export function cursorColumns({ id, pinned, scrolling }: Grid): number[] {
  return [id.column, ...pinned.map(({ column }) => column), ...scrolling];
}

/** The least scrolling that brings the cursor's column into view, and wastes no room at the end. */
export function leftFor(state: Ranked): number {
  const { scrolling } = gridOf(state);
  const shows = (left: number, place: number): boolean => left + gridOf(state, left).whole > place;
  const place = scrolling.indexOf(state.results.column);
  let left = clamp(state.results.left, 0, Math.max(0, place < 0 ? scrolling.length - 1 : place));
  if (place >= 0 && !shows(left, place)) {
    for (left = place; shows(left - 1, place);) left--;
  }
  while (left > 0 && shows(left - 1, scrolling.length - 1)) left--;
  return left;
}
