/**
 * How a row's result is written, on every screen of the results alike.
 *
 * @module
 */
import { UNSCORED } from "../../pipeline/unscored.ts";
import { correctionOf } from "../../review/review.ts";
import type { ProblemCell } from "../../rules/problem.ts";
import { formatConfidence, formatNumber } from "../../text/numbers.ts";
import { widthOf } from "../../text/terminal.ts";
import type { Ranked } from "../core/state.ts";
import { hasSuggestion, likelyValue } from "../decisions/decide.ts";
import { besideOther, changeLine } from "../draw/difference.ts";
import { type Line, type Span, span } from "../draw/line.ts";
import { sentenceLines } from "../draw/sentence.ts";
import { isDismissedRow, isOpenRow, problemCellsAt, reasonOf } from "./causes.ts";
import { correctionsAt, isFlagged, rankOf, reviewAt, rowName } from "./results.ts";

const VERDICT_MARKS = {
  anomaly: span("✗", "odd", "bold"),
  normal: span("✓", "fine", "bold"),
  unsure: span("?", "accent", "bold"),
};
const CORRECTED_MARK = span("✎", "corrected");
/** The least room for one correction or suggestion. Those beyond the line are left out. */
const LEAST_PART = 36;

/** A score as the results write it. */
export function formatScore(score: number): string {
  if (score === UNSCORED) return "–";
  return Math.abs(score) < 1e5 ? score.toFixed(1) : score.toExponential(0);
}

/** Two characters: what was decided of a row, and whether it has changed, has a note or is new. */
export function rowMarks(state: Ranked, row: number): Span[] {
  const { verdict, note, corrections, changed } = reviewAt(state, row);
  // A row is not marked as corrected while it has another cell to decide on.
  const isCorrected = correctionsAt(state, row).size > 0;
  const isDone = (isCorrected || corrections.size > 0) &&
    (changed.length > 0 || !isOpenRow(state, row));
  const mark = verdict ? VERDICT_MARKS[verdict] : isDone ? VERDICT_MARKS.normal : span(" ");
  const isNew = state.results.news?.rows.has(row);
  const second = changed.length > 0 ? "~" : note !== undefined ? "#" : isNew ? "+" : "";
  return [
    isDone && isCorrected ? CORRECTED_MARK : mark,
    second === "" ? span(" ") : span(second, "accent", "bold"),
  ];
}

function howSure({ confidence }: Pick<ProblemCell, "confidence">): string {
  return `${formatConfidence(confidence)} sure`;
}

/** A row's name, its verdict, the confidence in its reason if that is a problem, and its rank. */
export function findingTitle(state: Ranked, row: number): Line {
  const { results } = state;
  const [{ rank, score, p }, { verdict }] = [results.ranking.at(row), reviewAt(state, row)];
  const mark = verdict && VERDICT_MARKS[verdict];
  const was = results.reranked ? ` (was ${formatNumber(rank)})` : "";
  const reason = reasonOf(state, row);
  const wrong = results.cause?.questions?.get(row) ??
    problemCellsAt(state, row).find((cell) => reason.startsWith(cell.reason));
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
export function decisionLines(state: Ranked, row: number, width: number): Line[] {
  const [{ note, changed }, corrections] = [reviewAt(state, row), correctionsAt(state, row)];
  const open = problemCellsAt(state, row)
    .filter((cell) => likelyValue(cell) !== null && !correctionOf(state.decisions.review, cell))
    .filter(({ problem }) => problem === (state.results.cause?.number ?? problem));
  const each = Math.max(LEAST_PART, Math.floor(width / (corrections.size + open.length || 1)) - 3);
  const roomBeside = (label: string): number => Math.max(each >> 1, each - widthOf(label));
  const parts: Line[] = [
    ...changed.length > 0 ? [[span(`~ changed since judged: ${changed.join(", ")}`, "odd")]] : [],
    ...Array.from(corrections, ([column, { from, to }]) => [
      span(`✎ ${column}: `, "corrected"),
      ...changeLine(from, to, roomBeside(`✎ ${column}: `), ["corrected", "corrected"]),
    ]),
    ...open.map((cell) => {
      const [key, mark, tone] = hasSuggestion(cell)
        ? ["y", "", "fine"] as const
        : ["Y", "guess: ", "accent"] as const;
      return [
        span(key, "bold", "accent"),
        span(` ${cell.column} → `),
        span(mark, tone),
        ...besideOther(
          cell.suggestion ?? cell.guess!,
          cell.value,
          roomBeside(`y ${cell.column} → ${mark}`),
          tone,
        ),
      ];
    }),
    ...note === undefined ? [] : [[span("# ", "bold", "accent"), span(note)]],
  ];
  return parts.length === 0 ? [] : [parts.flatMap((part) => [...part, span("   ")])];
}

/** In at most `height` lines: a row's reason, what is decided or suggested, and other problems. */
export function findingLines(state: Ranked, row: number, width: number, height: number): Line[] {
  const [reason, decisions] = [reasonOf(state, row), decisionLines(state, row, width)];
  const others = problemCellsAt(state, row).filter((cell) =>
    !reason.startsWith(cell.reason) && !correctionOf(state.decisions.review, cell)
  );
  const lines = [
    ...sentenceLines(reason, width, Math.max(1, height - decisions.length)),
    ...decisions,
  ];
  for (const cell of others) {
    if (lines.length >= height) break;
    lines.push(
      ...sentenceLines(
        `Also, ${howSure(cell)}: ${cell.reason}`,
        width,
        Math.min(2, height - lines.length),
        "dim",
      ),
    );
  }
  return lines.slice(0, height);
}
