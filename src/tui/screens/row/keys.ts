import { page } from "../../core/dialog/open.ts";
import { directionOf } from "../../core/keymap.ts";
import type { Controls } from "../../core/screen.ts";
import { ask, cursorOf, moveTo, type Ranked, type State } from "../../core/state.ts";
import { rowBindings } from "../../decisions/decide.ts";
import { folded } from "../../draw/line.ts";
import { WRITE } from "../../outputs/keys.ts";
import { COPY } from "../../results/copy.ts";
import { RERANK_BINDINGS } from "../../results/rerank.ts";
import { adjust, currentRow } from "../../results/results.ts";
import { rowCells, rowLayout } from "./cells.ts";

const PANES = ["both", "cells", "charts"] as const;

function cellColumn(state: Ranked): number {
  return rowCells(state)[cursorOf(state).at].column;
}

function showCell(state: Ranked): State {
  const column = cellColumn(state);
  const text = state.source.text(currentRow(state)!, column).slice(0, 100_000);
  const lines = text.split(/\r?\n/);
  return page(
    state,
    state.source.names[column],
    (width) => lines.flatMap((line) => folded(line, width)),
  );
}

/** The keys of the row screen. */
export const ROW: Controls<Ranked> = {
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
    if (state.results.opened === row) return state;
    const cursors = { ...state.cursors, row: undefined };
    return ask(adjust({ ...state, cursors }, { opened: row }), { kind: "explain" });
  },
  bindings: [
    {
      action: "back",
      about: "back to the list",
      hint: "back",
      run: (state) => ({ ...state, screen: "rows" }),
    },
    ...rowBindings(cellColumn),
    {
      action: "sideways",
      about: "row before, next row (h l)",
      hint: "rows",
      run: (state, key) => moveTo(state, cursorOf(state, "rows").at + directionOf(key), "rows"),
    },
    {
      action: "switchView",
      about: "the cells, or the charts",
      hint: "zoom",
      run: (state) => adjust(state, { pane: PANES[(PANES.indexOf(state.results.pane) + 1) % 3] }),
    },
    ...RERANK_BINDINGS,
    { action: "open", about: "the cell's whole text", hint: "whole cell", run: showCell },
    COPY,
    WRITE,
  ],
};
