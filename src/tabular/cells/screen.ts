import type { Screened } from "../../detector/contract.ts";
import type { Encoded } from "../../encode/encoded.ts";
import { type CellsState, softMaxima, testCells } from "./predictions.ts";

/** The trees that predict each cell in a first pass. */
const ROUNDS = 4;
/** So few trees may underrate a cell's margin, so a row is doubtful from this one on. */
const DOUBTFUL_MARGIN = 0.6;

/** The same model, with only the trees of its first `rounds`. */
function withFewerTrees(state: CellsState, rounds: number): CellsState {
  const models = state.models.map((model) => (
    {
      ...model,
      forest: { ...model.forest, trees: model.forest.trees.slice(0, rounds * state.folds) },
    }
  ));
  return { ...state, rounds, models };
}

/** Scores rows with a few of the trees, and without working out what their cells should hold. */
export function screenRows(state: CellsState, { rows, fields, cells }: Encoded): Screened {
  const doubtful = new Uint8Array(rows);
  const small = withFewerTrees(state, Math.min(ROUNDS, state.rounds));
  const surprises = testCells(small, fields, cells, (_, { margins, outlying }) => {
    for (let row = 0; row < rows; row++) {
      if (margins[row] > DOUBTFUL_MARGIN || outlying[row]) doubtful[row] = 1;
    }
  });
  const { values, columns } = surprises;
  const oddest = new Uint16Array(rows);
  for (let row = 0, start = 0; row < rows; row++, start += columns) {
    for (let field = 1; field < columns; field++) {
      if (values[start + field] > values[start + oddest[row]]) oddest[row] = field;
    }
  }
  return { scores: softMaxima(surprises), oddest, doubtful };
}
