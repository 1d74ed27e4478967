import { prompt } from "../../core/dialog/open.ts";
import type { Controls } from "../../core/screen.ts";
import { moveTo, type Ranked, type State, warn } from "../../core/state.ts";
import { setColumn } from "../../decisions/bulk.ts";
import { rowBindings } from "../../decisions/decide.ts";
import { WRITE } from "../../outputs/keys.ts";
import { requery, rowTexts, searchTest } from "../../results/arrange.ts";
import { backFromRows, showCauses } from "../../results/causes.ts";
import { COPY } from "../../results/copy.ts";
import { ALL_ROWS } from "../../results/query.ts";
import { RERANK_BINDINGS } from "../../results/rerank.ts";
import { adjust, currentRow } from "../../results/results.ts";
import { ASK } from "../../teaching/questions.ts";
import { BACK_TO_COLUMNS } from "../columns/keys.ts";
import { valuesBinding } from "../values/open.ts";
import { cellColumn, COLUMN_BINDINGS } from "./columns.ts";
import { FILTER_BINDINGS } from "./filters.ts";
import { cursorColumns, gridOf, leftFor, rowsLayout } from "./grid.ts";
import { THRESHOLD_BINDINGS } from "./threshold.ts";

function askForRow(state: Ranked): State {
  return prompt(state, {
    label: "Go to row: ",
    about: "Its number in the table, from 1, as in source_row.",
    submit: (now, text) => {
      const row = Number(text.replaceAll(",", "")) - 1;
      if (now.results.ranking.scores[row] === undefined) return "The table has no such row.";
      const at = now.results.rows.indexOf(row);
      return at < 0 ? "That row is not in this list." : moveTo(now, at);
    },
  });
}

/** Ends the latest filter or, if there is none, the sort. */
function widen(state: Ranked): State {
  const { filters, sort } = state.results.query;
  return requery(state, filters.length > 0 ? { sort, filters: filters.slice(0, -1) } : ALL_ROWS);
}

function settle(state: Ranked): Ranked {
  const grid = gridOf(state);
  const isShown = cursorColumns(grid).includes(state.results.column);
  const placed = isShown ? state : adjust(state, { column: grid.scrolling[0] ?? grid.id.column });
  const left = leftFor(placed);
  return left === placed.results.left ? placed : adjust(placed, { left });
}

function setListed(state: Ranked): State {
  const column = cellColumn(state);
  return column < 0
    ? warn(state, "Move to a cell first, with ← or →.")
    : setColumn(state, column, state.results.rows);
}

const isNarrowed = ({ results }: Ranked): boolean =>
  results.cause !== undefined || results.query.filters.length > 0;
const hasCauses = ({ results }: Ranked): boolean => results.causes.length > 0;

/** The keys of the list of rows. */
export const ROWS: Controls<Ranked> = {
  list: (state) => {
    const { rows } = state.results;
    return {
      count: rows.length,
      height: rowsLayout(state.size).list,
      texts: (at) => rowTexts(state, rows[at]),
      *candidates(search) {
        const holds = yield* searchTest(state, search);
        return (at) => holds(rows[at]);
      },
    };
  },
  settle,
  bindings: [
    {
      action: "open",
      about: "see why the row is odd",
      hint: "why",
      when: (state) => currentRow(state) !== undefined,
      run: (state) => ({ ...state, screen: "row" }),
    },
    {
      action: "back",
      about: "end a filter, or go back",
      hint: "end filter",
      when: ({ results: { query } }) => query.filters.length > 0 || query.sort !== undefined,
      run: widen,
    },
    { action: "back", hint: "back", when: ({ results }) => !!results.cause, run: backFromRows },
    ...rowBindings(cellColumn),
    WRITE,
    ...FILTER_BINDINGS,
    {
      action: "setAll",
      about: "set a column in all listed",
      hint: "set all",
      when: isNarrowed,
      run: setListed,
    },
    {
      action: "setAll",
      run: (state) => warn(state, "E sets a column in the rows of a filter: & or = makes one."),
    },
    valuesBinding(cellColumn),
    ASK,
    {
      action: "switchView",
      about: "the problems",
      hint: "problems",
      when: hasCauses,
      run: showCauses,
    },
    ...RERANK_BINDINGS,
    ...THRESHOLD_BINDINGS,
    COPY,
    ...COLUMN_BINDINGS,
    { action: "goToRow", about: "go to a row by its number", run: askForRow },
    { action: "back", when: hasCauses, run: showCauses },
    { ...BACK_TO_COLUMNS, about: undefined },
  ],
};
