import { isChange, isEmpty, type Review, type RowReview, valueEdits } from "../../review/review.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { withinBudget } from "../budget.ts";
import { type Content, html, type Markup, sentence, value } from "../html.ts";
import { omitted } from "../page.ts";
import { correctedCell } from "./cells.ts";

/** The most corrections of one row that are listed, and the most values and dismissed problems. */
const SHOWN = { corrections: 5, values: 100, dismissed: 100 };

/** The verdicts, corrections and notes of a review. `idOf` gives a row's ID, if rows have one. */
export function reviewSection(
  review: Review,
  idOf?: (row: number) => string | null,
): Content {
  if (isEmpty(review)) return false;
  const { rows, dismissed } = review;
  const isGuessed = ({ corrections }: RowReview): boolean =>
    corrections.values().some(({ kind }) => kind === "guess");
  // A row whose corrections only repeat those of its values is covered by the list of values.
  const saysMore = (said: RowReview): boolean =>
    Boolean(said.note ?? said.verdict) || isGuessed(said) ||
    said.corrections.entries().some(([column, { from, to }]) =>
      review.values?.get(column)?.get(from) !== to
    );
  // A note is a person's own words, a verdict their decision, and a guess may be wrong: those come first.
  const weight = (said: RowReview): number =>
    said.note ? 0 : said.verdict ? 1 : isGuessed(said) ? 2 : 3;
  const ordered = [...rows].filter(([, said]) => saysMore(said)).sort(([a, first], [b, second]) =>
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
      ${valueTable(review)}
      ${ordered.length > 0 && html`
        <p class="muted">${tally(ordered.map(([, said]) => said))}</p>
        <table class="stacked">
          <thead>
            <tr><th>Row</th>${idOf &&
              html`<th>ID</th>`}<th>Verdict</th><th>Corrections</th><th>Note</th></tr>
          </thead>
          <tbody>${lines}</tbody>
        </table>
      `}
      ${omitted(ordered.length - lines.length, "row")}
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

/** The values that are merged or accepted, in every row. */
function valueTable({ values }: Review): Content {
  const all = valueEdits(values);
  return all.length > 0 && html`
    <p class="muted">${counted(
      all.length,
      "value",
    )} decided for every row, and for later exports.</p>
    <table class="stacked">
      <thead>
        <tr>
          <th>Column</th>
          <th>Value</th>
        </tr>
      </thead>
      <tbody>${all.slice(0, SHOWN.values).map(({ column, from, value: to }) =>
        html`
          <tr>
            <td class="narrow" data-name="Column">${value(column)}</td>
            <td data-name="Value">${correctedCell({ from, to: to! })}</td>
          </tr>
        `
      )}</tbody>
    </table>
    ${omitted(all.length - SHOWN.values, "value")}
  `;
}

function corrections({ corrections }: RowReview): Markup[] {
  const lines = [...corrections].slice(0, SHOWN.corrections)
    .map(([column, correction]) => html`<div>${value(column)}: ${correctedCell(correction)}</div>`);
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
      rows.reduce((cells, row) => cells + [...row.corrections.values()].filter(isChange).length, 0),
      "cell corrected",
      "cells corrected",
    ],
    [
      rows.flatMap((row) => [...row.corrections.values()]).filter((one) => !isChange(one)).length,
      "cell kept",
      "cells kept",
    ],
    [rows.filter(({ note }) => note).length, "note", "notes"],
  ] as const;
  const present = parts.filter(([count]) => count > 0);
  return `${present.map(([count, one, many]) => counted(count, one, many)).join(", ")}.`;
}
