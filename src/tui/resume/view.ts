/**
 * How the results are shown, on its way into a saved review and out of it.
 *
 * @module
 */
import type { Work } from "../../work.ts";
import type { Ranked } from "../core/state.ts";
import { arrange } from "../results/arrange.ts";
import { orderStartingWith, RERANKED_ROWS } from "../results/rerank.ts";
import { adjust } from "../results/results.ts";
import { REASON, ROW_NUMBER } from "../results/state.ts";
import type { SavedView } from "./saved_review.ts";

/** The view to save. */
export function viewOf({ results, decisions, source: { names } }: Ranked): SavedView {
  const { threshold, pinned, hidden, reranked, outer } = results;
  const { sort } = (outer ?? results).query;
  return {
    // JSON has no infinity.
    threshold: threshold && Math.min(threshold, Number.MAX_VALUE),
    pinned: pinned.map((column) => names[column]),
    hidden: hidden.map((column) => names[column] ?? null),
    sort: sort && { ...sort, column: names[sort.column] ?? null },
    order: reranked && [...reranked.order.subarray(0, RERANKED_ROWS + decisions.review.rows.size)],
  };
}

/** The results in a saved view, as far as the table has its columns and rows. */
export function* inView(state: Ranked, view: SavedView): Work<Ranked> {
  const [{ names }, { ranking }] = [state.source, state.results];
  const placesOf = (wanted: readonly (string | null)[], none: number): number[] =>
    wanted.filter((name) => name === null || names.includes(name))
      .map((name) => name === null ? none : names.indexOf(name));
  const [column] = placesOf(view.sort ? [view.sort.column] : [], ROW_NUMBER);
  const order = view.order && [...new Set(view.order)].filter((row) => row in ranking.scores);
  const shown = adjust(state, {
    threshold: view.threshold,
    pinned: placesOf(view.pinned, REASON),
    hidden: placesOf(view.hidden, REASON),
    reranked: order && (yield* orderStartingWith(order, ranking.order)),
  });
  const query = { filters: [], sort: column === undefined ? undefined : { ...view.sort!, column } };
  return adjust(shown, { query, rows: yield* arrange(shown, query) });
}
