/**
 * Tells what a ranking has found that the ranking of an earlier export had not.
 *
 * @module
 */
import { canonical } from "../../review/verdicts/cell_hashes.ts";
import { forEach } from "../../stats/loops.ts";
import { hashText } from "../../stats/random.ts";
import type { Work } from "../../work.ts";
import type { News, Results } from "../results/state.ts";
import type { Source } from "../table/source.ts";
import type { SavedReview } from "./saved_review.ts";

/** By row with a flag or a problem, a hash of its ID and scored cells. An altered row is new. */
function* flaggedHashes(
  { ranking, places, id }: Results,
  source: Source,
): Work<Map<number, number>> {
  const read = ranking.model.columns.filter(({ used }) => used).map(({ name }) =>
    places.get(name)!
  );
  const columns = id < 0 ? read : [id, ...read];
  const rows = ranking.order.filter((row) =>
    ranking.flags[row] || ranking.problemsAt(row).length > 0
  );
  const hashes = new Map<number, number>();
  yield* forEach(rows.length, 4 * columns.length, (at) => {
    const cells = columns.map((column) => canonical(source.text(rows[at], column)));
    hashes.set(rows[at], hashText(cells.join("\n")));
  });
  return hashes;
}

/** What a saved review keeps of all that the results have found. */
export function* foundIn(results: Results, source: Source): Work<SavedReview["found"]> {
  const rows = [...(yield* flaggedHashes(results, source)).values()];
  return { rows, causes: results.causes.map(({ key }) => key) };
}

/** What the results have found beyond an earlier review's. */
export function* newsOf(
  results: Results,
  source: Source,
  earlier: SavedReview,
  since: string,
): Work<News> {
  const [rows, causes] = [new Set(earlier.found.rows), new Set(earlier.found.causes)];
  const hashes = yield* flaggedHashes(results, source);
  return {
    since,
    rows: new Set(hashes.keys().filter((row) => !rows.has(hashes.get(row)!))),
    causes: new Set(results.causes.map(({ key }) => key)).difference(causes),
  };
}
