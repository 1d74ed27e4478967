/** @jsxImportSource react */
import type { ReactNode } from "react";
import { formatNumber } from "../../../text/numbers.ts";
import { matches } from "../../core/list.ts";
import { ListView } from "../../core/parts.tsx";
import { cursorOf, type Ranked } from "../../core/state.ts";
import { ARROW, changeLine } from "../../draw/difference.ts";
import { fit, fitLine, fitName, type Line, lineWidth, span, type Tone } from "../../draw/line.ts";
import { isDismissedRow, problemCellsAt, suspectColumn } from "../../results/causes.ts";
import { formatScore, rowMarks } from "../../results/finding.ts";
import { correctionAt, currentRow, isFlagged, rankOf, reviewAt } from "../../results/results.ts";
import { REASON } from "../../results/state.ts";
import {
  GAP,
  type Grid,
  type GridColumn,
  gridOf,
  gridText,
  GUESS_MARK,
  likelyAt,
  rowsLayout,
} from "./grid.ts";
import { Panels } from "./panels.tsx";

const SPACE = span(" ".repeat(GAP));

/** The columns after the score: the pinned ones, a rule, and those that scroll. */
function across(grid: Grid, rule: Line, cell: (column: GridColumn) => Line): Line {
  const spaced = (column: GridColumn): Line => [SPACE, ...cell(column)];
  return [...grid.pinned.flatMap(spaced), ...rule, ...grid.columns.flatMap(spaced).slice(1)];
}

function headings({ results, size }: Ranked, grid: Grid): Line {
  const { column: current, query: { sort }, left } = results;
  const heading = ({ column, title, width, align }: GridColumn): Line => {
    const arrow = sort?.column === column ? sort.descending ? "↓" : "↑" : "";
    const text = fitName(arrow + title, width, align);
    return [column === current ? span(text, "bold", "accent", "underline") : span(text, "bold")];
  };
  const line = [
    span(`  ${fit("rank", grid.rank, "right")}`, "bold"),
    SPACE,
    ...heading(grid.id),
    SPACE,
    span(`${fit("score", grid.score, "right")}  `, "bold"),
    ...across(grid, [left > 0 ? span(" ‹ ", "bold", "accent") : span(" │ ", "dim")], heading),
  ];
  const hasMore = left + grid.whole < grid.scrolling.length;
  return hasMore ? [...fitLine(line, size.width - 1), span("›", "bold", "accent")] : line;
}

/** A cell's text and what it could or will become, in a column that has room for both. */
function change(
  from: string,
  to: string,
  tones: [Tone, Tone],
  { width, align }: GridColumn,
  mark: string,
): Line {
  const line = changeLine(from, to, width - mark.length, tones);
  // The mark of a guess goes between the arrow and the value.
  const marked = line.toSpliced(
    line.findIndex(({ text }) => text === ARROW) + 1,
    0,
    span(mark, tones[1]),
  );
  const rest = span(" ".repeat(Math.max(0, width - lineWidth(marked))));
  return align === "left" ? [...marked, rest] : [rest, ...marked];
}

function rowLine(state: Ranked, grid: Grid, row: number): Line {
  const { results, search } = state;
  const { verdict } = reviewAt(state, row);
  const quiet = (verdict === "normal" || isDismissedRow(state, row) && !results.cause) && "dim";
  const flagged = isFlagged(results, row);
  const suspects = [
    suspectColumn(state, row),
    ...problemCellsAt(state, row).map(({ column }) => results.places.get(column!)),
  ];
  const cell = (shown: GridColumn): Line => {
    const { column, width, align } = shown;
    const [text, corrected] = [gridText(state, row, column), correctionAt(state, row, column)];
    const likely = likelyAt(state, row, column);
    const isCursor = column === results.column && column !== REASON && row === currentRow(state);
    const mark = likely?.isGuess && !corrected ? GUESS_MARK : "";
    if (likely !== null && width >= ARROW.length + mark.length + 2) {
      const tones: [Tone, Tone] = corrected
        ? ["dim", "corrected"]
        : [quiet || "suspect", likely.isGuess ? "accent" : "fine"];
      return change(text, corrected?.to ?? likely.text, tones, shown, mark);
    }
    const blame = column >= 0 && suspects.includes(column) &&
      (flagged && !quiet ? "suspect" : "bold");
    const tone = corrected ? "corrected" : matches(text, search) ? "match" : blame || quiet;
    // A suspect cell that is empty would have nothing to highlight.
    const visible = (corrected?.to ?? text) || (blame || corrected ? "∅" : "");
    return [span(fit(visible, width, align), tone, isCursor && "underline")];
  };
  return [
    ...rowMarks(state, row),
    span(fit(formatNumber(rankOf(results, row)), grid.rank, "right"), "dim"),
    SPACE,
    ...cell(grid.id),
    SPACE,
    span(fit(formatScore(results.ranking.scores[row]), grid.score, "right"), quiet),
    span(flagged ? " !" : "  ", quiet || "odd"),
    ...across(grid, [span(" │ ", "dim")], cell),
  ];
}

/** The rows with their reasons and cells, and below them more on the row under the cursor. */
export function RowsView({ state }: { state: Ranked }): ReactNode {
  const { results: { rows }, size } = state;
  const [{ list, panel }, grid] = [rowsLayout(size), gridOf(state)];
  return (
    <>
      <ListView
        headings={headings(state, grid)}
        cursor={cursorOf(state)}
        count={rows.length}
        empty="No row passes the filters. Esc ends the latest."
        lineAt={(at) => rowLine(state, grid, rows[at])}
        width={size.width}
        height={list}
      />
      <Panels state={state} width={size.width} height={panel} />
    </>
  );
}
