import type { Review, RowReview } from "../../review/review.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { withinBudget } from "../budget.ts";
import { type Content, html, type Markup, sentence, value } from "../html.ts";
import { omitted } from "../page.ts";
import { wrongCell } from "./cells.ts";

/** The most corrections of one row that are listed, and the most dismissed problems. */
const SHOWN = { corrections: 5, dismissed: 100 };

/** The verdicts, corrections and notes of a review. `idOf` gives a row's ID, if rows have one. */
export function reviewSection(
  { rows, dismissed }: Review,
  idOf?: (row: number) => string | null,
): Content {
  if (rows.size + dismissed.size === 0) return false;
  // A note is a person's own words, and a verdict their decision: those come first.
  const weight = ({ note, verdict }: RowReview): number => note ? 0 : verdict ? 1 : 2;
  const ordered = [...rows].sort(([a, first], [b, second]) =>
    weight(first) - weight(second) || a - b
  );
  const lines = withinBudget("review", ordered, ([row, review]) =>
    html`
      <tr>
        <td class="narrow muted" data-name="Row">${formatNumber(row + 1)}</td>
        ${idOf && html`<td class="narrow" data-name="ID">${value(idOf(row) ?? "")}</td>`}
        <td class="narrow" data-name="Verdict">${review.verdict}</td>
        <td data-name="Corrections">${corrections(review)}</td>
        <td data-name="Note">${sentence(review.note ?? "")}</td>
      </tr>
    `);
  const summaries = [...dismissed.values()];
  return html`
    <section id="review">
      <h2>Review</h2>
      ${rows.size > 0 && html`
        <p class="muted">${tally([...rows.values()])}</p>
        <table class="stacked">
          <thead>
            <tr><th>Row</th>${idOf &&
              html`<th>ID</th>`}<th>Verdict</th><th>Corrections</th><th>Note</th></tr>
          </thead>
          <tbody>${lines}</tbody>
        </table>
      `}
      ${omitted(rows.size - lines.length, "row")}
      ${summaries.length > 0 && html`
        <p>Dismissed as no problem:</p>
        <ul>${summaries.slice(0, SHOWN.dismissed).map((summary) =>
          html`<li>${sentence(summary)}</li>`
        )}</ul>
      `}
      ${omitted(summaries.length - SHOWN.dismissed, "dismissed problem")}
    </section>
  `;
}

function corrections({ corrections }: RowReview): Markup[] {
  const lines = [...corrections].slice(0, SHOWN.corrections)
    .map(([column, { from, to }]) =>
      html`<div>${value(column)}: ${wrongCell(from, { suggestion: to, guess: null })}</div>`
    );
  const more = corrections.size - lines.length;
  return more > 0 ? [...lines, html`<div class="muted">and ${more} more</div>`] : lines;
}

function tally(rows: readonly RowReview[]): string {
  const judged = (verdict: RowReview["verdict"]): number =>
    rows.filter((row) => row.verdict === verdict).length;
  const parts = [
    [judged("anomaly"), "row judged anomalous", "rows judged anomalous"],
    [judged("normal"), "row judged normal", "rows judged normal"],
    [judged("unsure"), "row marked unsure", "rows marked unsure"],
    [
      rows.reduce((cells, row) => cells + row.corrections.size, 0),
      "cell corrected",
      "cells corrected",
    ],
    [rows.filter(({ note }) => note).length, "note", "notes"],
  ] as const;
  const present = parts.filter(([count]) => count > 0);
  return `${present.map(([count, one, many]) => counted(count, one, many)).join(", ")}.`;
}
