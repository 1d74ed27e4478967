/**
 * Ranking again after a review: the cells are weighed anew, and the last steps of scoring are repeated.
 * No detector runs.
 *
 * @module
 */
import type { Fitted } from "../model/fitted.ts";
import type { Review } from "../review/review.ts";
import { JudgedTable } from "../review/teach/judged_table.ts";
import { type Decided, taughtCells } from "../review/teach/teach.ts";
import { withFurther, type WrongCell } from "../rules/problems.ts";
import { inSlices, type Work } from "../work.ts";
import { ordering, type Ranked, type ScoredTable } from "./rank.ts";
import { type ScoredPiece, wrongCellsOf } from "./results.ts";
import { flagPieces } from "./score/flag.ts";
import { raisingRows } from "./score/raise.ts";

const JUDGED = new WeakMap<ScoredTable, JudgedTable>();

/** The judge's cells in a scored table. They are indexed once. */
export function* judgedCells({ rules }: Fitted, scored: ScoredTable): Work<JudgedTable> {
  if (JUDGED.has(scored)) return JUDGED.get(scored)!;
  const { table, pieces, listed } = scored;
  const wrong = withFurther(pieces.flatMap(wrongCellsOf), listed);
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

/** Ranks a scored table in the light of a review. Each review starts from the scan's own findings. */
export async function rankTaught(
  fitted: Fitted,
  scored: ScoredTable,
  { review, decided, signal }: { review: Review; decided: Decided; signal?: AbortSignal },
): Promise<Ranked> {
  const paced = <T>(work: Work<T>): Promise<T> => inSlices(work, signal);
  const wrong = await paced(taughtCells(await paced(judgedCells(fitted, scored)), review, decided));
  let taught: ScoredTable;
  if (fitted.clean) {
    // A p-value is valid only for scores that were made as those of the calibration rows were.
    const pieces = scored.pieces.map((piece) => ({
      ...piece,
      results: { ...piece.results, wrong: [] },
    }));
    taught = { ...scored, pieces, listed: wrong };
  } else {
    const unraising = new Set(scored.listed);
    const raised = await paced(
      raisedAgain(fitted, scored, wrong.filter((cell) => !unraising.has(cell))),
    );
    const pieces = await Array.fromAsync(flagPieces(fitted, raised, scored.rule));
    taught = { ...scored, pieces, listed: wrong.filter((cell) => unraising.has(cell)) };
  }
  return { ...await paced(ordering(fitted, taught)), scored };
}
