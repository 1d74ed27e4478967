import type { ReactNode } from "react";
import { sum } from "../../stats/summary.ts";
import { bar } from "../draw/charts.ts";
import { fit, type Line, paragraph, rule, span, widest } from "../draw/line.ts";
import { matches } from "../state/list.ts";
import { currentRow } from "../state/review.ts";
import { explanationOf, type RowCell, rowCells, rowLayout } from "../state/row.ts";
import { cursorOf, type Ranked } from "../state/state.ts";
import { findingTitle } from "./finding.ts";
import { Lines, ListView } from "./parts.tsx";
import { Charts } from "./row_charts.tsx";

/** A cell with at least this share of the blame is shown as suspect. */
const SUSPECT_SHARE = 0.2;
const NEIGHBOURS = "nearest ordinary rows";

/** The row's cells, each with what was expected, its blame, and the same cell in ordinary rows. */
function Cells({ state, cells }: { state: Ranked; cells: readonly RowCell[] }): ReactNode {
  const { source, review: { pane }, size: { width }, search } = state;
  const [row, { neighbours: all = [] } = {}] = [currentRow(state)!, explanationOf(state)];
  const { list } = rowLayout(state);
  const shown = cells.slice(0, 100);
  const widthOf = (texts: readonly string[], share: number): number =>
    widest(texts, Math.floor(width * share));
  const textsIn = (of: number): string[] => shown.map(({ column }) => source.text(of, column));
  const name = widthOf(["column", ...source.names], 0.21);
  const value = widthOf(
    ["this row", ...[row, ...all].flatMap(textsIn)],
    width < 118 ? 0.155 : 0.13,
  );
  // On a narrow screen, zooming in on the cells gives the neighbours the room of the expectations.
  const compares = pane === "cells" && width < 118;
  const expected = compares
    ? 0
    : widthOf(["expected", ...shown.map(({ explained }) => explained?.expected.text ?? "")], 0.24) +
      2;
  const blame = width < 118 ? 4 : 16;
  const used = sum([name, 2, value, 2, expected, blame, 5, 3]);
  const neighbours = all.slice(0, Math.max(0, Math.floor((width - used + 2) / (value + 2))));

  const lineAt = (index: number): Line => {
    const { column, explained } = cells[index];
    const [text, share] = [source.text(row, column), explained?.share ?? 0];
    const suspect = (index === 0 || share >= SUSPECT_SHARE) && "suspect";
    const percent = share >= 0.005 ? `${Math.round(share * 100)}%` : "";
    const tone = (of: string) => matches(of, search) && "match";
    return [
      span(
        `${fit(source.names[column], name)}  `,
        tone(source.names[column]) || (!explained && "dim"),
      ),
      span(
        fit(text || (suspect ? "∅" : ""), value),
        tone(text) || suspect || (!explained && "dim"),
      ),
      span(
        `  ${
          fit(explained?.expected.text ?? "", Math.max(0, expected - 2)).padEnd(
            compares ? 0 : expected,
          )
        }`,
      ),
      span(`${fit(percent, 4, "right")} `, suspect),
      span(bar(share, blame), suspect ? "odd" : "dim"),
      span(neighbours.length > 0 ? " │ " : "", "dim"),
      ...neighbours.map((other) => {
        const theirs = source.text(other, column);
        return span(`${fit(theirs, value)}  `, (theirs === text || !explained) && "dim");
      }),
    ];
  };
  const room = neighbours.length * (value + 2);
  const headings = [
    span(
      `${fit("column", name)}  ${fit("this row", value)}  ${fit("expected", expected)}${
        fit("blame", blame + 5)
      }`,
      "bold",
    ),
    span(neighbours.length > 0 ? " │ " : "", "dim"),
    ...neighbours.map((other) => span(`${fit(`like: ${other + 1}`, value)}  `, "bold")),
  ];
  return (
    <ListView
      headings={headings}
      cursor={cursorOf(state)}
      count={cells.length}
      lineAt={lineAt}
      width={width}
      height={list}
    />
  );
}

/** Why one row is odd. */
export function Row({ state }: { state: Ranked }): ReactNode {
  const [row, cells, { width }] = [currentRow(state)!, rowCells(state), state.size];
  const { at } = cursorOf(state);
  const reason = at === 0
    ? state.review.ranking.at(row).reason
    : cells[at].explained?.reason ?? `${state.source.names[cells[at].column]} is not scored`;
  const head = [rule(findingTitle(state, row), width), ...paragraph(reason, width, 2)];
  const { charts } = rowLayout(state);
  return (
    <>
      <Lines lines={head} width={width} height={3} />
      <Cells state={state} cells={cells} />
      {charts > 0 && <Charts state={state} cells={cells} height={charts} />}
    </>
  );
}
