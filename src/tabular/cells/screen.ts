import type { Screened } from "../../detector/contract.ts";
import type { Encoded } from "../../encode/encoded.ts";
import type { ColumnModel } from "./column_model.ts";
import { type CellsState, softMaxima, testCells } from "./predictions.ts";

/** The trees that predict each cell in a first pass. */
const ROUNDS = 4;
/** From this marginal weight on, the trees say so little about a column that one is enough. */
const UNPREDICTABLE = 0.7;
/** So few trees may underrate a cell's margin, so a row is doubtful from this one on. */
const DOUBTFUL_MARGIN = 0.6;

/** A model with fewer trees. It does not look a number up among its column's, which only excuses it. */
function simplified(model: ColumnModel, folds: number): ColumnModel {
  const { forest, leaves } = model;
  const rounds = leaves.marginalWeight >= UNPREDICTABLE ? 1 : ROUNDS;
  return {
    ...model,
    forest: { ...forest, trees: forest.trees.slice(0, rounds * folds) },
    leaves: leaves.kind === "number"
      ? { ...leaves, values: new Float32Array(), marginalWeight: 0 }
      : leaves,
  };
}

/** Scores rows with a few of the trees, and without working out what their cells should hold. */
export function screenRows(state: CellsState, { rows, fields, cells }: Encoded): Screened {
  const doubtful = new Uint8Array(rows);
  const models = state.models.map((model) => simplified(model, state.folds));
  const small = { ...state, models, rounds: Math.min(ROUNDS, state.rounds) };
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
