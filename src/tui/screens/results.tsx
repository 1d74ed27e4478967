/** @jsxImportSource react */
import type { ReactNode } from "react";
import { formatNumber } from "../../text/numbers.ts";
import { fit, fitLine, type Line, type Span, span, type Tone } from "../draw/line.ts";
import {
  GAP,
  type Grid,
  type GridColumn,
  gridOf,
  gridText,
  resultsLayout,
  spellScore,
} from "../state/grid.ts";
import { isWide } from "../state/layout.ts";
import { matches } from "../state/list.ts";
import { blamedColumn, currentRow, isFlagged, rankOf } from "../state/review.ts";
import { cursorOf, type Ranked } from "../state/state.ts";
import { verdictMark } from "./finding.ts";
import { Beside, GUTTER, ListView } from "./parts.tsx";
import { Reason, Scores } from "./results_panels.tsx";

const SPACE = span(" ".repeat(GAP));
/** With this much room after the last column, each row shows its reason there. */
const REASON_ROOM = 16;

function showsReasons({ more, spare }: Grid): boolean {
  return !more.right && spare >= REASON_ROOM;
}

/** A line of the table with an arrow at its end, in place of the last space and any reason. */
function pointingRight(line: Line, width: number, tone: Tone): Line {
  return [...fitLine(line.slice(0, -2), width - 1), span("›", "bold", tone)];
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
  const line = [
    span(`  ${fit("rank", grid.rank, "right")}`, "bold"),
    SPACE,
    heading(grid.id),
    SPACE,
    span(`${fit("score", grid.score, "right")}  `, "bold"),
    grid.more.left ? span(" ‹ ", "bold", "accent") : span(" │ ", "dim"),
    ...grid.columns.flatMap((column) => [heading(column), SPACE]),
    span(showsReasons(grid) ? "reason" : "", "bold"),
  ];
  return grid.more.right ? pointingRight(line, size.width, "accent") : line;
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
  // An arrow points to a suspect cell that is out of view.
  const isHidden = flagged && !settled && !grid.columns.some(({ column }) => column === blamed);
  const side = isHidden ? Math.sign(blamed - (grid.columns[0]?.column ?? blamed)) : 0;
  const line = [
    verdictMark(verdict),
    span(` ${fit(formatNumber(rankOf(review, row)), grid.rank, "right")}`, "dim"),
    SPACE,
    cell(grid.id),
    SPACE,
    span(fit(spellScore(review.ranking.scores[row]), grid.score, "right"), settled),
    span(flagged ? " !" : "  ", "odd"),
    side < 0 ? span(" ‹ ", "odd", "bold") : span(" │ ", "dim"),
    ...grid.columns.flatMap((column) => [cell(column), SPACE]),
    span(showsReasons(grid) ? review.ranking.at(row).reason : "", "dim"),
  ];
  return side > 0 ? pointingRight(line, state.size.width, "odd") : line;
}

/** The ranked table, the reason for the row under the cursor, and the histogram of scores. */
export function Results({ state }: { state: Ranked }): ReactNode {
  const { review: { rows }, size: { width } } = state;
  const { list, panel } = resultsLayout(state.size);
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
      {isWide(state.size)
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
