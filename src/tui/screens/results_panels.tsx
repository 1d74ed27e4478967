/** @jsxImportSource react */
import type { ReactNode } from "react";
import { formatNumber, formatPercent } from "../../text/numbers.ts";
import { histogram, labelLine, pointer, slotOf, ticks } from "../draw/axis.ts";
import { bars } from "../draw/charts.ts";
import { opening, paragraph, span } from "../draw/line.ts";
import { distribution } from "../draw/plots.ts";
import { spellScore } from "../state/grid.ts";
import { blamedColumn, currentRow, flaggedCount } from "../state/review.ts";
import type { Ranked, Size } from "../state/state.ts";
import { thresholdOf } from "../state/threshold.ts";
import { findingTitle } from "./finding.ts";
import { Panel } from "./parts.tsx";

/** The least lines in which a column's distribution can be made out. */
const PLOT_LINES = 4;

/** Why the row under the cursor is odd and, as room allows, the cell under the cursor in its column. */
export function Reason({ state, width, height }: { state: Ranked } & Size): ReactNode {
  const [row, { review, source }] = [currentRow(state), state];
  if (row === undefined) return <Panel title="No row" lines={[]} width={width} height={height} />;
  const blamed = blamedColumn(review, row);
  const column = review.column < 0 ? blamed : review.column;
  const cell = column === blamed ? [] : paragraph(
    `${source.names[column]}: ${opening(source.text(row, column), width)}`,
    width,
    1,
    "accent",
  );
  const words = [
    ...paragraph(review.ranking.at(row).reason, width, Math.min(3, height - 1 - cell.length)),
    ...cell,
  ];
  const room = height - 1 - Math.max(2, words.length);
  const sketch = source.sketch(column, review.roles[column]);
  const plot = room < PLOT_LINES
    ? []
    : distribution(sketch, width, room, { observed: source.value(row, column, sketch) });
  const lines = [...words, ...words.length < 2 ? [[]] : [], ...plot];
  return <Panel title={findingTitle(state, row)} lines={lines} width={width} height={height} />;
}

/** The histogram of scores, on a logarithmic scale of counts, with the threshold and the row. */
export function Scores({ state, width, height }: { state: Ranked } & Size): ReactNode {
  const { review } = state;
  const { ascending, axis, ranking: { scores } } = review;
  const [threshold, flagged, row] = [thresholdOf(review), flaggedCount(review), currentRow(state)];
  const slot = (score: number): number => slotOf(axis.place(score), width);
  const edge = flagged === 0 ? width : slot(threshold);
  const chart = bars(
    histogram(ascending, axis, width).map(Math.log1p),
    height - 2,
    (at) => at >= edge ? "odd" : "accent",
  ).map((line) => line[edge]?.text === " " ? line.with(edge, span("┊", "odd")) : line);
  const labels = [
    ...row === undefined ? [] : [pointer(slot(scores[row]), "▲", span("this row", "bold"), width)],
    ...ticks(axis, width, (score) => formatNumber(Number(spellScore(score)))),
  ];
  const share = formatPercent(flagged / ascending.length);
  const title = [
    span("Scores  ", "bold"),
    flagged === 0 ? span("none flagged") : span(
      `${formatNumber(flagged)} flagged (${share}), from ${spellScore(threshold)} up`,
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
