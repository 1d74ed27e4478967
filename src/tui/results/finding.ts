/**
 * How a row's result is written, on every screen of the results alike.
 *
 * @module
 */
import { UNSCORED } from "../../pipeline/unscored.ts";
import type { ProblemCell } from "../../rules/problem.ts";
import { formatConfidence, formatNumber } from "../../text/numbers.ts";
import type { Ranked } from "../core/state.ts";
import { hasSuggestion, likelyValue, quoted } from "../decisions/decide.ts";
import { type Line, paragraph, type Span, span } from "../draw/line.ts";
import { isDismissedRow, isOpenRow, problemCellsAt, reasonOf } from "./causes.ts";
import { isFlagged, rankOf, reviewAt, rowName } from "./results.ts";

const VERDICT_MARKS = {
  anomaly: span("✗", "odd", "bold"),
  normal: span("✓", "fine", "bold"),
  unsure: span("?", "accent", "bold"),
};
const CORRECTED_MARK = span("✎", "corrected");

/** A score as the results write it. */
export function formatScore(score: number): string {
  if (score === UNSCORED) return "–";
  return Math.abs(score) < 1e5 ? score.toFixed(1) : score.toExponential(0);
}

/** Two characters: what was decided of a row, and whether it has changed, has a note or is new. */
export function rowMarks(state: Ranked, row: number): Span[] {
  const { verdict, note, corrections, changed } = reviewAt(state, row);
  // A row is not marked as corrected while it has another cell to decide on.
  const isCorrected = corrections.size > 0 && (changed.length > 0 || !isOpenRow(state, row));
  const isNew = state.results.news?.rows.has(row);
  const second = changed.length > 0 ? "~" : note !== undefined ? "#" : isNew ? "+" : "";
  return [
    isCorrected ? CORRECTED_MARK : verdict ? VERDICT_MARKS[verdict] : span(" "),
    second === "" ? span(" ") : span(second, "accent", "bold"),
  ];
}

function howSure({ confidence }: ProblemCell): string {
  return `${formatConfidence(confidence)} sure`;
}

/** A row's name, its verdict, the confidence in its reason if that is a problem, and its rank. */
export function findingTitle(state: Ranked, row: number): Line {
  const { results } = state;
  const [{ rank, score, p }, { verdict }] = [results.ranking.at(row), reviewAt(state, row)];
  const mark = verdict && VERDICT_MARKS[verdict];
  const was = results.reranked ? ` (was ${formatNumber(rank)})` : "";
  const reason = reasonOf(state, row);
  const wrong = problemCellsAt(state, row).find((cell) => reason.startsWith(cell.reason));
  return [
    span(rowName(state, row), "bold"),
    ...mark ? [{ ...mark, text: `  ${mark.text} ${verdict}` }] : [],
    isDismissedRow(state, row)
      ? span("  dismissed", "dim")
      : span(isFlagged(results, row) ? "  flagged" : "", "odd"),
    span(wrong ? `  ${howSure(wrong)}` : ""),
    span(results.news?.rows.has(row) ? "  new" : "", "accent"),
    span(`  rank ${formatNumber(rankOf(results, row))}${was} · score ${formatScore(score)}`, "dim"),
    span(` · p ${formatNumber(p, 2)}`, "dim"),
  ];
}

/** One line of a row's corrections, open suggestions and guesses, changes and note, if it has any. */
export function decisionLines(state: Ranked, row: number): Line[] {
  const { note, corrections, changed } = reviewAt(state, row);
  const open = problemCellsAt(state, row)
    .filter((cell) => likelyValue(cell) !== null && !corrections.has(cell.column!))
    .filter(({ problem }) => problem === (state.results.cause?.number ?? problem));
  const parts: Line[] = [
    ...changed.length > 0 ? [[span(`~ changed since judged: ${changed.join(", ")}`, "odd")]] : [],
    ...Array.from(corrections, ([column, { from, to }]) => [
      span(`✎ ${column}: ${quoted(from)} → ${quoted(to)}`, "corrected"),
    ]),
    ...open.map((cell) => [
      span(hasSuggestion(cell) ? "y" : "Y", "bold", "accent"),
      span(` ${cell.column} → `),
      span(likelyValue(cell)!, hasSuggestion(cell) ? "fine" : "accent"),
    ]),
    ...note === undefined ? [] : [[span("# ", "bold", "accent"), span(note)]],
  ];
  return parts.length === 0 ? [] : [parts.flatMap((part) => [...part, span("   ")])];
}

/** In at most `height` lines: a row's reason, what is decided or suggested, and other problems. */
export function findingLines(state: Ranked, row: number, width: number, height: number): Line[] {
  const [reason, decisions] = [reasonOf(state, row), decisionLines(state, row)];
  const others = problemCellsAt(state, row).filter((cell) =>
    !reason.startsWith(cell.reason) && !reviewAt(state, row).corrections.has(cell.column!)
  );
  const lines = paragraph(reason, width, Math.max(1, height - decisions.length));
  const also = others.flatMap((cell) =>
    paragraph(`Also, ${howSure(cell)}: ${cell.reason}`, width, 2, "dim")
  );
  return [...lines, ...decisions, ...also].slice(0, height);
}
