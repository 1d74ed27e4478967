/** @jsxImportSource react */
import type { ReactNode } from "react";
import { type DuplicateSet, keptRows } from "../../../review/duplicates.ts";
import { counted } from "../../../text/numbers.ts";
import { ListView, Panel } from "../../core/parts.tsx";
import { cursorOf, type Ranked } from "../../core/state.ts";
import { fit, type Line, type Span, span } from "../../draw/line.ts";
import { chosenRow, currentSet, duplicatesLayout, isOpenSet, setsOf } from "./keys.ts";
import { differingColumns, sideBySide } from "./side_by_side.ts";

const STATUS_WIDTH = "✓ kept row 1000000".length;

function statusOf(state: Ranked, set: DuplicateSet): Span {
  if (isOpenSet(state, set)) return span("");
  const kept = keptRows(state.decisions.review, set);
  if (kept.length === 0) return span("✗ all rejected", "odd");
  return span(
    `✓ kept ${kept.length === 1 ? `row ${kept[0] + 1}` : counted(kept.length, "row")}`,
    "fine",
  );
}

/** The sets of rows that repeat each other, and the rows of the one under the cursor side by side. */
export function DuplicatesView({ state }: { state: Ranked }): ReactNode {
  const [sets, { width }, { list, panel }] = [setsOf(state), state.size, duplicatesLayout(state)];
  const [numbers, { rows }] = [Math.floor(width * 0.3), currentSet(state)];
  const lineAt = (at: number): Line => {
    const differing = differingColumns(state, sets[at].rows).map((column) =>
      state.source.names[column]
    );
    return [
      span(` ${fit(sets[at].rows.map((row) => row + 1).join(", "), numbers)}  `),
      span(
        fit(differing.join(", ") || "nothing", width - numbers - STATUS_WIDTH - 5),
        differing.length === 0 && "dim",
      ),
      span("  "),
      statusOf(state, sets[at]),
    ];
  };
  const differences = counted(
    differingColumns(state, rows).length,
    "column differs",
    "columns differ",
  );
  return (
    <>
      <ListView
        headings={[span(` ${fit("rows", numbers)}  differ in`, "bold")]}
        cursor={cursorOf(state)}
        count={sets.length}
        lineAt={lineAt}
        width={width}
        height={list}
      />
      <Panel
        title={[
          span(`Which of these ${rows.length} rows stays?`, "bold"),
          span(`  ${differences}`, "dim"),
        ]}
        lines={sideBySide(state, rows, chosenRow(state), width)}
        width={width}
        height={panel}
      />
    </>
  );
}
