import { clamp } from "../../stats/summary.ts";
import { prompt } from "./dialog.ts";
import { filterMenu } from "./filters.ts";
import { columnOrder, gridOf, resultsLayout } from "./grid.ts";
import { VERDICT_BINDINGS } from "./judging.ts";
import { OUTPUT_BINDINGS } from "./outputs.ts";
import { cycleSort, describe, rowTexts } from "./query.ts";
import { RERANK_BINDINGS } from "./rerank.ts";
import { adjust, currentRow } from "./review.ts";
import type { Screen } from "./screen.ts";
import { scrolled } from "./scroll.ts";
import { ask, moveTo, type Ranked, show, type State } from "./state.ts";
import { askThreshold, stepThreshold } from "./threshold.ts";

function moveAcross(state: Ranked, steps: number): Ranked {
  const order = columnOrder(state.review);
  const place = clamp(order.indexOf(state.review.column) + steps, 0, order.length - 1);
  return adjust(state, { column: order[place], follows: false });
}

function askForRow(state: Ranked): State {
  return prompt(state, {
    label: "Go to row: ",
    about: "Its number in the table, from 1, as in source_row.",
    submit: (now, text) => {
      const row = Number(text.replaceAll(",", "")) - 1;
      if (now.review.ranking.scores[row] === undefined) return "The table has no such row.";
      const at = now.review.rows.indexOf(row);
      return at < 0 ? "A filter hides that row." : moveTo(now, at);
    },
  });
}

/** The keys of the results. */
export const RESULTS: Screen<Ranked> = {
  list: (state) => {
    const [{ rows }, textsOf] = [state.review, rowTexts(state, state.search)];
    return {
      count: rows.length,
      height: resultsLayout(state.size).list,
      texts: (at) => textsOf(rows[at]),
    };
  },
  settle: scrolled,
  found: (state, text) =>
    adjust(state, text < state.source.names.length ? { column: text, follows: false } : {}),
  bindings: [
    {
      keys: ["enter"],
      about: "see why the row is odd",
      hint: "why",
      when: (state) => currentRow(state) !== undefined,
      run: (state) => ({ ...state, screen: "row" }),
    },
    ...VERDICT_BINDINGS,
    ...RERANK_BINDINGS,
    {
      keys: ["escape"],
      about: "end the filters and the sort",
      hint: "all rows",
      when: ({ review, source }) => describe(review.query, source.names).length > 0,
      run: (state) => ask(adjust(state, { follows: true }), { kind: "arrange", query: {} }),
    },
    {
      keys: ["f"],
      about: "filter by flag, verdict, blame or search",
      hint: "filter",
      run: filterMenu,
    },
    { keys: ["s"], about: "sort by the column: down, up, off", hint: "sort", run: cycleSort },
    {
      keys: ["-", "+", "=", "[", "]"],
      label: "- +",
      about: "lower or raise the threshold ([ ])",
      hint: "threshold",
      run: (state, key) => stepThreshold(state, key === "-" || key === "[" ? -1 : 1),
    },
    { keys: ["t"], about: "type the threshold, or put it at the row", run: askThreshold },
    ...OUTPUT_BINDINGS,
    {
      keys: ["left", "h", "right", "l"],
      label: "← → h l",
      about: "a column to the left or right",
      run: (state, key) => moveAcross(state, key === "left" || key === "h" ? -1 : 1),
    },
    {
      keys: ["H", "L"],
      about: "a screen to the left or right",
      run: (state, key) => moveAcross(state, gridOf(state).whole * (key === "H" ? -1 : 1)),
    },
    {
      keys: ["0", "$"],
      about: "the first column, the last",
      run: (state, key) => moveAcross(state, key === "0" ? -Infinity : Infinity),
    },
    {
      keys: ["b"],
      about: "follow the suspect cells again",
      run: (state) => adjust(state, { follows: true }),
    },
    { keys: [":"], about: "go to a row by its number", run: askForRow },
    {
      keys: ["escape"],
      about: "back to the columns",
      hint: "columns",
      when: ({ choices }) => choices.model === undefined,
      run: (state) => show(state, "columns"),
    },
  ],
};
