import { type BodyLayout, bodyLayout, type Size } from "../../core/layout.ts";
import type { Controls } from "../../core/screen.ts";
import { cursorOf, moveTo, type Ranked, show, type State } from "../../core/state.ts";
import { showCauses, showRows } from "../../results/causes.ts";
import type { Comparison } from "../../results/comparison.ts";
import { ALL_ROWS } from "../../results/query.ts";
import { adjust, orderOf, rowLabel } from "../../results/results.ts";

/** A state in which two methods have ranked the table. */
export type Compared = Ranked & { readonly results: { readonly comparison: Comparison } };

/** How the screen shares out its lines. */
export function compareLayout(size: Size): BodyLayout {
  return bodyLayout(size, 0, 5, 5);
}

function openRow(state: Compared): State {
  const { row } = state.results.comparison.rows[cursorOf(state).at];
  const rows = orderOf(state.results);
  const all = adjust(state, { query: ALL_ROWS, rows, cause: undefined, outer: undefined });
  return show(moveTo(all, rows.indexOf(row), "rows"), "row");
}

function showResults(state: Compared): State {
  return state.results.causes.length > 0 ? showCauses(state) : showRows(state);
}

/** The keys of the comparison of two methods. */
export const COMPARE: Controls<Compared> = {
  list(state) {
    const { rows } = state.results.comparison;
    return {
      count: rows.length,
      height: compareLayout(state.size).list,
      texts: (at) => [rowLabel(state, rows[at].row), rows[at].reason],
    };
  },
  bindings: [
    { action: "open", about: "see why the row is odd", hint: "why", run: openRow },
    { action: "switchView", about: "all rows, by rank", hint: "all rows", run: showRows },
    { action: "back", about: "the results", hint: "results", run: showResults },
  ],
};
