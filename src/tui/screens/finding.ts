/**
 * How a row's result is written, in the results and on the row's own screen alike.
 *
 * @module
 */
import { formatNumber } from "../../text/numbers.ts";
import { type Line, type Span, span } from "../draw/line.ts";
import { spellScore } from "../state/grid.ts";
import { isFlagged, rankOf, rowName } from "../state/review.ts";
import type { Ranked } from "../state/state.ts";
import type { Verdict } from "../verdicts/file.ts";

/** A verdict as one character. */
export function verdictMark(verdict: Verdict | undefined): Span {
  if (verdict === undefined) return span(" ");
  return verdict === "anomaly" ? span("✗", "odd", "bold") : span("✓", "fine", "bold");
}

/** A row's name, its verdict and its standing. */
export function findingTitle(state: Ranked, row: number): Line {
  const { review, judging } = state;
  const { rank, score, p } = review.ranking.at(row);
  const verdict = judging.verdicts.get(row);
  const was = review.reranked ? ` (was ${formatNumber(rank)})` : "";
  return [
    span(rowName(state, row), "bold"),
    ...verdict
      ? [span("  "), { ...verdictMark(verdict), text: `${verdictMark(verdict).text} ${verdict}` }]
      : [],
    span(isFlagged(review, row) ? "  flagged" : "", "odd"),
    span(`  rank ${formatNumber(rankOf(review, row))}${was} · score ${spellScore(score)}`, "dim"),
    span(` · p ${formatNumber(p, 2)}`, "dim"),
  ];
}
