/** @jsxImportSource react */
import type { ReactNode } from "react";
import { counted, formatNumber } from "../../../text/numbers.ts";
import { ListView, Panel } from "../../core/parts.tsx";
import { cursorOf } from "../../core/state.ts";
import { fit, type Line, paragraph, span, widest } from "../../draw/line.ts";
import { type Comparison, METHOD_CHANGE } from "../../results/comparison.ts";
import { rowLabel } from "../../results/results.ts";
import { type Compared, compareLayout } from "./keys.ts";

const ODD_IN = { latest: "only now", earlier: "only before", both: "both" };

function summaryOf({ rows, top, correlation, changedCells }: Comparison): string[] {
  const shared = rows.filter(({ oddIn }) => oddIn === "both").length;
  const changed = ` Here ${counted(changedCells, "cell differs", "cells differ")}.`;
  return [
    `Among the rows with no problem, they share ${formatNumber(shared)} of their ` +
    `${formatNumber(top)} oddest, and their ranks have a correlation of ${correlation.toFixed(2)}.`,
    METHOD_CHANGE + (changedCells > 0 ? changed : ""),
  ];
}

/** The oddest rows of the latest two rankings, with their rank in each. */
export function CompareView({ state }: { state: Compared }): ReactNode {
  const { results: { comparison }, size: { width } } = state;
  const { rows, latest, earlier } = comparison;
  const { list, panel } = compareLayout(state.size);
  const groupWidth = widest(Object.values(ODD_IN));
  const idWidth = widest(["row", ...rows.map(({ row }) => rowLabel(state, row))], 16);
  const rankWidth = widest(["before", formatNumber(state.source.table.numRows)]);
  const ranks = (...texts: string[]): string =>
    texts.map((text) => `${fit(text, rankWidth, "right")}  `).join("");
  const lineAt = (at: number): Line => {
    const { row, oddIn, latestRank, earlierRank, reason } = rows[at];
    return [
      span(`${fit(ODD_IN[oddIn], groupWidth)}  `, oddIn === "both" ? "fine" : "accent"),
      span(`${fit(rowLabel(state, row), idWidth)} `, "bold"),
      span(ranks(formatNumber(latestRank), formatNumber(earlierRank))),
      span(reason),
    ];
  };
  const headings = `${fit("odd", groupWidth)}  ${fit("row", idWidth)} ${ranks("now", "before")}why`;
  return (
    <>
      <Panel
        title={`Now ${latest}, before ${earlier}`}
        lines={summaryOf(comparison).flatMap((text) => paragraph(text, width))}
        width={width}
        height={panel}
      />
      <ListView
        headings={[span(headings, "dim")]}
        cursor={cursorOf(state)}
        count={rows.length}
        lineAt={lineAt}
        width={width}
        height={list}
      />
    </>
  );
}
