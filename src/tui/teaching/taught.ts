/**
 * Takes in the ranking that the decisions so far have taught, and says what it changes.
 *
 * @module
 */
import { teach } from "../../api/teach.ts";
import type { Ranking } from "../../api/types.ts";
import { changesOf, type DistinctChange } from "../../review/changes.ts";
import { effectInWords } from "../../review/teach/effect.ts";
import type { ProblemCell } from "../../rules/problem.ts";
import { inSlices } from "../../work.ts";
import type { Host } from "../core/host.ts";
import { cursorOf, type Ranked } from "../core/state.ts";
import { steady } from "../core/steady.ts";
import { currentCause, listedCauses } from "../results/causes.ts";
import { adjust } from "../results/results.ts";
import { type Cause, type Listing, type Results, scoresOf } from "../results/state.ts";

/** What stands in a list for something that is no longer doubted. */
const NO_CELLS = { rows: new Uint32Array(), cells: [], number: 0, confidence: undefined };

/** The causes of a new ranking. Those down to the cursor keep their places, even with no cell left. */
function withCauses(state: Ranked, { problems }: Ranking): Ranked {
  const before = listedCauses(state);
  const fresh = [...problems, ...state.results.causes.filter(({ kind }) => kind === "odd")];
  const byKey = new Map<string, Cause>(fresh.map((cause) => [cause.key, cause]));
  const { at, top } = cursorOf(state, "problems");
  const causes = steady(
    before,
    at,
    fresh,
    (cause) => byKey.get(cause.key) ?? { ...cause, ...NO_CELLS },
  );
  const next = adjust(state, { causes });
  // Dismissed causes are listed last, so a new one comes in above them.
  const shift = Math.max(at, listedCauses(next).findIndex(({ key }) => key === before[at]?.key)) -
    at;
  return { ...next, cursors: { ...state.cursors, problems: { at: at + shift, top: top + shift } } };
}

/** The changes of the problem that is open. Each follows its first cell. */
function changesNow(state: Ranked, before: readonly DistinctChange[]): DistinctChange[] {
  const fresh = changesOf(currentCause(state).cells);
  const placeOf = ({ row, column }: ProblemCell): string => `${row} ${column}`;
  const byCell = new Map(
    fresh.flatMap((change) => change.cells.map((cell) => [placeOf(cell), change] as const)),
  );
  const unclaimed = new Set(fresh);
  return steady(before, cursorOf(state, "changes").at, fresh, (change) => {
    const now = change.cells.values().map((cell) => byCell.get(placeOf(cell))).find(Boolean);
    return now && unclaimed.delete(now) ? now : { ...change, cells: [] };
  });
}

/** The cause whose rows are listed. It keeps those rows until it is left. */
function causeNow({ causes }: Results, cause: Cause): Cause {
  if (cause.kind === "odd") return cause;
  const { number, cells = [] } = causes.find(({ key }) => key === cause.key) ?? NO_CELLS;
  const rows = new Set(cause.rows);
  return { ...cause, number, cells: cells.filter(({ row }) => rows.has(row)) };
}

/** A list of all rows by rank, in the new order below its cursor. Any other list stays as it is. */
function rowsNow(
  { ranking, reranked }: Results,
  { query, rows }: Listing,
  cursor: number,
): Uint32Array {
  if (reranked || query.sort || query.filters.length > 0) return rows;
  return cursor < 0 ? ranking.order : Uint32Array.from(steady(rows, cursor, ranking.order));
}

/** `state` with a ranking that its review has taught. No line at or above a cursor moves. */
export function withTaught(state: Ranked, ranking: Ranking): Ranked {
  const next = adjust(withCauses(state, ranking), { ranking, ...scoresOf(ranking) });
  const { results, results: { cause, outer, changes }, screen } = next;
  const cursor = screen === "rows" || screen === "row" ? cursorOf(state, "rows").at : -1;
  return adjust(next, {
    changes: changes && changesNow(next, changes),
    cause: cause && causeNow(results, cause),
    rows: cause ? results.rows : rowsNow(results, results, cursor),
    outer: outer && { ...outer, rows: rowsNow(results, outer, -1) },
  });
}

/** Learns from the review as it is now. */
export async function learn(host: Host<Ranked>, signal: AbortSignal): Promise<void> {
  const { results: { ranking: before }, decisions: { review } } = host.state;
  const ranking = await teach(before, review, { keepDecided: true, signal });
  const cellsOf = ({ problems }: Ranking): ProblemCell[] => problems.flatMap(({ cells }) => cells);
  const learnt = await inSlices(effectInWords(cellsOf(before), cellsOf(ranking), review), signal);
  signal.throwIfAborted();
  host.apply((state) => ({
    ...withTaught(state, ranking),
    learnt: learnt ? `Learnt: ${learnt}.` : state.learnt,
  }));
}
