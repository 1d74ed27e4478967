import type { Reading } from "../../io/reading.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { nameFinder } from "../excerpts.ts";
import type { Findings } from "../findings.ts";
import { type Content, html, type Markup, sentence, value } from "../html.ts";
import { omitted } from "../page.ts";

/** The most columns that are listed. */
const COLUMNS = 120;

const FORMAT_NAMES: Readonly<Record<Reading["format"], string>> = {
  csv: "CSV",
  parquet: "Parquet",
  json: "JSON",
  arrow: "Arrow",
  workbook: "a workbook",
  sqlite: "SQLite",
  duckdb: "DuckDB",
  postgres: "PostgreSQL",
  memory: "a table in memory",
};

/** How the table was read, what was learnt from, and what became of each column. */
export function readingSection(
  findings: Findings,
  reference: string | undefined,
  notes: Content,
): Markup {
  const { model, columns, rows, wrongCells } = findings;
  const nameOf = nameFinder(columns.map(({ name }) => name));
  const uses = new Map(model.columns.map((use) => [nameOf(use.name), use]));
  const wrong = (name: string): number => wrongCells.get(name) ?? 0;
  const shown = new Set(
    columns.toSorted((a, b) => wrong(b.name) - wrong(a.name)).slice(0, COLUMNS),
  );
  const lines = columns.filter((column) => shown.has(column)).map(({ name, role }) => {
    const { used = false, reason = "not in the model" } = uses.get(name) ?? {};
    return html`
      <tr>
        <td>${value(name)}</td>
        <td>${role}${!used && html`<span class="muted">, not scored</span>`}</td>
        <td class="muted optional">${sentence(reason)}</td>
        <td class="number">${wrong(name) > 0 ? formatNumber(wrong(name)) : "–"}</td>
      </tr>
    `;
  });
  const learnt = counted(model.rows, model.clean ? "clean row" : "row");
  return html`
    <section id="reading">
      <h2>What was read</h2>
      <dl class="facts">
        <dt>Table</dt>
        <dd>${counted(rows, "row")} and ${counted(
          columns.length,
          "column",
        )}. Rows are numbered from 1, without the header.</dd>
        <dt>Read as</dt>
        <dd>${sentence(formatOf(findings.reading))}</dd>
        <dt>Learnt from</dt>
        <dd>${learnt}${reference && ` (${sentence(reference)})`}</dd>
        <dt>Methods</dt>
        <dd>${model.members.map(({ method }) => method).join(", ") || "Rules alone"}</dd>
      </dl>
      ${notes}
      <table>
        <thead>
          <tr><th>Column</th><th>Role</th><th class="optional">Why</th><th class="number">Wrong cells</th></tr>
        </thead>
        <tbody>${lines}</tbody>
      </table>
      ${omitted(columns.length - shown.size, "column")}
    </section>
  `;
}

function formatOf(
  { format, compression, encoding, delimiter, header, sheet, table }: Reading,
): string {
  return [
    FORMAT_NAMES[format],
    compression,
    sheet && `sheet "${sheet}"`,
    table && `table "${table}"`,
    encoding?.toUpperCase(),
    delimiter && `separated by ${delimiter === "\t" ? "tabs" : `"${delimiter}"`}`,
    header === false ? "no header" : header && `header on line ${header}`,
  ].filter(Boolean).join(", ");
}
