/** @jsxImportSource react */
import type { ReactNode } from "react";
import { counted, formatNumber } from "../../../text/numbers.ts";
import { matches } from "../../core/list.ts";
import { ListView, Panel } from "../../core/parts.tsx";
import { cursorOf } from "../../core/state.ts";
import { besideOther, changeLine, pairLines } from "../../draw/difference.ts";
import { fit, fitLine, type Line, type Span, span } from "../../draw/line.ts";
import { currentValue, decisionsOf, type Listed, valuesLayout } from "./keys.ts";
import { type ColumnDecisions, isHead, type ValueLine } from "./state.ts";

const STATUS_WIDTH = "abbreviation".length;

/** What a value becomes, or else what it would become if it were merged. */
function targetOf(decided: ColumnDecisions, line: ValueLine): string | null {
  const to = decided.targetOf(line) ?? (line.cluster && decided.resultOf(line.cluster[0]));
  return to === undefined || to === line.text ? null : to;
}

function statusOf(decided: ColumnDecisions, line: ValueLine): Span {
  const [to, open] = [decided.targetOf(line), decided.openAt(line).length];
  if (isHead(line) && open > 0) return span(counted(open, "variant"), "accent");
  if (to === undefined) return span(open > 0 ? line.likeness! : "", "dim");
  return span(to === line.text ? "✓ kept" : to === "" ? "✎ emptied" : "✎ merged", "fine");
}

/** A column's values with their counts, and below them the one under the cursor in full. */
export function ValuesView({ state }: { state: Listed }): ReactNode {
  const { values: { lines, column }, source, search, size: { width } } = state;
  const [decided, { list, panel }] = [decisionsOf(state), valuesLayout(state.size)];
  const count = Math.max("rows".length, formatNumber(source.table.numRows).length);
  const room = width - count - STATUS_WIDTH - 5;

  const lineAt = (at: number): Line => {
    const line = lines[at];
    const { text, cluster } = line;
    const isVariant = cluster !== undefined && !isHead(line);
    const branch = !isVariant ? "" : cluster.at(-1) === line ? "└ " : "├ ";
    const [own, to] = [room - branch.length, decided.resultOf(line)];
    const tone = matches(text, search) ? "match" : isHead(line) && "bold";
    // A variant that has joined the line above it needs no arrow.
    const shown = to === text || (isVariant && to === decided.resultOf(cluster[0]))
      ? besideOther(text, isVariant ? cluster[0].text : "", own, to === text ? tone : "dim")
      : changeLine(text, to, own, ["dim", "corrected"]);
    return [
      span(` ${fit(formatNumber(line.count), count, "right")}  `),
      span(branch, "dim"),
      ...fitLine(shown, own),
      span("  "),
      statusOf(decided, line),
    ];
  };
  const line = currentValue(state);
  return (
    <>
      <ListView
        headings={[span(` ${fit("rows", count, "right")}  ${source.names[column]}`, "bold")]}
        cursor={cursorOf(state)}
        count={lines.length}
        lineAt={lineAt}
        width={width}
        height={list}
      />
      <Panel
        title={`In ${counted(line.count, "row")}`}
        lines={pairLines(line.text, targetOf(decided, line), width, panel - 1)}
        width={width}
        height={panel}
      />
    </>
  );
}
