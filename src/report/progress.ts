/**
 * How far a review has come with what a scan found.
 *
 * @module
 */
import { groupOddRows } from "../api/groups.ts";
import type { Ranking } from "../api/types.ts";
import { correctedCount } from "../review/merges.ts";
import { isChange, isDecided, isRejected, outcomeOf, type Review } from "../review/review.ts";
import type { ProblemCell } from "../rules/problem.ts";

/** What has become of some wrong cells. */
export interface Outcomes {
  readonly corrected: number;
  /** Those in rows that are dropped. */
  readonly rejected: number;
  readonly right: number;
  /** Those that stay as they are and may be wrong: undecided, or marked unsure. */
  readonly left: number;
  /** Of those that are left, how many have a suggestion, and how many only a guess. */
  readonly suggested: number;
  readonly guessed: number;
}

/** A review's effect on a ranking. */
export interface ReviewProgress {
  readonly total: Outcomes;
  /** By the key of each problem that is not dismissed. */
  readonly problems: ReadonlyMap<string, Outcomes>;
  /** All the cells that get a new text, in a problem or not, and those of them that get a guess. */
  readonly corrected: number;
  readonly guessesTaken: number;
  readonly droppedRows: number;
  /** By row, 1 if the review has left nothing to do about it. */
  readonly settled: Uint8Array;
  /** The rows that are flagged or have a problem, and are not settled. */
  readonly openRows: number;
}

function isLeft(review: Review, cell: ProblemCell): boolean {
  return ["open", "unsure"].includes(outcomeOf(review, cell));
}

function outcomesOf(review: Review, cells: readonly ProblemCell[]): Outcomes {
  const { corrected = [], rejected = [], right = [] } = Object.groupBy(
    cells,
    (cell) => outcomeOf(review, cell),
  );
  const left = cells.filter((cell) => isLeft(review, cell));
  return {
    corrected: corrected.length,
    rejected: rejected.length,
    right: right.length,
    left: left.length,
    suggested: left.filter(({ suggestion }) => suggestion !== null).length,
    guessed: left.filter(({ guess }) => guess !== null).length,
  };
}

/** The effect of a review on a ranking with these `flags`. */
export function progressOf(ranking: Ranking, review: Review, flags: Uint8Array): ReviewProgress {
  const problems = ranking.problems.filter(({ key }) => !review.dismissed.has(key));
  const cells = problems.flatMap(({ cells }) => cells);
  const left = new Set(cells.filter((cell) => isLeft(review, cell)).map(({ row }) => row));
  const groups = review.dismissed.size > 0 ? groupOddRows(ranking) : [];
  const settled = new Uint8Array(flags.length);
  for (
    const { rows } of [
      ...ranking.problems,
      ...groups.filter(({ key }) => review.dismissed.has(key)),
    ]
  ) {
    for (const row of rows) settled[row] = +!left.has(row);
  }
  for (const [row, said] of review.rows) {
    if (isDecided(said)) {
      settled[row] = +(!left.has(row) && said.verdict !== "unsure" && said.changed.length === 0);
    }
  }
  const said = [...review.rows.values()];
  const corrections = said.flatMap(({ corrections }) => [...corrections.values()]);
  return {
    total: outcomesOf(review, cells),
    problems: new Map(problems.map(({ key, cells }) => [key, outcomesOf(review, cells)])),
    corrected: correctedCount(review, ranking.table),
    guessesTaken: corrections.filter((one) => one.kind === "guess" && isChange(one)).length,
    droppedRows: said.filter(isRejected).length,
    settled,
    openRows: flags.filter((flag, row) => left.has(row) || (flag === 1 && !settled[row])).length,
  };
}
