import { outcomeOf, type Review } from "../../review/review.ts";
import type { ProblemKind } from "../../rules/problem.ts";
import { formatConfidence, formatNumber } from "../../text/numbers.ts";
import { withinBudget } from "../budget.ts";
import { figure } from "../charts/draw.ts";
import { problemChart } from "../charts/for_problem.ts";
import type { Sample } from "../charts/sample.ts";
import type { Example, Findings, ProblemSummary } from "../findings.ts";
import { type Content, html, type Markup, sentence, value, visible } from "../html.ts";
import { omitted } from "../page.ts";
import { reviewedCell } from "./cells.ts";

/** The most problems that get a chart. */
const CHARTS = 40;
const EXAMPLE = { rows: 5, columns: 6 };
/** The kinds whose examples need their reasons: the cells alone do not show what is wrong. */
const EXPLAINED: readonly ProblemKind[] = ["range", "context", "duplicate", "sequence"];

/** The list of problems, and then each with its evidence, examples and chart. */
export function problemsSection(findings: Findings, sample: Sample, review: Review): Content {
  const { problems, progress } = findings;
  if (problems.length === 0) return false;
  const most = problems.reduce((most, { cells }) => Math.max(most, cells), 0);
  const cards = withinBudget(
    "problems",
    problems,
    (problem, i) => details(problem, i + 1, findings, sample, review),
  );
  const lines = withinBudget(
    "problemList",
    problems,
    (problem, i) => {
      const { key, summary, kind, cells, confidence } = problem;
      const outcomes = progress?.problems.get(key);
      const { suggested, guessed } = outcomes ?? problem;
      return html`
        <tr>
          <td class="narrow muted">${i + 1}</td>
          <td>${i < cards.length
            ? html`<a href="#problem-${i + 1}">${sentence(summary)}</a>`
            : sentence(summary)}</td>
          <td class="narrow optional"><span class="tag">${kind}</span></td>
          <td class="narrow number">${formatNumber(cells)}</td>
          <td class="meter"><span style="width:${(100 * cells / most).toFixed(1)}%"></span></td>
          <td class="narrow number">${formatConfidence(confidence)}</td>
          ${outcomes && [countCell(outcomes.corrected), countCell(outcomes.left)]}
          ${countCell(suggested, outcomes ? "optional" : "")}
          ${countCell(guessed, "optional")}
        </tr>
      `;
    },
  );
  return html`
    <section id="problems">
      <h2>Problems</h2>
      <p class="muted">
        Each is a set of cells with one cause. The most important comes first. “Sure” is the mean
        chance that its cells are wrong. A guess is a likely value that is not sure enough to be a fix.
        ${progress && "Fixes and guesses are counted among the cells that are left."}
      </p>
      <table>
        <thead>
          <tr>
            <th colspan="2">What is wrong</th>
            <th class="optional">Kind</th>
            <th class="number">Cells</th>
            <th class="meter"></th>
            <th class="number">Sure</th>
            ${progress && html`
              <th class="number">Corrected</th>
              <th class="number">Left</th>
            `}
            <th class="number ${progress && "optional"}">With a fix</th>
            <th class="number optional">With a guess</th>
          </tr>
        </thead>
        <tbody>${lines}</tbody>
      </table>
      ${omitted(problems.length - lines.length, "problem")}
      ${cards}
    </section>
  `;
}

function countCell(count: number, classes = ""): Markup {
  return html`<td class="narrow number ${classes}">${count > 0 ? formatNumber(count) : "–"}</td>`;
}

function details(
  problem: ProblemSummary,
  number: number,
  findings: Findings,
  sample: Sample,
  review: Review,
): Markup {
  const { summary, kind, evidence, consequence, confidence, cells, examples } = problem;
  const left = findings.progress?.problems.get(problem.key)?.left ?? cells;
  const open = examples.filter(({ cell }) => outcomeOf(review, cell) === "open");
  const shown = varied(open.length > 0 ? open : examples);
  const sure = `${formatConfidence(confidence)} sure`;
  const unit = examples.every(({ cell }) => cell.column === null) ? "row" : "cell";
  // A chart of one example takes the first that it can, which should be among those shown.
  const shownFirst = { ...problem, examples: [...new Set([...shown, ...examples])] };
  const chart = number <= CHARTS && figure(problemChart(shownFirst, sample, findings.rows));
  return html`
    <article id="problem-${number}" class="${chart ? "beside" : ""}">
      <div>
        <h3>${number}. ${sentence(
          summary,
        )} <span class="tag">${kind}</span> <span class="tag">${sure}</span></h3>
        ${left === 0
          ? html`<p>Settled in the review.</p>`
          : html`<p>${
            left < cells && `${formatNumber(left)} of ${formatNumber(cells)} left. `
          }If left: ${sentence(consequence)}.</p>`}
        <p class="muted">Evidence: ${sentence(evidence).replace(/\.?$/, ".")}</p>
        <div class="scroll">${exampleTable(problem, shown, findings.model.id, review)}</div>
        ${omitted(cells - shown.length, unit)}
      </div>
      ${chart}
    </article>
  `;
}

/** The examples in a few rows, with as many different values among them as there are. */
function varied(examples: readonly Example[]): Example[] {
  const groups = [...Map.groupBy(examples, ({ cell }) => `${cell.column}\n${cell.value}`).values()]
    .sort((a, b) => b.length - a.length);
  const rows = new Set([...groups.map(([first]) => first), ...examples].map(({ row }) => row));
  const shown = [...rows].slice(0, EXAMPLE.rows);
  return examples.filter(({ row }) => shown.includes(row));
}

function exampleTable(
  { kind, columns }: ProblemSummary,
  examples: readonly Example[],
  id: string | null,
  review: Review,
): Markup {
  const all = [...new Set(examples.flatMap(({ cells }) => [...cells.keys()]))];
  const about = columns.length > 0 ? columns : all;
  const wanted = [...new Set([...examples.map(({ cell }) => cell.column), id, ...about])]
    .filter((name) => name !== null).slice(0, EXAMPLE.columns);
  const names = all.filter((name) => wanted.includes(name));
  const rows = [...Map.groupBy(examples, ({ row }) => row).values()].map((inRow) => {
    const [{ row, cells, cell }] = inRow;
    const contents = names.map((name) => {
      const text = cells.get(name) ?? "";
      const wrong = inRow.find(({ cell }) => cell.column === name)?.cell;
      const content = wrong ? reviewedCell(text, wrong, review) : cells.has(name) && value(text);
      return html`<td data-name="${visible(name)}">${content}</td>`;
    });
    const why = (EXPLAINED.includes(kind) || (cell.column === null && kind !== "rule")) &&
      html`
        <tr class="why">
          <td></td>
          <td colspan="${names.length}">${sentence(cell.reason)}</td>
        </tr>
      `;
    return html`
      <tbody>
        <tr><td class="narrow muted" data-name="Row">${formatNumber(row + 1)}</td>${contents}</tr>
        ${why}
      </tbody>
    `;
  });
  return html`
    <table class="rows">
      <thead>
        <tr><th>Row</th>${names.map((name) => html`<th>${value(name)}</th>`)}</tr>
      </thead>
      ${rows}
    </table>
  `;
}
