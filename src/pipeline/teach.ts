/**
 * Ranking again after a review: the cells are weighed anew, and the last steps of scoring are repeated.
 * No detector runs.
 *
 * @module
 */
import type { Fitted } from "../model/fitted.ts";
import type { Review } from "../review/review.ts";
import { JudgedTable } from "../review/teach/judged_table.ts";
import { decidedAmong, openCells, settledCells } from "../review/teach/teach.ts";
import { withFurther, type WrongCell } from "../rules/problems.ts";
import { inSlices, type Work } from "../work.ts";
import { ordering, type Ranked, type ScoredTable } from "./rank.ts";
import { type ScoredPiece, wrongCellsOf } from "./results.ts";
import { flagPieces } from "./score/flag.ts";
import { raisingRows } from "./score/raise.ts";

/** The wrong cells that a scan reported, in the order of their rows. */
export function wrongCellsIn({ pieces, listed }: ScoredTable): WrongCell[] {
  return withFurther(pieces.flatMap(wrongCellsOf), listed);
}

const JUDGED = new WeakMap<ScoredTable, JudgedTable>();

/** The judge's cells in a scored table. They are indexed once. */
export function* judgedCells({ rules }: Fitted, scored: ScoredTable): Work<JudgedTable> {
  if (JUDGED.has(scored)) return JUDGED.get(scored)!;
  const [{ table, pieces }, wrong] = [scored, wrongCellsIn(scored)];
  const doubted = pieces.flatMap(({ offset, unraised }) =>
    unraised?.doubted.map((cell) => ({ ...cell, row: offset + cell.row })) ?? []
  );
  return JUDGED.getOrInsert(scored, yield* JudgedTable.of({ table, rules, wrong, doubted }));
}

function* raisedAgain(
  fitted: Fitted,
  scored: ScoredTable,
  wrong: readonly WrongCell[],
): Work<ScoredPiece[]> {
  const pieces: ScoredPiece[] = [];
  for (const piece of scored.pieces) {
    const { offset, table, unraised } = piece;
    const own = wrong.filter(({ row }) => row >= offset && row < offset + table.numRows)
      .map((cell) => ({ ...cell, row: cell.row - offset }));
    pieces.push(
      unraised ? { ...piece, results: yield* raisingRows(fitted, unraised, own) } : piece,
    );
  }
  return pieces;
}

/** What to learn from. With `keepDecided`, the cells that it has decided stay as they are ranked now. */
export interface Teaching {
  readonly review: Review;
  readonly keepDecided?: boolean;
  readonly signal?: AbortSignal;
}

function* taughtCells(
  fitted: Fitted,
  { scored, taught }: Ranked,
  { review, keepDecided }: Teaching,
): Work<WrongCell[]> {
  const judged = yield* judgedCells(fitted, scored);
  const open = yield* openCells(judged, review);
  const cells = keepDecided
    ? [...open, ...decidedAmong(judged, review, taught ?? judged.reported)]
    : [...open, ...yield* settledCells(judged, review)].filter(({ cause }) =>
      !review.dismissed.has(cause.key)
    );
  return cells.sort((a, b) => a.row - b.row);
}

/** Ranks a table again in the light of a review. Each review starts from the scan's own findings. */
export async function rankTaught(
  fitted: Fitted,
  ranked: Ranked,
  teaching: Teaching,
): Promise<Ranked> {
  const { scored } = ranked;
  const paced = <T>(work: Work<T>): Promise<T> => inSlices(work, teaching.signal);
  const taught = await paced(taughtCells(fitted, ranked, teaching));
  let again: ScoredTable;
  if (fitted.clean) {
    // A p-value is valid only for scores that were made as those of the calibration rows were.
    const pieces = scored.pieces.map((piece) => ({
      ...piece,
      results: { ...piece.results, wrong: [] },
    }));
    again = { ...scored, pieces, listed: taught };
  } else {
    const unraising = new Set(scored.listed);
    const { listed = [], raising = [] } = Object.groupBy(
      taught,
      (cell) => unraising.has(cell) ? "listed" : "raising",
    );
    const raised = await paced(raisedAgain(fitted, scored, raising));
    again = {
      ...scored,
      listed,
      pieces: await Array.fromAsync(flagPieces(fitted, raised, scored.rule)),
    };
  }
  return { ...await paced(ordering(fitted, again)), scored, taught };
}
