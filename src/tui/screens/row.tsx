/** @jsxImportSource react */
import type { ReactNode } from "react";
import { sum } from "../../stats/summary.ts";
import { bar } from "../draw/charts.ts";
import { fit, fitLine, type Line, lineWidth, paragraph, rule, span, widest } from "../draw/line.ts";
import { isWide } from "../state/layout.ts";
import { matches } from "../state/list.ts";
import { currentRow } from "../state/review.ts";
import { explanationOf, type RowCell, rowCells, rowLayout, TELLING_SHARE } from "../state/row.ts";
import { cursorOf, type Ranked } from "../state/state.ts";
import { findingTitle } from "./finding.ts";
import { Lines, ListView } from "./parts.tsx";
import { Charts } from "./row_charts.tsx";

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

/** The table's widths, and the neighbours that there is room for. */
function layOut(state: Ranked, cells: readonly RowCell[]): [Widths, readonly number[]] {
  const { source, review: { pane }, size } = state;
  const { neighbours = [] } = explanationOf(state) ?? {};
  const [measured, wide] = [cells.slice(0, MEASURED_CELLS), isWide(size)];
  const widthOf = (texts: readonly string[], share: number): number =>
    widest(texts, Math.floor(size.width * share)) + 2;
  const values = [currentRow(state)!, ...neighbours]
    .flatMap((row) => measured.map(({ column }) => source.text(row, column)));
  const ranges = measured.map(({ explained }) => explained?.expected.text ?? "");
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
  const { column, explained } = cell;
  const [name, text] = [source.names[column], source.text(currentRow(state)!, column)];
  const share = explained?.share ?? 0;
  const suspect = (isFirst || share >= TELLING_SHARE) && "suspect";
  const unscored = explained === undefined && "dim";
  return [
    span(padded(name, widths.name), matches(name, search) ? "match" : unscored),
    span(
      fit(text || (suspect ? "∅" : ""), widths.value - 2),
      matches(text, search) ? "match" : suspect || unscored,
    ),
    span("  "),
    span(padded(explained?.expected.text ?? "", widths.expected), share < FAINT_SHARE && "dim"),
    span(
      `${fit(share >= 0.005 ? `${Math.round(share * 100)}%` : "", 4, "right")} `,
      suspect && "odd",
    ),
    span(`${bar(share, widths.blame - 6)} `, suspect ? "odd" : "accent"),
  ];
}

/** Why one row is odd: each cell beside what was expected and what ordinary rows hold, and charts. */
export function Row({ state }: { state: Ranked }): ReactNode {
  const { source, review, size: { width } } = state;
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

  const { column, explained } = cells[cursor.at];
  const reason = cursor.at === 0
    ? review.ranking.at(row).reason
    : explained?.reason ?? `${source.names[column]} is not scored`;
  const [first, second = []] = paragraph(reason, width, 2);
  const start = sum(Object.values(widths));
  const caption = neighbours.length > 1 ? "nearest ordinary rows" : "nearest";
  const captioned = neighbours.length > 0 && lineWidth(second) < start
    ? [...fitLine(second, start), DIVIDER, span(caption, "dim")]
    : second;
  return (
    <>
      <Lines
        lines={[rule(findingTitle(state, row), width), first, captioned]}
        width={width}
        height={3}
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
