import type { ReactNode } from "react";
import { formatNumber, formatPercent } from "../../text/numbers.ts";
import { histogram, labelLine, pointer, slotOf, ticks } from "../draw/axis.ts";
import { bars } from "../draw/charts.ts";
import { fit, type Line, opening, paragraph, type Span, span, spread } from "../draw/line.ts";
import {
  GAP,
  type Grid,
  type GridColumn,
  gridOf,
  gridText,
  resultsLayout,
  spellScore,
} from "../state/grid.ts";
import { matches } from "../state/list.ts";
import { blamedColumn, currentRow, flaggedCount, isFlagged, rankOf } from "../state/review.ts";
import { cursorOf, type Ranked, type Size } from "../state/state.ts";
import { thresholdOf } from "../state/threshold.ts";
import { findingTitle, verdictMark } from "./finding.ts";
import { Beside, GUTTER, ListView, Panel } from "./parts.tsx";

const SPACE = span(" ".repeat(GAP));
/** With this much room after the last column, each row shows its reason there. */
const REASON_ROOM = 16;

function showsReasons({ hidden, spare }: Grid): boolean {
  return hidden[1] === 0 && spare >= REASON_ROOM;
}

function headings(
  { review: { column: current, query: { sort } }, size }: Ranked,
  grid: Grid,
): Line {
  const heading = ({ column, title, width, align }: GridColumn): Span => {
    const arrow = sort?.column === column ? sort.descending ? "↓" : "↑" : "";
    const text = fit(arrow + title, width, align);
    return column === current ? span(text, "bold", "accent", "underline") : span(text, "bold");
  };
  const [left, right] = grid.hidden;
  const line = [
    span(`  ${fit("rank", grid.rank, "right")}`, "bold"),
    SPACE,
    heading(grid.id),
    SPACE,
    span(`${fit("score", grid.score, "right")}  `, "bold"),
    left > 0 ? span(" ‹ ", "bold", "accent") : span(" │ ", "dim"),
    ...grid.columns.flatMap((column) => [heading(column), SPACE]),
    span(showsReasons(grid) ? "reason" : "", "bold"),
  ];
  return right > 0 ? spread(line.slice(0, -2), [span("›", "bold", "accent")], size.width) : line;
}

function rowLine(state: Ranked, grid: Grid, row: number): Line {
  const { review, judging, search } = state;
  const [flagged, blamed] = [isFlagged(review, row), blamedColumn(review, row)];
  const verdict = judging.verdicts.get(row);
  const settled = verdict === "normal" && "dim";
  const cell = ({ column, width, align }: GridColumn): Span => {
    const text = gridText(state, row, column);
    const isCursor = column === review.column && row === currentRow(state) && !review.follows;
    const blame = column === blamed && (flagged && !settled ? "suspect" : "bold");
    // A suspect cell that is empty would have nothing to highlight.
    const shown = fit(text || (blame ? "∅" : ""), width, align);
    return span(shown, matches(text, search) ? "match" : blame || settled, isCursor && "underline");
  };
  return [
    verdictMark(verdict),
    span(` ${fit(formatNumber(rankOf(review, row)), grid.rank, "right")}`, "dim"),
    SPACE,
    cell(grid.id),
    SPACE,
    span(fit(spellScore(review.ranking.scores[row]), grid.score, "right"), settled),
    span(flagged ? " !" : "  ", "odd"),
    span(" │ ", "dim"),
    ...grid.columns.flatMap((column) => [cell(column), SPACE]),
    span(showsReasons(grid) ? review.ranking.at(row).reason : "", "dim"),
  ];
}

function Reason({ state, width, height }: { state: Ranked } & Size): ReactNode {
  const [row, { review, source }] = [currentRow(state), state];
  if (row === undefined) return <Panel title="No row" lines={[]} width={width} height={height} />;
  const isElsewhere = review.column >= 0 && review.column !== blamedColumn(review, row);
  const reason = paragraph(review.ranking.at(row).reason, width, height - 1 - +isElsewhere);
  const cell = isElsewhere
    ? `${source.names[review.column]}: ${opening(source.text(row, review.column), width)}`
    : "";
  const lines = [
    ...reason,
    ...paragraph(cell, width, Math.max(1, height - 1 - reason.length), "dim"),
  ];
  return <Panel title={findingTitle(state, row)} lines={lines} width={width} height={height} />;
}

function Scores({ state, width, height }: { state: Ranked } & Size): ReactNode {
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

/** The ranked table, the reason for the row under the cursor, and the histogram of scores. */
export function Results({ state }: { state: Ranked }): ReactNode {
  const { review: { rows }, size: { width } } = state;
  const { list, panel, wide } = resultsLayout(state.size);
  const [grid, half] = [gridOf(state), Math.floor((width - GUTTER) / 2)];
  return (
    <>
      <ListView
        headings={headings(state, grid)}
        cursor={cursorOf(state)}
        count={rows.length}
        empty="No row passes the filters. Esc shows all rows again."
        lineAt={(at) => rowLine(state, grid, rows[at])}
        width={width}
        height={list}
      />
      {wide
        ? (
          <Beside>
            <Reason state={state} width={half} height={panel} />
            <Scores state={state} width={width - half - GUTTER} height={panel} />
          </Beside>
        )
        : (
          <>
            <Reason state={state} width={width} height={3} />
            <Scores state={state} width={width} height={panel - 3} />
          </>
        )}
    </>
  );
}
