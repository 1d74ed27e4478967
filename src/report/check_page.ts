import type { CheckFinding, CheckReport } from "../check/report.ts";
import { listed } from "../text/list.ts";
import { formatPercent } from "../text/numbers.ts";
import { checkSentence, verdictOf } from "./check_wording.ts";
import { html, type Markup, sentence, value } from "./html.ts";
import type { ReportOptions } from "./options.ts";
import { countFigure, fileName, noteList, omitted, page } from "./page.ts";

/** The most findings that are listed. */
const FINDINGS = 300;

/** The report on the check of a batch. */
export function checkPage(report: CheckReport, options: ReportOptions): string {
  const { findings, checked, unjudged, rows, history } = report;
  const paths = [options.source ?? []].flat();
  const failures = findings.filter(({ severity }) => severity === "fail").length;
  return page({
    kind: "Check report",
    title: `${paths.length > 0 ? fileName(paths[0]) : "The batch"} ${verdictOf(report)}`,
    lead: checkSentence(report),
    figures: [
      countFigure(failures, "failure", "failures"),
      countFigure(findings.length - failures, "warning", "warnings"),
      countFigure(rows, "row", "rows"),
      ...history ? [countFigure(history.batches, "earlier batch", "earlier batches")] : [],
    ],
  }, [
    findings.length > 0 && html`
      <section id="findings">
        <h2>What was found</h2>
        <table class="stacked">
          <thead><tr><th>Severity</th><th>Kind</th><th>Column</th><th>Finding</th></tr></thead>
          <tbody>${findings.slice(0, FINDINGS).map(line)}</tbody>
        </table>
        ${omitted(findings.length - FINDINGS, "finding")}
      </section>
    `,
    html`
      <section id="checked">
        <h2>What was checked</h2>
        <p>${listed(checked)}.</p>
        ${history && html`<p class="muted">The usual ranges are set so that an ordinary batch fails
          about ${formatPercent(history.alpha)} of the time at most.</p>`}
        ${unjudged.length > 0 && html`
          <h3>Not judged</h3>
          <ul>${unjudged.map((text) => html`<li>${sentence(text)}</li>`)}</ul>
        `}
        ${noteList(options.notes ?? [], paths)}
      </section>
    `,
  ]);
}

function line({ severity, kind, column, message }: CheckFinding): Markup {
  return html`
    <tr>
      <td data-name="Severity">${severity === "fail"
        ? html`<mark class="wrong">fail</mark>`
        : "warn"}</td>
      <td data-name="Kind">${kind}</td>
      <td data-name="Column">${column !== null && value(column)}</td>
      <td>${sentence(message)}</td>
    </tr>
  `;
}
