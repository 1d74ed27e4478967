/**
 * Ranking a whole table: score it, then order its rows and group its problems.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { FlagRule } from "../ensemble/flags.ts";
import type { KnownScores } from "../ensemble/known_scores.ts";
import { concatenate } from "../io/arrow/columns.ts";
import type { Fitted } from "../model/fitted.ts";
import type { Problem } from "../rules/problem.ts";
import { withFurther, type WrongCell } from "../rules/problems.ts";
import { forEach, orderDescending } from "../stats/loops.ts";
import { mapping, type Work } from "../work.ts";
import { resultTable } from "./output.ts";
import { endToEnd, type Results, type ScoredPiece, wrongCellsOf } from "./results.ts";
import { findingAcrossRows, problemsOf } from "./rules.ts";
import { hasRulesAlone } from "./rules_alone.ts";
import { score } from "./score.ts";
import type { Judged } from "./score/raise.ts";
import type { SplitTable } from "./split_table.ts";
import type { Workers } from "./workers.ts";

/** A table to rank. */
export interface RankRequest {
  readonly split: SplitTable;
  readonly rule: FlagRule;
  /** Whether it is the training table. */
  readonly own: boolean;
  /** The members' scores for some of its data rows. */
  readonly known?: KnownScores;
  /** What the fit made of all its data rows, under the same rules. */
  readonly judged?: Judged;
  /** Wrong cells that were found by other means, in the order of their data rows. */
  readonly further?: readonly WrongCell[];
}

/** A whole table as it was scored, before its rows were ordered. */
export interface ScoredTable {
  readonly table: Table;
  readonly rule: FlagRule;
  readonly pieces: readonly ScoredPiece[];
  /** Wrong cells that had no part in any score. */
  readonly listed: readonly WrongCell[];
  readonly exactCopies?: number;
}

/** A table's rows in order, and its problems. Arrays are by row, but for `order`. */
export interface Ranked extends Pick<Results, "scores" | "flags" | "blamed"> {
  readonly table: Table;
  /** The rows, oddest first. */
  readonly order: Uint32Array;
  /** Each row's place in that order, from 1. */
  readonly ranks: Int32Array;
  /** Every row with its result columns, in the table's own order. */
  readonly output: Table;
  readonly problems: readonly Problem[];
  /** What a flag means. */
  readonly rule: string;
  /** What the scan gave. */
  readonly scored: ScoredTable;
  /** Its wrong cells, if a review has changed those of the scan. */
  readonly taught?: readonly WrongCell[];
}

function flagMeaning(fitted: Fitted, { guaranteed, meaning }: FlagRule, anyWrong: boolean): string {
  if (guaranteed) return meaning;
  if (hasRulesAlone(fitted)) return "with a problem";
  return anyWrong ? `with a problem, or ${meaning}` : meaning;
}

/** Orders the rows of a table, and groups its wrong cells into problems. */
export function* ordering(fitted: Fitted, scored: ScoredTable): Work<Ranked> {
  const { table, rule, pieces, listed } = scored;
  const scores = endToEnd(pieces, ({ scores }) => scores);
  const order = yield* orderDescending(scores);
  const ranks = new Int32Array(order.length);
  yield* forEach(order.length, 1, (place) => ranks[order[place]] = place + 1);
  const outputOf = (piece: ScoredPiece): Table =>
    resultTable(fitted, piece, ranks.subarray(piece.offset, piece.offset + piece.table.numRows));
  const output = concatenate(yield* mapping(pieces, outputOf));
  const wrong = pieces.flatMap(wrongCellsOf);
  const problems = problemsOf(fitted, table, wrong, listed);
  yield;
  return {
    ...{ table, scores, order, ranks, output, problems, scored },
    flags: new Uint8Array(endToEnd(pieces, ({ flags }) => flags)),
    blamed: new Uint16Array(endToEnd(pieces, ({ blamed }) => blamed)),
    rule: flagMeaning(fitted, rule, wrong.length > 0),
  };
}

/**
 * Scores a whole table, and gives the work that orders it. That needs no workers, so the caller
 * ends them first: their memory is then given back before the output takes its own.
 */
export async function scoreForRanking(
  fitted: Fitted,
  request: RankRequest,
  workers: Workers,
): Promise<Work<Ranked>> {
  const { split, rule, own, known, judged, further = [] } = request;
  const search = workers.paced(findingAcrossRows(fitted, split));
  // What a saved model gives a row never depends on the others, so there these cells are only listed.
  const raises = own && !fitted.clean;
  const duplicates = raises
    ? search.then(({ cells }) => withFurther(further, cells))
    : Promise.resolve(further);
  const scoring = {
    tables: [split],
    rows: split.table.numRows,
    rule,
    own,
    known,
    judged,
    duplicates,
  };
  const [{ cells, exactCopies }, pieces] = await Promise.all([
    search,
    Array.fromAsync(score(fitted, { ...scoring, teachable: true }, workers)),
    duplicates,
  ]);
  const listed = raises ? [] : cells.map((cell) => ({ ...cell, row: split.rows[cell.row] }));
  return ordering(fitted, { table: split.table, rule, pieces, listed, exactCopies });
}
