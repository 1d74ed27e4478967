import type { ColumnDrift, DriftReport } from "../drift/report.ts";
import { densitySentence, formatP } from "./drift_wording.ts";
import { formatPercent } from "../text/numbers.ts";
import { figure } from "./charts/draw.ts";
import { html, type Markup, sentence, value } from "./html.ts";
import { type ReportOptions, topOf } from "./options.ts";
import { countFigure, fileName, noteList, omitted, page } from "./page.ts";

/** The most columns that are listed. */
const COLUMNS = 300;

const CHANGES: Readonly<Record<ColumnDrift["change"], string>> = {
  numbers: "values",
  levels: "shares",
  missing: "gaps",
  correlation: "correlation",
  schema: "schema",
};

/** The report on a table's drift from its reference. */
export function driftPage(report: DriftReport, options: ReportOptions): string {
  const { drifted, p, alpha, rows, columns, added } = report;
  const paths = [[options.source ?? []].flat()[0], options.reference];
  const [table = "The table", reference = "its reference"] = paths.map((path) =>
    path && fileName(path)
  );
  const changed = columns.filter((column) => column.drifted);
  const shown = changed.slice(0, topOf(options));
  // Cards with a chart are much taller, so they have rows of their own.
  const cards = [...Map.groupBy(shown, ({ histogram }) => histogram.length > 0).values()]
    .map((group) => html`<div class="cards">${group.map(card)}</div>`);
  return page({
    kind: "Drift report",
    title: drifted ? `${table} has drifted` : `No drift found in ${table.replace(/^The /, "the ")}`,
    lead: `It ${drifted ? "differs from" : "looks like"} ${reference} (${formatP(p)}). ${
      densitySentence(report)
    }`,
    figures: [
      countFigure(changed.length, "column changed", "columns changed"),
      countFigure(columns.length, "column compared", "columns compared"),
      countFigure(rows.after, "row compared", "rows compared"),
      countFigure(rows.before, "reference row", "reference rows"),
    ],
  }, [
    cards.length > 0 && html`
      <section id="changed">
        <h2>What changed</h2>
        ${cards}
        ${omitted(changed.length - shown.length, "changed column")}
      </section>
    `,
    html`
      <section id="columns">
        <h2>What was compared</h2>
        <p class="muted">
          The p-values are corrected for the number of tests, so that an unchanged table is called
          drifted at most ${formatPercent(alpha)} of the time.
        </p>
        <table class="stacked">
          <thead><tr><th>Column</th><th>Changed</th><th>Evidence</th><th>Largest difference</th></tr></thead>
          <tbody>${columns.slice(0, COLUMNS).map(line)}</tbody>
        </table>
        ${omitted(columns.length - COLUMNS, "column")}
        ${added.length > 0 && html`<p>New, and not compared: ${sentence(added.join(", "))}.</p>`}
        ${noteList(options.notes ?? [], paths.filter((path) => path !== undefined))}
      </section>
    `,
  ]);
}

function card({ name, p, change, summary, histogram }: ColumnDrift): Markup {
  const caption = "The share of rows: grey in the reference, blue in the new table.";
  return html`
    <article>
      <h3>${value(name)} <span class="tag">${CHANGES[change]}</span></h3>
      <p>${sentence(summary)} ${change !== "schema" &&
        html`<span class="muted narrow">(${formatP(p)})</span>`}</p>
      ${histogram.length > 0 &&
        figure({ kind: "comparison", ranges: change === "numbers", bins: histogram, caption })}
    </article>
  `;
}

function line({ name, p, drifted, change, summary }: ColumnDrift): Markup {
  return html`
    <tr>
      <td data-name="Column">${value(name)}</td>
      <td data-name="Changed">${drifted ? html`<mark class="wrong">yes</mark>` : "no"}</td>
      <td class="narrow" data-name="Evidence">${change !== "schema" && formatP(p)}</td>
      <td class="${drifted ? "" : "muted"}">${sentence(summary)}</td>
    </tr>
  `;
}
