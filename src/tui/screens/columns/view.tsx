/** @jsxImportSource react */
import type { ReactNode } from "react";
import { PROFILE_ROWS } from "../../../schema/profile.ts";
import { counted, formatNumber, formatPercent } from "../../../text/numbers.ts";
import {
  fit,
  fitLine,
  fitName,
  type Line,
  paragraph,
  span,
  type Tone,
  widest,
} from "../../draw/line.ts";
import { distribution, summary } from "../../draw/plots.ts";
import { columnsLayout } from "./keys.ts";
import { isWide } from "../../core/layout.ts";
import { matches } from "../../core/list.ts";
import { type ColumnStatus, statusesOf } from "./status.ts";
import { cursorOf, type Opened } from "../../core/state.ts";
import { Beside, GUTTER, ListView, Panel } from "../../core/parts.tsx";

const USES: Readonly<Record<ColumnStatus["use"], { mark: string; tone: Tone; words: string }>> = {
  scored: { mark: "[x]", tone: "fine", words: "Scored" },
  watched: { mark: "[x]", tone: "dim", words: "Only watched for a change" },
  context: { mark: "[c]", tone: "accent", words: "Context" },
  id: { mark: "[i]", tone: "accent", words: "The ID, shown but not scored" },
  "left out": { mark: "[ ]", tone: "dim", words: "Left out" },
};

function Detail({ state, status }: { state: Opened; status: ColumnStatus }): ReactNode {
  const { source: { table, sample, profiles }, size } = state;
  const column = cursorOf(state).at;
  const { distinct, missing, note } = profiles[column];
  const { panel: height } = columnsLayout(size);
  const left = Math.min(60, Math.floor(size.width * 0.45));
  const right = size.width - left - GUTTER;
  const among = table.numRows > PROFILE_ROWS ? ` in ${counted(PROFILE_ROWS, "row")}` : "";
  const facts = [
    ...paragraph(`${USES[status.use].words}: ${status.reason}.`, left),
    ...paragraph(
      `${counted(distinct, "distinct value")}${among}, ${formatNumber(missing)} missing.`,
      left,
      2,
      "dim",
    ),
    ...note === undefined ? [] : paragraph(note, left, Infinity, "odd"),
  ];
  const title = sample === table ? "Values" : `Values in ${counted(sample.numRows, "sampled row")}`;
  const plot = distribution(state.source.columnSample(column, status.role), right, height - 1);
  return (
    <Beside>
      <Panel title={status.name} lines={facts} width={left} height={height} />
      <Panel title={title} lines={plot} width={right} height={height} />
    </Beside>
  );
}

/** Each column, what a scan will make of it, and what it holds. */
export function ColumnsView({ state }: { state: Opened }): ReactNode {
  const { source, size: { width }, search } = state;
  const statuses = statusesOf(state);
  const [{ list }, wide] = [columnsLayout(state.size), isWide(state.size)];
  const nameWidth = Math.max(6, widest(source.names, Math.floor(width * 0.3)));
  const rest = width - nameWidth - 24;
  const valueWidth = wide ? Math.floor(rest * 0.6) : rest;
  const lineAt = (column: number): Line => {
    const { name, role, use, reason } = statuses[column];
    const quiet = (use === "left out" || use === "watched") && "dim";
    const share = source.profiles[column].missing / source.table.numRows;
    const values = summary(source.columnSample(column, role), wide ? valueWidth - 2 : valueWidth);
    const why = span(use === "scored" ? reason : `${use === "id" ? "ID" : use}: ${reason}`, "dim");
    return [
      span(`${USES[use].mark} `, USES[use].tone),
      span(fitName(name, nameWidth), matches(name, search) ? "match" : quiet || "bold"),
      span(`  ${fit(role, 8)} ${fit(share > 0 ? formatPercent(share) : "", 7, "right")}  `, quiet),
      ...wide
        ? [...fitLine(values, valueWidth - 2), span("  "), why]
        : use === "scored" || use === "context"
        ? values
        : [why],
    ];
  };
  const headings = `    ${fit("column", nameWidth)}  role     missing  ${
    fit("values", valueWidth)
  }`;
  return (
    <>
      <ListView
        headings={[span(wide ? `${headings}why` : headings, "dim")]}
        cursor={cursorOf(state)}
        count={statuses.length}
        lineAt={lineAt}
        width={width}
        height={list}
      />
      <Detail state={state} status={statuses[cursorOf(state).at]} />
    </>
  );
}
