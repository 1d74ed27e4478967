import type { CellExplanation, Explanation } from "../../explain/explain_row.ts";
import { clamp } from "../../stats/summary.ts";
import { folded } from "../draw/line.ts";
import { sheet } from "./dialog.ts";
import { VERDICT_BINDINGS } from "./judging.ts";
import { bodyHeight } from "./layout.ts";
import { RERANK_BINDINGS } from "./rerank.ts";
import { adjust, blamedColumn, currentRow } from "./review.ts";
import type { Screen } from "./screen.ts";
import { ask, cursorOf, moveTo, type Ranked, type State } from "./state.ts";

/** One cell of the row that is open. */
export interface RowCell {
  readonly column: number;
  /** None for a column that is not scored, or until the explanation has come. */
  readonly explained?: CellExplanation;
}

/** A cell with at least this share of the blame is suspect. */
export const TELLING_SHARE = 0.2;
/** The lines above the cells: the row's title, its reason, and the headings. */
const HEAD_LINES = 4;
const EXPLANATIONS_KEPT = 64;
const PANES = ["both", "cells", "charts"] as const;

/** The explanation of the row under the cursor, if it has come. */
export function explanationOf(state: Ranked): Explanation | undefined {
  return state.review.explanations.get(currentRow(state)!);
}

/** Takes in a row's explanation, and forgets the oldest. */
export function withExplanation(state: Ranked, row: number, explanation: Explanation): Ranked {
  const kept = [...state.review.explanations].slice(1 - EXPLANATIONS_KEPT);
  return adjust(state, { explanations: new Map(kept).set(row, explanation) });
}

/** The row's cells: the blamed one, the others by their share, then those that are not scored. */
export function rowCells(state: Ranked): RowCell[] {
  const { review, source } = state;
  const blamed = blamedColumn(review, currentRow(state)!);
  const explained = new Map(
    explanationOf(state)?.cells.map((cell) => [review.places.get(cell.column), cell]),
  );
  const weight = ({ column, explained }: RowCell): number =>
    column === blamed ? 2 : explained?.share ?? -1;
  return source.names.map((_, column) => ({ column, explained: explained.get(column) }))
    .sort((a, b) => weight(b) - weight(a));
}

/** The cell to plot `cell` against: one that shares the blame, or else one that predicts it. */
export function partnerOf(cell: RowCell, cells: readonly RowCell[]): RowCell | undefined {
  const others = cells.filter(({ column, explained }) =>
    column !== cell.column && explained !== undefined && explained.observed !== null
  );
  const predictors = (cell.explained?.predictors ?? [])
    .flatMap((name) => others.filter(({ explained }) => explained!.column === name));
  const isTelling = ({ explained }: RowCell): boolean => explained!.share >= TELLING_SHARE;
  return predictors.find(isTelling) ?? predictors[0] ?? others[0];
}

/** The lines that the cells and the charts get. */
export function rowLayout({ size, review, source }: Ranked): { list: number; charts: number } {
  const room = bodyHeight(size) - HEAD_LINES;
  const pane = review.pane === "both" && room < 12 ? "cells" : review.pane;
  const charts = pane === "cells"
    ? 0
    : pane === "charts"
    ? room - 1
    : clamp(room - source.names.length - 1, Math.max(8, Math.round(room * 0.5)), 28);
  return { list: room - charts, charts };
}

function showCell(state: Ranked): State {
  const { column } = rowCells(state)[cursorOf(state).at];
  const text = state.source.text(currentRow(state)!, column).slice(0, 100_000);
  const lines = text.split(/\r?\n/);
  return sheet(
    state,
    state.source.names[column],
    (width) => lines.flatMap((line) => folded(line, width)),
  );
}

/** The keys of the row screen. */
export const ROW: Screen<Ranked> = {
  list: (state) => {
    const [cells, { source }] = [rowCells(state), state];
    return {
      count: cells.length,
      height: rowLayout(state).list,
      texts: (index) => {
        const { column } = cells[index];
        return [source.names[column], source.text(currentRow(state)!, column)];
      },
    };
  },
  settle: (state) => {
    const row = currentRow(state)!;
    if (state.review.opened === row) return state;
    const cursors = { ...state.cursors, row: undefined };
    return ask(adjust({ ...state, cursors }, { opened: row }), { kind: "explain" });
  },
  bindings: [
    ...VERDICT_BINDINGS,
    {
      keys: ["left", "h", "right", "l"],
      label: "← →",
      about: "the row before, the next row (h l)",
      hint: "rows",
      run: (state, key) => {
        const step = key === "left" || key === "h" ? -1 : 1;
        return moveTo(state, cursorOf(state, "results").at + step, "results");
      },
    },
    {
      keys: ["escape"],
      about: "back to the results",
      hint: "back",
      run: (state) => ({ ...state, screen: "results" }),
    },
    {
      keys: ["tab"],
      about: "more room for the cells, or for the charts",
      hint: "zoom",
      run: (state) => adjust(state, { pane: PANES[(PANES.indexOf(state.review.pane) + 1) % 3] }),
    },
    ...RERANK_BINDINGS,
    { keys: ["enter"], about: "the cell's whole text", hint: "whole cell", run: showCell },
  ],
};
