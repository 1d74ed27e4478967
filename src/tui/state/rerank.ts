import { counted, formatNumber } from "../../text/numbers.ts";
import type { Work } from "../../work.ts";
import { filter, forEach, sort } from "../../stats/loops.ts";
import { arrange } from "./query.ts";
import { adjust, firstUnreviewed, type Review } from "./review.ts";
import type { Binding } from "./screen.ts";
import { ask, moveTo, type Ranked, say, warn } from "./state.ts";

/** The rows from the top of a ranking that are re-ranked. All of a million would take minutes. */
export const RERANKED_ROWS = 50_000;

/** The parts of a review that a re-ranking changes. */
export type Reordering = Pick<Review, "reranked" | "query" | "rows">;

/** Puts the rows with a verdict first, as they were, and then the others by their new `scores`. */
export function* reorder(state: Ranked, scores: ArrayLike<number>): Work<Reordering> {
  const { review, judging: { verdicts } } = state;
  const before = review.reranked?.order ?? review.ranking.order;
  const reviewed = yield* filter(before, 1, (row) => verdicts.has(row));
  const others = yield* filter(before, 1, (row) => !verdicts.has(row));
  const [order, ranks] = [new Uint32Array(before.length), new Uint32Array(before.length)];
  order.set(reviewed);
  order.set(yield* sort(others, (a, b) => scores[b] - scores[a] || 0), reviewed.length);
  yield* forEach(order.length, 1, (place) => ranks[order[place]] = place + 1);
  const [reranked, query] = [{ order, ranks }, { ...review.query, sort: undefined }];
  return { reranked, query, rows: yield* arrange(adjust(state, { reranked }), query) };
}

/** Shows a new order from its first row without a verdict. */
export function reordered(state: Ranked, reordering: Reordering): Ranked {
  const next = adjust(state, { ...reordering, follows: true });
  const which = state.review.ascending.length > RERANKED_ROWS
    ? ` the top ${formatNumber(RERANKED_ROWS)}`
    : "";
  return say(
    moveTo(next, Math.max(0, firstUnreviewed(next)), "results"),
    `Re-ranked${which} from ${counted(state.judging.verdicts.size, "verdict")}. R takes it back.`,
  );
}

/** The keys that re-rank. */
export const RERANK_BINDINGS: readonly Binding<Ranked>[] = [{
  keys: ["r"],
  about: "re-rank the other rows from your verdicts",
  hint: "re-rank",
  when: ({ judging }) => judging.verdicts.size > 0,
  run: (state) => ask(state, { kind: "rerank" }),
}, {
  keys: ["r"],
  about: "",
  run: (state) =>
    warn(state, "Re-ranking learns from verdicts. Mark a few rows with a or o first."),
}, {
  keys: ["R"],
  about: "back to the order of the scores",
  when: ({ review }) => review.reranked !== undefined,
  run: (state) =>
    ask(adjust(state, { reranked: undefined }), { kind: "arrange", query: state.review.query }),
}];
