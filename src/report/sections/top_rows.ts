import type { Review } from "../../review/review.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import { widthOf } from "../../text/terminal.ts";
import { withinBudget } from "../budget.ts";
import { figure } from "../charts/draw.ts";
import { rowChart } from "../charts/for_row.ts";
import type { Sample } from "../charts/sample.ts";
import type { Findings, TopRow } from "../findings.ts";
import { type Content, html, type Markup, sentence, value, visible } from "../html.ts";
import { aligner } from "./cells.ts";

/** The characters that fit across a page, and those that the margins of a column take. */
const TABLE = { width: 116, margin: 2, longestCell: 22 };
/** The most rows that get a chart. */
const CHARTS = 6;

/** The oddest rows with their suspect cells marked, and charts for those that break no rule. */
export function topRowsSection(findings: Findings, sample: Sample, review: Review): Content {
  const { top, columns, rule, progress } = findings;
  const flagged = progress?.openRows ?? findings.flagged;
  if (top.length === 0) return false;
  const [names, align] = [shownColumns(findings), aligner(findings)];
  const rows = withinBudget("rows", top, (row, place) =>
    html`
      <tbody>
        <tr>
          <td class="narrow muted" data-name="Rank">${place + 1}</td>
          <td class="narrow muted" data-name="Row">${formatNumber(row.row + 1)}</td>
          ${names.map((name) => cell(row, name, align(name)))}
        </tr>
        <tr class="why">
          <td></td>
          <td colspan="${names.length + 1}">${why(row, names, review)}</td>
        </tr>
      </tbody>
    `);
  const some = names.length < columns.length &&
    `${names.length} of ${counted(columns.length, "column")} are shown.`;
  return html`
    <section id="rows">
      <h2>The oddest rows${progress && " that are left"}</h2>
      <p class="muted">
        ${flagged === 0
          ? "None of these stands out"
          : `${counted(flagged, "row stands", "rows stand")} out`}${rule && ` (${rule})`}.
        A <mark class="wrong">wrong</mark> cell is part of a problem. A <mark>suspect</mark> cell is
        the most unusual of its row, and may be right. ${some}
      </p>
      <div class="scroll">
        <table class="rows wide">
          <thead>
            <tr>
              <th>Rank</th><th>Row</th>
              ${names.map((name) => html`<th class="${align(name)}">${value(name)}</th>`)}
            </tr>
          </thead>
          ${rows}
        </table>
      </div>
      ${charts(findings, sample)}
    </section>
  `;
}

/** The columns that fit, in the table's order: the ID, those with marked cells, and then others. */
function shownColumns({ top, columns, model }: Findings): string[] {
  const all = columns.map(({ name }) => name);
  const marked = top.flatMap(({ column, wrong }) => [column, ...wrong.map((cell) => cell.column)]);
  const filled = all.filter((name) => top.some(({ cells }) => cells.get(name)));
  const shown = new Set<string | null>();
  let used = 0;
  for (const name of new Set([model.id, ...marked, ...filled])) {
    if (name === null || !all.includes(name)) continue;
    const widths = [name, ...top.map(({ cells }) => cells.get(name) ?? "")].map((text) =>
      widthOf(visible(text))
    );
    const width = Math.min(TABLE.longestCell, Math.max(...widths)) + TABLE.margin;
    if (used + width > TABLE.width) continue;
    used += width;
    shown.add(name);
  }
  return all.filter((name) => shown.has(name));
}

function marked({ cells, column, wrong }: TopRow, name: string): Content {
  const text = cells.get(name) ?? "";
  if (wrong.some((cell) => cell.column === name)) {
    return html`<mark class="wrong">${value(text)}</mark>`;
  }
  return name === column && wrong.length === 0
    ? html`<mark>${value(text)}</mark>`
    : text !== "" && value(text);
}

function cell(row: TopRow, name: string, align: string): Markup {
  const short = (row.cells.get(name) ?? "").length <= TABLE.longestCell;
  return html`<td class="${align || (short ? "short" : "")}" data-name="${visible(name)}">${
    marked(row, name)
  }</td>`;
}

/** The reason, after the blamed cell if its column is not shown, and then the verdict. */
function why(row: TopRow, shown: readonly string[], review: Review): Markup {
  const { column, reason, flag } = row;
  const hidden = row.cells.has(column) && !shown.includes(column);
  const tags = [flag ? undefined : "not flagged", review.rows.get(row.row)?.verdict];
  return html`${
    hidden && html`
      ${value(column)}: ${marked(row, column)} ·
    `
  }${sentence(reason)}${tags.map((tag) => tag && html`${" "}<span class="tag">${tag}</span>`)}`;
}

function charts({ unexplained, flagged, model }: Findings, sample: Sample): Content {
  const rows = flagged > 0
    ? unexplained.filter(({ flag }) => flag)
    : unexplained.slice(0, CHARTS / 2);
  const cards = rows.flatMap((row) => {
    const chart = rowChart(row, row.column, sample);
    return chart ? [{ row, chart }] : [];
  }).slice(0, CHARTS).map(({ row, chart }) => {
    const id = row.cells.get(model.id ?? "");
    return html`
      <article>
        <h3>Row ${formatNumber(row.row + 1)} ${id &&
          html`<span class="tag">${value(id)}</span>`}</h3>
        <p>${sentence(row.reason)}</p>
        ${figure(chart)}
      </article>
    `;
  });
  return cards.length > 0 && html`
    <h2>Unusual rows that break no rule</h2>
    <p class="muted">These are the oddest rows that are in no problem. Rare is not always wrong.</p>
    <div class="cards">${cards}</div>
  `;
}
