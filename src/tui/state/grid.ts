/**
 * Which columns of the results are in view, and how wide. Only the rows in view, and the first of
 * the ranking, are ever measured.
 *
 * @module
 */
import { sum } from "../../stats/summary.ts";
import { formatNumber } from "../../text/numbers.ts";
import { widest } from "../draw/line.ts";
import { isWide, type Split, split } from "./layout.ts";
import type { Review } from "./review.ts";
import { cursorOf, type Ranked, type Size } from "./state.ts";

/** A column of the table as the results show it. Column -1 is the row's number. */
export interface GridColumn {
  readonly column: number;
  readonly title: string;
  readonly width: number;
  readonly align: "left" | "right";
}

/** The widths of the results' columns. */
export interface Grid {
  readonly rank: number;
  readonly id: GridColumn;
  readonly score: number;
  /** The columns that scroll, from the first in view. */
  readonly columns: readonly GridColumn[];
  /** How many of them fit whole. One more may show its start. */
  readonly whole: number;
  /** Whether there is more to see on either side. */
  readonly more: { readonly left: boolean; readonly right: boolean };
  /** What the last of them leaves of the line. */
  readonly spare: number;
}

/** The space between two columns. */
export const GAP = 2;
/** The rows at the top of the ranking that set each column's usual width. */
const MEASURED_ROWS = 100;
/** The marks, spaces and rule of the pinned part, and the arrow at the end of the headings. */
const EXTRAS = 2 + GAP + GAP + 2 + 3 + 1;
/** The least room in which the start of a text column is worth showing. */
const GLIMPSE = 6;
const WIDEST = 32;
const MEASURES_KEPT = 10_000;
const measured = new WeakMap<Uint32Array, Map<string, number>>();

/** How the screen shares out its lines. */
export function resultsLayout(size: Size): Split {
  return isWide(size) ? split(size, 0.22, 6, 10) : split(size, 0.35, 6, 9);
}

/** A score as the results write it. */
export function spellScore(score: number): string {
  return Math.abs(score) < 1e5 ? score.toFixed(1) : score.toExponential(0);
}

/** A cell as the results write it. */
export function gridText({ source }: Ranked, row: number, column: number): string {
  return column < 0 ? `${row + 1}` : source.text(row, column);
}

/** The columns from left to right: the ID, and then all the others. */
export function columnOrder({ id, roles }: Review): number[] {
  return [id, ...roles.keys().filter((column) => column !== id)];
}

/** The width of a column's cells among some rows of a list. Each stretch of it is measured once. */
function cellsWidth(
  state: Ranked,
  column: number,
  rows: Uint32Array,
  start: number,
  count: number,
): number {
  if (!measured.has(rows)) measured.set(rows, new Map());
  const [known, key] = [measured.get(rows)!, `${column} ${start} ${count}`];
  if (known.size > MEASURES_KEPT) known.clear();
  if (!known.has(key)) {
    const texts = Array.from(
      rows.subarray(start, start + count),
      (row) => gridText(state, row, column),
    );
    known.set(key, widest(texts, WIDEST));
  }
  return known.get(key)!;
}

function measure(state: Ranked, column: number): GridColumn {
  const { review: { ranking, rows, roles, id, query }, source, size } = state;
  const most = Math.floor(column === id ? size.width / 5 : Math.min(WIDEST, size.width / 3.5));
  const title = source.names[column] ?? "row";
  const numeric = column < 0 || roles[column] === "number";
  const usual = cellsWidth(state, column, ranking.order, 0, MEASURED_ROWS);
  // A number or an ID that is cut says nothing, so its column grows for as long as it is in view.
  const cells = numeric || column === id
    ? Math.max(
      usual,
      cellsWidth(state, column, rows, cursorOf(state, "results").top, resultsLayout(size).list),
    )
    : usual;
  const width = Math.min(
    most,
    Math.max(cells, widest([title], 24) + +(query.sort?.column === column)),
  );
  return { column, title, width, align: numeric ? "right" : "left" };
}

/** Lays the results out, with the column at `left` among those that scroll as the first in view. */
export function gridOf(state: Ranked, left = state.review.left): Grid {
  const { review, size } = state;
  const [first, ...others] = columnOrder(review);
  const id = measure(state, first);
  const rank = Math.max(4, formatNumber(review.ascending.length).length);
  const score = widest(["score", spellScore(review.axis.low), spellScore(review.axis.high)]);
  let spare = size.width - sum([rank, id.width, score, EXTRAS]);
  const columns: GridColumn[] = [];
  let whole = 0;
  for (const column of others.slice(left)) {
    const next = measure(state, column);
    const fits = next.width <= spare || whole === 0;
    if (fits || (next.align === "left" && spare >= GLIMPSE)) {
      columns.push({ ...next, width: Math.min(next.width, spare) });
    }
    if (!fits) break;
    whole++;
    spare -= next.width + GAP;
  }
  const more = { left: left > 0, right: left + whole < others.length };
  return { rank, id, score, columns, whole, more, spare };
}
