import type { FlagRule } from "../../ensemble/flags.ts";
import type { Fitted } from "../../model/fitted.ts";
import { endToEnd, pValuesOf, type ScoredPiece } from "../results.ts";
import { UNSCORED } from "../unscored.ts";

/** Unless that would break a guarantee, a row with a problem or a suspect cell is always flagged. */
function withFlags(piece: ScoredPiece, flags: Uint8Array, rule: FlagRule): ScoredPiece {
  const { results } = piece;
  if (!rule.guaranteed) {
    for (const { row } of results.wrong) flags[row] = 1;
    results.flags.forEach((flag, row) => flags[row] |= flag);
  }
  results.scores.forEach((score, row) => flags[row] &= +(score !== UNSCORED));
  return { ...piece, results: { ...results, flags } };
}

/** Flags pieces as they come, or all at the end if the rule weighs rows against each other. */
export async function* flagPieces(
  fitted: Fitted,
  pieces: Iterable<ScoredPiece> | AsyncIterable<ScoredPiece>,
  rule: FlagRule,
): AsyncIterable<ScoredPiece> {
  if (!rule.joint) {
    for await (const piece of pieces) {
      const { results } = piece;
      yield withFlags(piece, rule.flag(results, pValuesOf(fitted, results.scores)), rule);
    }
    return;
  }
  const all = await Array.fromAsync(pieces);
  const scores = endToEnd(all, ({ scores }) => scores);
  const flags = rule.flag({ scores, raw: [] }, pValuesOf(fitted, scores));
  for (const piece of all) {
    yield withFlags(piece, flags.subarray(piece.offset, piece.offset + piece.table.numRows), rule);
  }
}
