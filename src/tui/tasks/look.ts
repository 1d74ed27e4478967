/**
 * The tasks that change what is in view. Each takes as long as the table is large.
 *
 * @module
 */
import { setTimeout } from "node:timers/promises";
import type { Reranker } from "../../api/reranker.ts";
import { inSlices } from "../../work.ts";
import { find } from "../state/list.ts";
import { arrange, arranged, type Query } from "../state/query.ts";
import { reorder, reordered, RERANKED_ROWS } from "../state/rerank.ts";
import { withExplanation } from "../state/row.ts";
import { cursorOf, moveTo, type Ranked, warn } from "../state/state.ts";
import { SCREENS } from "../state/update.ts";
import type { Verdict } from "../verdicts/file.ts";
import type { Host } from "./host.ts";

/** How long a row is on the screen before the next is explained. */
const AHEAD_MS = 60;

/** Puts the cursor on the next match of the search. */
export async function seek(
  host: Host,
  from: number,
  step: number,
  signal: AbortSignal,
): Promise<void> {
  const { screen, search } = host.state;
  const { list, found } = SCREENS[screen];
  const match = await inSlices(find(list!(host.state), search, from, step), signal);
  if (signal.aborted || host.state.screen !== screen) return;
  host.apply((state) => {
    if (match === undefined) return warn(state, `Nothing matches "${search}".`);
    const moved = moveTo(state, match.at);
    return found?.(moved, match.text) ?? moved;
  });
}

/** Shows the rows of a query. */
export async function requery(
  host: Host<Ranked>,
  query: Query,
  signal: AbortSignal,
): Promise<void> {
  const rows = await inSlices(arrange(host.state, query), signal);
  if (!signal.aborted) host.apply((state) => arranged(state, query, rows));
}

/** Orders the rows without a verdict by what the verdicts teach. */
export async function rerank(
  host: Host<Ranked>,
  reranker: Reranker,
  signal: AbortSignal,
): Promise<void> {
  const { verdicts } = host.state.judging;
  const rowsThatAre = (wanted: Verdict): number[] =>
    [...verdicts.keys()].filter((row) => verdicts.get(row) === wanted).sort((a, b) => a - b);
  const labels = { anomalies: rowsThatAre("anomaly"), normals: rowsThatAre("normal") };
  const scores = await reranker.scores(labels, { signal, top: RERANKED_ROWS });
  const reordering = await inSlices(reorder(host.state, scores), signal);
  if (!signal.aborted) host.apply((state) => reordered(state, reordering));
}

/**
 * Explains the row that is open, and then the next, so that stepping to it takes one frame. Rows
 * that a held key has passed over by then are left out.
 */
export async function explain(host: Host<Ranked>): Promise<void> {
  const { ranking, opened, rows } = host.state.review;
  const isWanted = (): boolean =>
    host.state.review.ranking === ranking && host.state.review.opened === opened;
  for (const row of [opened, rows[cursorOf(host.state, "results").at + 1]]) {
    await setTimeout(row === opened ? 0 : AHEAD_MS);
    if (!isWanted()) return;
    if (row === undefined || host.state.review.explanations.has(row)) continue;
    const explanation = await ranking.explain(row);
    if (isWanted()) host.apply((state) => withExplanation(state, row, explanation));
  }
}
