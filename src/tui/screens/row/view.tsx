/** @jsxImportSource react */
import type { ReactNode } from "react";
import { sum } from "../../../stats/summary.ts";
import { bar } from "../../draw/charts.ts";
import {
  fit,
  fitLine,
  fitName,
  type Line,
  lineWidth,
  rule,
  span,
  widest,
} from "../../draw/line.ts";
import { sentenceLines } from "../../draw/sentence.ts";
import { isWide } from "../../core/layout.ts";
import { matches } from "../../core/list.ts";
import { correctionAt, currentRow } from "../../results/results.ts";
import { explanationOf, type RowCell, rowCells, rowLayout, SUSPECT_SHARE } from "./cells.ts";
import { cursorOf, type Ranked } from "../../core/state.ts";
import { decisionLines, findingTitle } from "../../results/finding.ts";
import { Lines, ListView } from "../../core/parts.tsx";
import { reasonOf } from "../../results/causes.ts";
import { Charts } from "./charts.tsx";

/** The width of each column of the table of cells, with the space after it. */
interface Widths {
  readonly name: number;
  readonly value: number;
  readonly expected: number;
  readonly blame: number;
}

/** The cells that set the widths. */
const MEASURED_CELLS = 100;
/** What was expected of a cell with less of the blame than this hardly matters. */
const FAINT_SHARE = 0.02;
const DIVIDER = span("│ ", "dim");

function expectedText({ problem, explained }: RowCell): string {
  return problem?.suggestion ?? explained?.expected.text ?? "";
}

/** The table's widths, and the neighbours that there is room for. */
function layOut(state: Ranked, cells: readonly RowCell[]): [Widths, readonly number[]] {
  const { source, results: { pane }, size } = state;
  const { neighbours = [] } = explanationOf(state) ?? {};
  const [measured, wide] = [cells.slice(0, MEASURED_CELLS), isWide(size)];
  const widthOf = (texts: readonly string[], share: number): number =>
    widest(texts, Math.floor(size.width * share)) + 2;
  const values = [currentRow(state)!, ...neighbours]
    .flatMap((row) => measured.map(({ column }) => source.text(row, column)));
  const ranges = measured.map(expectedText);
  const widths = {
    name: widthOf(["column", ...source.names], 0.21),
    value: widthOf([`row ${source.table.numRows}`, "this row", ...values], 0.13),
    // On a narrow screen, zooming in on the cells gives the neighbours this room.
    expected: pane === "cells" && !wide ? 0 : widthOf(["expected", ...ranges], 0.21),
    blame: wide ? 16 : 6,
  };
  // The last needs no space after it, which pays for the divider.
  const room = size.width - sum(Object.values(widths));
  return [widths, neighbours.slice(0, Math.max(0, Math.floor(room / widths.value)))];
}

function padded(text: string, width: number): string {
  return width === 0 ? "" : `${fit(text, width - 2)}  `;
}

function cellLine(state: Ranked, cell: RowCell, isFirst: boolean, widths: Widths): Line {
  const { source, search } = state;
  const { column, explained, problem } = cell;
  const [name, text] = [source.names[column], source.text(currentRow(state)!, column)];
  const share = explained?.share ?? 0;
  const suspect = (isFirst || problem !== undefined || share >= SUSPECT_SHARE) && "suspect";
  const corrected = correctionAt(state, currentRow(state)!, column);
  const unscored = explained === undefined && "dim";
  return [
    span(`${fitName(name, widths.name - 2)}  `, matches(name, search) ? "match" : unscored),
    span(
      fit((corrected?.to ?? text) || (suspect || corrected ? "∅" : ""), widths.value - 2),
      corrected ? "corrected" : matches(text, search) ? "match" : suspect || unscored,
    ),
    span("  "),
    span(padded(expectedText(cell), widths.expected), !suspect && share < FAINT_SHARE && "dim"),
    span(
      `${fit(share >= 0.005 ? `${Math.round(share * 100)}%` : "", 4, "right")} `,
      suspect && "odd",
    ),
    span(`${bar(share, widths.blame - 6)} `, suspect ? "odd" : "accent"),
  ];
}

/** Why one row is odd: each cell beside what was expected and what ordinary rows hold, and charts. */
export function RowView({ state }: { state: Ranked }): ReactNode {
  const { source, size: { width } } = state;
  const [row, cells, cursor] = [currentRow(state)!, rowCells(state), cursorOf(state)];
  const [{ list, charts }, [widths, neighbours]] = [rowLayout(state), layOut(state, cells)];
  const divider = neighbours.length > 0 ? [DIVIDER] : [];

  const lineAt = (index: number): Line => {
    const { column, explained } = cells[index];
    const theirs = neighbours.map((other) => source.text(other, column)).map((text) =>
      span(padded(text, widths.value), (text === source.text(row, column) || !explained) && "dim")
    );
    return [...cellLine(state, cells[index], index === 0, widths), ...divider, ...theirs];
  };
  const headings = [
    span(padded("column", widths.name) + padded("this row", widths.value), "bold"),
    span(padded("expected", widths.expected) + fit("blame", widths.blame), "bold"),
    ...divider,
    ...neighbours.map((other) => span(padded(`row ${other + 1}`, widths.value), "bold")),
  ];

  const { column, explained, problem } = cells[cursor.at];
  const reason = cursor.at === 0
    ? reasonOf(state, row)
    : (problem ?? explained)?.reason ?? `${source.names[column]} is not scored`;
  const decided = decisionLines(state, row, width);
  const [first, second = [], third = []] = [
    ...sentenceLines(reason, width, 3 - decided.length),
    ...decided,
  ];
  const start = sum(Object.values(widths));
  const caption = neighbours.length > 1 ? "nearest ordinary rows" : "nearest";
  const captioned = neighbours.length > 0 && lineWidth(third) < start
    ? [...fitLine(third, start), DIVIDER, span(caption, "dim")]
    : third;
  return (
    <>
      <Lines
        lines={[rule(findingTitle(state, row), width), first, second, captioned]}
        width={width}
        height={4}
      />
      <ListView
        headings={headings}
        cursor={cursor}
        count={cells.length}
        lineAt={lineAt}
        width={width}
        height={list}
      />
      {charts > 0 && <Charts state={state} cells={cells} height={charts} />}
    </>
  );
}
