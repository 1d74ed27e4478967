/** @jsxImportSource react */
import { Box } from "ink";
import type { ReactNode } from "react";
import { isCorrected, isRejected, outcomeOf } from "../../../review/review.ts";
import type { ProblemCell } from "../../../rules/problem.ts";
import { counted, formatConfidence, formatNumber } from "../../../text/numbers.ts";
import { widthOf } from "../../../text/terminal.ts";
import { bodyHeight, isWide, type Size } from "../../core/layout.ts";
import { matches } from "../../core/list.ts";
import { Beside, GUTTER, ListView, Panel } from "../../core/parts.tsx";
import { cursorOf, type Ranked } from "../../core/state.ts";
import { hasGuess, hasSuggestion, likelyValue, quoted } from "../../decisions/decide.ts";
import { ARROW, besideOther } from "../../draw/difference.ts";
import { fit, fitLine, type Line, type Span, span, widest } from "../../draw/line.ts";
import { sentenceLines } from "../../draw/sentence.ts";
import { isDismissed, isOpenRow, listedCauses, openRowsOf } from "../../results/causes.ts";
import { rowMarks } from "../../results/finding.ts";
import { flaggedCount, rankOf, reviewAt, rowLabel } from "../../results/results.ts";
import type { Cause } from "../../results/state.ts";
import { problemsLayout } from "./layout.ts";

const KIND_WIDTH = "placeholder".length;
/** In less room than this, the summaries need it all. */
const LEAST_WIDTH_FOR_KIND = 90;
const SURE_WIDTH = "100%".length;
const LEAST_STATUS_WIDTH = 14;
/** The cells among which different examples are sought. */
const EXAMPLE_CANDIDATES = 500;

function kindOf({ kind }: Cause): string {
  return kind === "odd" ? "odd rows" : kind;
}

function confidenceOf({ confidence }: Cause): string {
  return confidence === undefined ? "" : formatConfidence(confidence);
}

/** What is left to do about a cause, or what was done. */
function statusOf(state: Ranked, cause: Cause): Span {
  if (isDismissed(state, cause)) return span("dismissed", "dim");
  if (cause.rows.length === 0) return span("no doubt left", "dim");
  const open = openRowsOf(state, cause).length;
  if (open === cause.rows.length) {
    const count = cause.cells.filter(hasSuggestion).length;
    if (count > 0) return span(`${formatNumber(count)} suggested`, "accent");
    const guesses = cause.cells.filter(hasGuess).length;
    return span(guesses === 0 ? "" : counted(guesses, "guess", "guesses"), "dim");
  }
  if (open > 0) return span(`${formatNumber(open)} left`, "accent");
  const said = Array.from(cause.rows, (row) => reviewAt(state, row));
  if (said.every(isRejected)) return span("✗ rejected", "odd");
  if (said.every(({ verdict }) => verdict === "unsure")) return span("? unsure", "accent");
  const isMended = cause.kind === "odd"
    ? said.every(isCorrected)
    : cause.cells.every((cell) => outcomeOf(state.decisions.review, cell) === "corrected");
  return span(isMended ? "✎ corrected" : "✓ done", "fine");
}

function newRowCount({ results: { news } }: Ranked, { rows }: Cause): number {
  return news === undefined ? 0 : rows.filter((row) => news.rows.has(row)).length;
}

/** Cells of a problem to show: those with different values first. */
function examplesOf({ cells }: Cause, count: number): ProblemCell[] {
  const byValue = Map.groupBy(cells.slice(0, EXAMPLE_CANDIDATES), ({ value }) => value);
  return [...new Set([...byValue.values().map(([first]) => first), ...cells.slice(0, count)])]
    .slice(0, count).sort((a, b) => a.row - b.row);
}

function exampleLines(state: Ranked, cause: Cause, width: number, count: number): Line[] {
  const { ranking } = state.results;
  const cells = examplesOf(cause, count);
  const rows = cause.kind === "odd"
    ? [...cause.rows.subarray(0, count)]
    : cells.map((of) => of.row);
  const label = widest(rows.map((row) => rowLabel(state, row)), width >> 2);
  const known = cells.filter((cell) => likelyValue(cell) !== null);
  const column = cause.cells.every(({ column }) => column === cause.cells[0].column)
    ? 0
    : widest(cells.map(({ column }) => `${column} `), width >> 2);
  const room = width - label - column - 4;
  const [fromNeeds, toNeeds] = [({ value }: ProblemCell) => quoted(value), likelyValue]
    .map((part) => widest(known.map((cell) => part(cell)!), room));
  const from = Math.min(
    fromNeeds,
    Math.max((room - ARROW.length) >> 1, room - ARROW.length - toNeeds),
  );
  const to = Math.min(toNeeds, room - ARROW.length - from);
  const rest = room - from - ARROW.length - to - 2;
  return rows.map((row, at) => {
    const cell: ProblemCell | undefined = cells[at];
    const start = [...rowMarks(state, row), span(`${fit(rowLabel(state, row), label)}  `, "dim")];
    if (cell === undefined || !known.includes(cell)) {
      return [...start, ...sentenceLines((cell ?? ranking.at(row)).reason, room + column, 1)[0]];
    }
    const [offer, mark] = hasSuggestion(cell) ? [cell.suggestion!, ""] : [cell.guess!, "guess: "];
    const tone = hasSuggestion(cell) ? "fine" : "accent";
    return [
      ...start,
      span(fit(cell.column!, column)),
      ...fitLine(besideOther(cell.value, offer, from, "suspect"), from),
      span(ARROW, "dim"),
      ...fitLine([span(mark, tone), ...besideOther(offer, cell.value, to - mark.length, tone)], to),
      // A reason is shown whole or not at all: its counts come last.
      span(widthOf(cell.reason) <= rest ? `  ${cell.reason}` : "", "dim"),
    ];
  });
}

/** One cause: why it counts as one, what follows from it, and some of its cells. */
function Evidence(
  { state, cause, width, height }: { state: Ranked; cause: Cause } & Size,
): ReactNode {
  const fresh = newRowCount(state, cause);
  const news = fresh > 0
    ? ` New since ${state.results.news!.since}: ${counted(fresh, "row")}.`
    : "";
  const consequence = cause.consequence === undefined
    ? []
    : sentenceLines(`If left: ${cause.consequence}.`, width, 1);
  // The title and at least one example need a line each.
  const room = Math.min(2, height - 2 - consequence.length);
  const about = [
    ...sentenceLines(`Evidence: ${cause.evidence}.${news}`, width, room),
    ...consequence,
  ];
  const lines = [...about, ...exampleLines(state, cause, width, height - 1 - about.length)];
  const title = [span(cause.summary, "bold"), span(`  ${kindOf(cause)}`, "dim")];
  return <Panel title={title} lines={lines} width={width} height={height} />;
}

/** The list of all rows from its top, with their reasons. */
function RankedRows({ state, width, height }: { state: Ranked } & Size): ReactNode {
  const { results, source } = state;
  const rows = [...results.rows.subarray(0, height - 1)];
  const ranks = rows.map((row) => formatNumber(rankOf(results, row)));
  const label = widest(rows.map((row) => rowLabel(state, row)), width >> 2);
  const lines = rows.map((row, at) => [
    ...rowMarks(state, row),
    span(`${fit(ranks[at], widest(ranks), "right")} ${fit(rowLabel(state, row), label)} `, "dim"),
    span(results.ranking.at(row).reason, !isOpenRow(state, row) && "dim"),
  ]);
  const counts = [flaggedCount(results), source.table.numRows].map((of) => formatNumber(of));
  const title = [
    span("Tab", "bold", "accent"),
    span(" Ranked rows", "bold"),
    span(`  ${counts.join(" of ")} flagged`, "dim"),
  ];
  return <Panel title={title} lines={lines} width={width} height={height} />;
}

/** The problems, the evidence for the one under the cursor, and the top of the ranking. */
export function ProblemsView({ state }: { state: Ranked }): ReactNode {
  const { size, search, results: { news } } = state;
  const [causes, cursor] = [listedCauses(state), cursorOf(state)];
  const { list, panel, below, width } = problemsLayout(state);
  const count = widest(["rows", ...causes.map(({ rows }) => formatNumber(rows.length))]);
  const kind = width < LEAST_WIDTH_FOR_KIND ? 0 : KIND_WIDTH + 1;
  const status = Math.max(LEAST_STATUS_WIDTH, count + " suggested".length);
  const summary = width - count - SURE_WIDTH - kind - status - 7;
  const lineAt = (index: number): Line => {
    const cause = causes[index];
    const quiet = isDismissed(state, cause) && "dim";
    return [
      span(news?.causes.has(cause.key) ? "+" : " ", "bold", "accent"),
      span(`${fit(formatNumber(cause.rows.length), count, "right")}  `, quiet),
      span(`${fit(confidenceOf(cause), SURE_WIDTH, "right")}  `, "dim"),
      span(fit(cause.summary, summary), matches(cause.summary, search) ? "match" : quiet),
      span(`  ${fit(kindOf(cause), kind)}`, "dim"),
      statusOf(state, cause),
    ];
  };
  const headings = ` ${fit("rows", count, "right")}  sure  ${fit("problem", summary)}  ${
    fit("kind", kind)
  }`;
  const problems = (
    <Box flexDirection="column" flexShrink={0}>
      <ListView
        headings={[span(headings, "bold")]}
        cursor={cursor}
        count={causes.length}
        lineAt={lineAt}
        width={width}
        height={list}
      />
      <Evidence state={state} cause={causes[cursor.at]} width={width} height={panel} />
      {below > 0 && <RankedRows state={state} width={width} height={below} />}
    </Box>
  );
  if (!isWide(size)) return problems;
  return (
    <Beside>
      {problems}
      <RankedRows state={state} width={size.width - width - GUTTER} height={bodyHeight(size)} />
    </Beside>
  );
}
