import type { Reranker } from "../../api/reranker.ts";
import { isDecided, type Review } from "../../review/review.ts";
import type { Verdicts } from "../../review/rerank/verdicts.ts";
import { filter, forEach, sort } from "../../stats/loops.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { inSlices, type Work } from "../../work.ts";
import type { Host } from "../core/host.ts";
import type { Binding } from "../core/screen.ts";
import { ask, moveTo, type Ranked, say, type State, warn } from "../core/state.ts";
import { arrange, requery } from "./arrange.ts";
import { firstOpenRow } from "./causes.ts";
import { adjust, orderOf } from "./results.ts";
import type { Results } from "./state.ts";

/** The rows from the top of a ranking that are re-ranked. All of a million would take minutes. */
export const RERANKED_ROWS = 50_000;

/** The parts of the results that a re-ranking changes. */
export type Reordering = Pick<Results, "reranked" | "query" | "rows">;

/** The labels in a review. A row that is corrected, and has no verdict, had something wrong. */
function labelsOf({ rows }: Review): Required<Verdicts> {
  const rowsThatAre = (wanted: string): number[] =>
    [...rows].filter(([, said]) => isDecided(said) && (said.verdict ?? "anomaly") === wanted)
      .map(([row]) => row).sort((a, b) => a - b);
  return { anomalies: rowsThatAre("anomaly"), normals: rowsThatAre("normal") };
}

function labelCount(review: Review): number {
  const { anomalies, normals } = labelsOf(review);
  return anomalies.length + normals.length;
}

/** An order that starts with `first`, and goes on with the other rows of `before`. */
export function* orderStartingWith(
  first: ArrayLike<number>,
  before: Uint32Array,
): Work<NonNullable<Results["reranked"]>> {
  const [order, ranks] = [new Uint32Array(before.length), new Uint32Array(before.length)];
  yield* forEach(first.length, 1, (place) => ranks[first[place]] = place + 1);
  order.set(first);
  order.set(yield* filter(before, 1, (row) => ranks[row] === 0), first.length);
  yield* forEach(order.length, 1, (place) => ranks[order[place]] = place + 1);
  return { order, ranks };
}

/** Puts the rows with a decision first, as they were, and then the others by their new `scores`. */
export function* reorder(state: Ranked, scores: ArrayLike<number>): Work<Reordering> {
  const { results, decisions: { review } } = state;
  const isDone = (row: number): boolean => isDecided(review.rows.get(row));
  const done = yield* filter(orderOf(results), 1, isDone);
  const scored = yield* filter(results.ranking.order, 1, (row) => scores[row] > -Infinity);
  const sorted = yield* sort(scored.filter((row) => !isDone(row)), (a, b) => scores[b] - scores[a]);
  const reranked = yield* orderStartingWith([...done, ...sorted], results.ranking.order);
  const query = { ...results.query, sort: undefined };
  return { reranked, query, rows: yield* arrange(adjust(state, { reranked }), query) };
}

/** Shows a new order from its first row that needs a decision. */
export function reordered(state: Ranked, reordering: Reordering): Ranked {
  const next = adjust(state, reordering);
  const isPart = state.results.ascending.length > RERANKED_ROWS;
  const which = isPart ? ` the top ${formatNumber(RERANKED_ROWS)}` : "";
  const labels = counted(labelCount(state.decisions.review), "verdict");
  return say(
    moveTo(next, Math.max(0, firstOpenRow(next)), "rows"),
    `Re-ranked${which} from ${labels}. R takes it back.`,
  );
}

/** Orders the rows without a decision by what the others teach. */
export async function rerank(
  host: Host<Ranked>,
  reranker: Reranker,
  signal: AbortSignal,
): Promise<void> {
  const labels = labelsOf(host.state.decisions.review);
  const scores = await reranker.scores(labels, { signal, top: RERANKED_ROWS });
  const reordering = await inSlices(reorder(host.state, scores), signal);
  if (signal.aborted || host.state.results.cause !== undefined) return;
  host.apply((state) => reordered(state, reordering));
}

function askToRerank(state: Ranked): State {
  return labelCount(state.decisions.review) > 0
    ? ask(state, { kind: "rerank" })
    : warn(state, "Re-ranking learns from verdicts. Mark a few rows with a or o first.");
}

/** The keys that re-rank. They are for the list of all rows. */
export const RERANK_BINDINGS: readonly Binding<Ranked>[] = [{
  action: "rerank",
  about: "re-rank (R takes it back)",
  hint: "re-rank",
  when: ({ results }) => results.cause === undefined,
  run: askToRerank,
}, {
  action: "endRerank",
  when: ({ results }) => results.cause === undefined && results.reranked !== undefined,
  run: (state) => requery(adjust(state, { reranked: undefined })),
}];
