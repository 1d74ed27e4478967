/**
 * Which columns of the results are in view, and how wide. Only the rows in view, and the first of
 * the ranking, are ever measured.
 *
 * @module
 */
import { argmax, sum } from "../../stats/summary.ts";
import { formatNumber } from "../../text/numbers.ts";
import { widest } from "../draw/line.ts";
import { isWide, type Split, split } from "./layout.ts";
import { visible } from "./list.ts";
import { adjust, blamedColumn, currentRow, type Review } from "./review.ts";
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
const usualWidths = new WeakMap<object, Map<number, number>>();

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

/** The rows that are in view. */
export function rowsInView(state: Ranked): number[] {
  const { rows } = state.review;
  const places = visible(cursorOf(state, "results"), rows.length, resultsLayout(state.size).list);
  return places.map((at) => rows[at]);
}

/** The columns from left to right: the ID, and then all the others. */
export function columnOrder({ id, roles }: Review): number[] {
  return [id, ...roles.keys().filter((column) => column !== id)];
}

function measure(state: Ranked, column: number, rows: readonly number[]): GridColumn {
  const { review: { ranking, roles, id, query }, source, size } = state;
  const most = Math.floor(column === id ? size.width / 5 : Math.min(32, size.width / 3.5));
  const widthIn = (some: readonly number[]): number =>
    widest(some.map((row) => gridText(state, row, column)), 32);
  if (!usualWidths.has(ranking)) usualWidths.set(ranking, new Map());
  const usual = usualWidths.get(ranking)!;
  if (!usual.has(column)) usual.set(column, widthIn([...ranking.order.subarray(0, MEASURED_ROWS)]));

  const title = source.names[column] ?? "row";
  const numeric = column < 0 || roles[column] === "number";
  // A number or an ID that is cut says nothing, so its column grows for as long as it is in view.
  const cells = Math.max(usual.get(column)!, numeric || column === id ? widthIn(rows) : 1);
  const width = Math.min(
    most,
    Math.max(cells, widest([title], 24) + +(query.sort?.column === column)),
  );
  return { column, title, width, align: numeric ? "right" : "left" };
}

/** Lays the results out, with the column at `left` among those that scroll as the first in view. */
export function gridOf(state: Ranked, left = state.review.left): Grid {
  const { review, size } = state;
  const rows = rowsInView(state);
  const [first, ...others] = columnOrder(review);
  const id = measure(state, first, rows);
  const rank = Math.max(4, formatNumber(review.ascending.length).length);
  const score = widest(["score", spellScore(review.axis.low), spellScore(review.axis.high)]);
  let spare = size.width - sum([rank, id.width, score, EXTRAS]);
  const columns: GridColumn[] = [];
  let whole = 0;
  for (const column of others.slice(left)) {
    const measured = measure(state, column, rows);
    const fits = measured.width <= spare || whole === 0;
    if (fits || (measured.align === "left" && spare >= GLIMPSE)) {
      columns.push({ ...measured, width: Math.min(measured.width, spare) });
    }
    if (!fits) break;
    whole++;
    spare -= measured.width + GAP;
  }
  const more = { left: left > 0, right: left + whole < others.length };
  return { rank, id, score, columns, whole, more, spare };
}

/** Scrolls sideways if the cursor's column is out of view, and wastes no room after the last. */
export function scrolled(state: Ranked): Ranked {
  const { review } = state;
  const row = currentRow(state);
  const column = review.follows && row !== undefined ? blamedColumn(review, row) : review.column;
  const [, ...others] = columnOrder(review);
  const viewFrom = (left: number): number[] => others.slice(left, left + gridOf(state, left).whole);
  /** Every first column, up to `from`, that leaves `last` in view. The nearest comes first. */
  const leftsFor = (last: number, from = last): number[] => {
    const lefts = [from];
    while (from > 0 && viewFrom(--from).includes(others[last])) lefts.push(from);
    return lefts;
  };
  const place = others.indexOf(column);
  let { left } = review;
  if (place >= 0 && (left < 0 || !viewFrom(left).includes(column))) {
    const lefts = place < left ? leftsFor(place) : leftsFor(place).reverse();
    // A jump after the blame goes to where the most suspect cells of other rows show as well.
    const suspects = review.follows ? rowsInView(state).map((of) => blamedColumn(review, of)) : [];
    const shown = lefts.map(viewFrom).map((view) =>
      suspects.filter((of) => view.includes(of)).length
    );
    left = lefts[argmax(shown)];
  }
  return adjust(state, { column, left: leftsFor(others.length - 1, Math.max(0, left)).at(-1) });
}
