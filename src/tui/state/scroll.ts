import { argmax } from "../../stats/summary.ts";
import { columnOrder, gridOf, resultsLayout } from "./grid.ts";
import { visible } from "./list.ts";
import { adjust, blamedColumn, currentRow } from "./review.ts";
import { cursorOf, type Ranked } from "./state.ts";

/** The rows that are in view. */
function rowsInView(state: Ranked): number[] {
  const { rows } = state.review;
  const places = visible(cursorOf(state, "results"), rows.length, resultsLayout(state.size).list);
  return places.map((at) => rows[at]);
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
