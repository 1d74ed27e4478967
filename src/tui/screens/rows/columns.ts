/**
 * Moving among the columns of the list of rows, and pinning, hiding and sorting by them.
 *
 * @module
 */
import { clamp } from "../../../stats/summary.ts";
import { directionOf } from "../../core/keymap.ts";
import type { Binding } from "../../core/screen.ts";
import { type Ranked, say, type State, warn } from "../../core/state.ts";
import { requery } from "../../results/arrange.ts";
import { suspectColumn } from "../../results/causes.ts";
import { adjust, currentRow } from "../../results/results.ts";
import { REASON } from "../../results/state.ts";
import { cursorColumns, gridOf } from "./grid.ts";

/** The cell that a key is for: the one under the cursor or, on the reason, the suspect one. */
export function cellColumn(state: Ranked): number {
  const [{ column }, row] = [state.results, currentRow(state)];
  return column === REASON && row !== undefined ? suspectColumn(state, row) : column;
}

/** Puts the cursor on a column, and shows it if it was hidden. */
export function toColumn(state: Ranked, column: number): Ranked {
  const { hidden } = state.results;
  const shown = hidden.includes(column) ? hidden.filter((other) => other !== column) : hidden;
  return adjust(state, { column, hidden: shown });
}

function moveAcross(state: Ranked, steps: number): Ranked {
  const columns = cursorColumns(gridOf(state));
  const place = clamp(columns.indexOf(state.results.column) + steps, 0, columns.length - 1);
  return adjust(state, { column: columns[place] });
}

function togglePin(state: Ranked): State {
  const { column, pinned, id } = state.results;
  if (column === id) return warn(state, "This column is always in view.");
  if (column === REASON) return warn(state, "Move to a column of the table first, with →.");
  if (pinned.includes(column)) {
    return adjust(state, { pinned: pinned.filter((of) => of !== column) });
  }
  const next = adjust(state, { pinned: [...pinned, column] });
  return gridOf(next).pinned.some((of) => of.column === column)
    ? say(next, `${state.source.names[column]} stays in view. p lets it go.`)
    : warn(state, "There is no room to pin another column.");
}

function hide(state: Ranked): State {
  const { column, hidden, pinned, id } = state.results;
  const before = cursorColumns(gridOf(state));
  const next = adjust(state, {
    hidden: [...hidden, column],
    pinned: pinned.filter((other) => other !== column),
  });
  const after = cursorColumns(gridOf(next));
  if (column === id || after.includes(column)) return warn(state, "This column cannot be hidden.");
  const neighbour = after[Math.min(before.indexOf(column), after.length - 1)];
  const name = state.source.names[column] ?? "the reason";
  return say(adjust(next, { column: neighbour }), `Hid ${name}. Z shows all columns again.`);
}

/** Sorts by the column under the cursor: descending, then ascending, then by rank again. */
function cycleSort(state: Ranked): State {
  const { column, query } = state.results;
  if (column === REASON) return warn(state, "Move to a column of the table first, with →.");
  const fresh = query.sort?.column !== column;
  const sort = fresh || query.sort!.descending ? { column, descending: fresh } : undefined;
  return requery(state, { ...query, sort });
}

/** The keys that have to do with columns. */
export const COLUMN_BINDINGS: readonly Binding<Ranked>[] = [
  {
    action: "sideways",
    about: "a column sideways (h l)",
    hint: "cells",
    run: (state, key) => moveAcross(state, directionOf(key)),
  },
  {
    action: "pageSideways",
    about: "a screen sideways",
    run: (state, key) => moveAcross(state, directionOf(key) * Math.max(1, gridOf(state).whole)),
  },
  {
    action: "endsSideways",
    about: "first column, last column",
    run: (state, key) =>
      key === "$" ? moveAcross(state, Infinity) : adjust(state, {
        column: gridOf(state).scrolling[0] ?? state.results.id,
      }),
  },
  {
    action: "goToSuspect",
    about: "go to the blamed cell",
    when: (state) => currentRow(state) !== undefined,
    run: (state) => {
      const column = suspectColumn(state, currentRow(state)!);
      return column < 0 ? warn(state, "No one cell is to blame.") : toColumn(state, column);
    },
  },
  { action: "sort", about: "sort: down, up, off", hint: "sort", run: cycleSort },
  { action: "pin", about: "pin the column, or unpin", hint: "pin", run: togglePin },
  { action: "hide", about: "hide it (Z shows all again)", hint: "hide", run: hide },
  {
    action: "unhide",
    when: ({ results }) => results.hidden.length > 0,
    run: (state) => adjust(state, { hidden: [] }),
  },
];
