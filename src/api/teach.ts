import { UsageError } from "../errors.ts";
import { judgedCells, rankTaught } from "../pipeline/teach.ts";
import { EMPTY_REVIEW, isEmpty, overlaid, type Review } from "../review/review.ts";
import { type Question, questionsOf } from "../review/teach/questions.ts";
import { checkOptionNames } from "../text/option_names.ts";
import { inSlices } from "../work.ts";
import { RankedTable } from "./ranking.ts";
import type { Ranking } from "./types.ts";

/** Options for learning from a review. */
export interface TeachOptions {
  /**
   * Lists the cells that are decided, and the dismissed problems, as the ranking has them. Otherwise a
   * corrected cell is certain, with its correction as its suggestion, and the others are left out.
   */
  readonly keepDecided?: boolean;
  /** Stops the work, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

function checked(ranking: Ranking, { rows }: Review): RankedTable {
  if (!(ranking instanceof RankedTable)) {
    throw new UsageError("Cannot teach this: it takes what rank() or model.rank() returned.");
  }
  for (const row of rows.keys()) ranking.check(row);
  return ranking;
}

/**
 * Ranks a table again in the light of a review. Cells like the corrected ones rise, cells like the right
 * ones fall, and a correction is offered wherever the same value or transformation applies. No detector
 * runs. `review` adds to the ranking's own labels, and takes the place of any from an earlier call.
 *
 * ```ts
 * import { rank, teach } from "@oddrow/oddrow";
 *
 * const shops = Array.from({ length: 200 }, (_, i) => ({ city: ["Lyon", "Bonn", "Lyons"][i % 3], n: i % 7 }));
 * const values = new Map([["city", new Map([["Lyons", "Lyon"]])]]);
 * const taught = await teach(await rank(shops, { method: "knn" }), { rows: new Map(), dismissed: new Map(), values });
 * console.log(taught.problems[0].summary);
 * ```
 *
 * @throws {RangeError} If a row does not exist.
 */
export async function teach(
  ranking: Ranking,
  review: Review,
  options: TeachOptions = {},
): Promise<Ranking> {
  checkOptionNames(options);
  const { origin, ranked } = checked(ranking, review);
  const teaching = { ...options, review: overlaid(origin.review, review) };
  return new RankedTable(await rankTaught(origin.fitted, ranked, teaching), origin);
}

/** Does beforehand the part of the work that all reviews of a ranking share. */
export async function prepareTeaching(ranking: Ranking, signal?: AbortSignal): Promise<void> {
  const { origin, ranked } = checked(ranking, EMPTY_REVIEW);
  await inSlices(judgedCells(origin.fitted, ranked.scored), signal);
}

/** A fresh ranking, once it has learnt from its own labels. */
export async function withOwnLabels(
  ranking: RankedTable,
  signal?: AbortSignal,
): Promise<RankedTable> {
  if (isEmpty(ranking.origin.review)) return ranking;
  return await teach(ranking, EMPTY_REVIEW, { signal }) as RankedTable;
}

/**
 * The cells whose verdicts would teach the most, each in a row that `review` has not decided.
 *
 * @param options `top` is how many to give, by default 20.
 */
export async function nextQuestions(
  ranking: Ranking,
  review: Review = EMPTY_REVIEW,
  options: { readonly top?: number; readonly signal?: AbortSignal } = {},
): Promise<Question[]> {
  checkOptionNames(options);
  const [{ origin, ranked }, { top = 20, signal }] = [checked(ranking, review), options];
  const judged = await inSlices(judgedCells(origin.fitted, ranked.scored), signal);
  return await inSlices(questionsOf(judged, overlaid(origin.review, review), top), signal);
}
