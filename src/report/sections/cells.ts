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

/** Gives the class that aligns a column's cells: numbers to the right. */
export function aligner({ columns }: Findings): (name: string) => string {
  const numbers = new Set(columns.filter(({ role }) => role === "number").map(({ name }) => name));
  return (name) => numbers.has(name) ? "number" : "";
}
