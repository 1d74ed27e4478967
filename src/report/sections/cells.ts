import {
  type CellCorrection,
  correctionOf,
  isChange,
  outcomeOf,
  type Review,
} from "../../review/review.ts";
import type { ProblemCell } from "../../rules/problem.ts";
import type { Findings } from "../findings.ts";
import { html, type Markup, value } from "../html.ts";

/** A cell that is wrong, and what it should hold if that is known or guessed. */
export function wrongCell(
  text: string,
  { suggestion, guess }: Pick<ProblemCell, "suggestion" | "guess">,
): Markup {
  const guessed = guess !== null &&
    html`${" "}<span class="guess">guess:&nbsp;${value(guess)}</span>`;
  const arrow = suggestion !== null && html`${" "}→&nbsp;<ins>${value(suggestion)}</ins>`;
  return html`<mark class="wrong">${value(text)}</mark>${arrow}${guessed}`;
}

const tag = (text: string): Markup => html`${" "}<span class="tag">${text}</span>`;

/** A cell and what a review makes of it. A guess that was taken is still named as one. */
export function correctedCell(correction: CellCorrection): Markup {
  const { from, to, kind } = correction;
  if (!isChange(correction)) return html`${value(from)}${tag("right")}`;
  return html`${wrongCell(from, { suggestion: to, guess: null })}${
    kind === "guess" && tag("a guess")
  }`;
}

/** A problem's cell, as a review leaves it. */
export function reviewedCell(text: string, cell: ProblemCell, review: Review): Markup {
  switch (outcomeOf(review, cell)) {
    case "corrected":
      return html`${correctedCell(correctionOf(review, cell)!)}${tag("corrected")}`;
    case "right":
      return correctedCell({ from: text, to: text });
    case "rejected":
      return html`${wrongCell(text, { suggestion: null, guess: null })}${tag("row dropped")}`;
    default:
      return wrongCell(text, cell);
  }
}

/** Gives the class that aligns a column's cells: numbers to the right. */
export function aligner({ columns }: Findings): (name: string) => string {
  const numbers = new Set(columns.filter(({ role }) => role === "number").map(({ name }) => name));
  return (name) => numbers.has(name) ? "number" : "";
}
