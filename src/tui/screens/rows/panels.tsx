/** @jsxImportSource react */
import type { ReactNode } from "react";
import { formatNumber, formatPercent } from "../../../text/numbers.ts";
import { isWide, type Size } from "../../core/layout.ts";
import { matches } from "../../core/list.ts";
import { Beside, GUTTER, Panel } from "../../core/parts.tsx";
import type { Ranked } from "../../core/state.ts";
import { histogram, labelLine, pointer, slotOf, ticks } from "../../draw/axis.ts";
import { bars } from "../../draw/charts.ts";
import { type Line, opening, paragraph, span } from "../../draw/line.ts";
import { distribution } from "../../draw/plots.ts";
import { suspectColumn } from "../../results/causes.ts";
import { findingLines, findingTitle, formatScore } from "../../results/finding.ts";
import { currentRow, flaggedCount } from "../../results/results.ts";
import { cellColumn } from "./columns.ts";
import { thresholdOf } from "./threshold.ts";

type Props = { readonly state: Ranked } & Size;

/** The least lines in which a column's distribution can be made out. */
const PLOT_LINES = 4;
/** The histogram of scores on a narrow screen: its title, a line of bars, and their labels. */
const SCORE_LINES = 3;

/** A cell of the row that holds the search, from a little before the match. It may be out of view. */
function matchLines({ source, search }: Ranked, row: number, width: number): Line[] {
  const column = source.names.findIndex((_, at) => matches(source.text(row, at), search));
  if (column < 0) return [];
  const text = source.text(row, column);
  const start = Math.max(0, text.toLowerCase().indexOf(search) - (width >> 2));
  return [[
    span(`${source.names[column]}: `, "accent"),
    span((start > 0 ? "…" : "") + opening(text.slice(start), width), "match"),
  ]];
}

/** Why the row under the cursor is odd, and the match of a search or else the cell under the cursor. */
function rowLines({ state, width, height }: Props): Line[] {
  const [row, column, { source }] = [currentRow(state), cellColumn(state), state];
  if (row === undefined) return [];
  const isOther = column >= 0 && column !== suspectColumn(state, row);
  const cell = isOther
    ? `${source.names[column]}: ${opening(source.text(row, column), width)}`
    : "";
  const match = matchLines(state, row, width);
  return [
    ...findingLines(state, row, width, height - 1 - match.length),
    ...match.length === 0 && isOther ? paragraph(cell, width, 1, "accent") : match,
  ];
}

/** The cell under the cursor within its column. */
function plotLines({ state, width, height }: Props): Line[] {
  const [row, column, { source, results }] = [currentRow(state), cellColumn(state), state];
  if (row === undefined || column < 0 || height < PLOT_LINES) return [];
  const sample = source.columnSample(column, results.roles[column]);
  return distribution(sample, width, height, { observed: source.value(row, column, sample) });
}

function Finding(props: Props): ReactNode {
  const { state, width, height } = props;
  const [row, words] = [currentRow(state), rowLines(props)];
  // The plot keeps its place from one row to the next, as far as the words allow.
  const top = Math.max(3, words.length);
  const gap = Array.from({ length: top - words.length }, (): Line => []);
  const lines = [...words, ...gap, ...plotLines({ state, width, height: height - 1 - top })];
  const title = row === undefined ? "No row" : findingTitle(state, row);
  return <Panel title={title} lines={lines} width={width} height={height} />;
}

/** The histogram of scores, on a logarithmic scale of counts, with the threshold and the row. */
function Scores({ state, width, height }: Props): ReactNode {
  const { results } = state;
  const { ascending, axis, ranking: { scores } } = results;
  const [threshold, flagged, row] = [
    thresholdOf(results),
    flaggedCount(results),
    currentRow(state),
  ];
  const slot = (score: number): number => slotOf(axis.place(score), width);
  const edge = flagged === 0 ? width : slot(threshold);
  const chart = bars(
    histogram(ascending, axis, width).map(Math.log1p),
    height - 2,
    (at) => at >= edge ? "odd" : "accent",
  ).map((line) => line[edge]?.text === " " ? line.with(edge, span("┊", "odd")) : line);
  const labels = [
    ...row === undefined ? [] : [pointer(slot(scores[row]), "▲", span("this row", "bold"), width)],
    ...ticks(axis, width, (score) => formatNumber(Number(formatScore(score)))),
  ];
  const share = formatPercent(flagged / ascending.length);
  const title = [
    span("Scores  ", "bold"),
    flagged === 0 ? span("none flagged") : span(
      `${formatNumber(flagged)} flagged (${share}), from ${formatScore(threshold)} up`,
      "odd",
    ),
    span("  - +", "bold", "accent"),
    span(" move", "dim"),
  ];
  return (
    <Panel
      title={title}
      lines={[...chart, labelLine(labels, width)]}
      width={width}
      height={height}
    />
  );
}

/** What is below the rows. The words on the row under the cursor get the room first. */
export function Panels(props: Props): ReactNode {
  const { state, width, height } = props;
  if (state.results.cause !== undefined) return <Finding {...props} />;
  if (isWide(state.size)) {
    const left = Math.floor(width * 0.6);
    return (
      <Beside>
        <Finding state={state} width={left} height={height} />
        <Scores state={state} width={width - left - GUTTER} height={height} />
      </Beside>
    );
  }
  if (1 + rowLines(props).length + SCORE_LINES > height) return <Finding {...props} />;
  return (
    <>
      <Finding state={state} width={width} height={height - SCORE_LINES} />
      <Scores state={state} width={width} height={SCORE_LINES} />
    </>
  );
}
