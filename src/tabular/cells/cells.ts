import type { Detector, Scores } from "../../detector/contract.ts";
import { integer, type ValuesOf } from "../../detector/options.ts";
import { relatedFields } from "../../detector/related_fields.ts";
import { Pacer } from "../../work.ts";
import { columnOf, columnsOf, type Matrix, zeros } from "../../stats/matrix.ts";
import { Random } from "../../stats/random.ts";
import { clamp } from "../../stats/summary.ts";
import { type Encoded, takeEncoded } from "../../encode/encoded.ts";
import { attribute } from "./attribution.ts";
import { type ColumnModel, fitColumnModel, type PredictedField } from "./column_model.ts";
import { assignFolds, assignTrainingFolds } from "./forest.ts";
import { type CellsState, predictCells, type Predictions, softMaxima } from "./predictions.ts";
import { fitQuantileTransform } from "./quantile_transform.ts";
import { screenRows } from "./screen.ts";
import { type Examined, findSuspects } from "./suspects.ts";

const options = {
  trees: integer("trees that predict each cell; fewer on a wide or long table", 12, 1, 200),
  rows: integer("rows that trees grow on; fewer on a wide table", 8192, 3, 1e6),
  predictors: integer("columns that may predict a cell: the most correlated", 32, 1, 10_000),
};

/** Tables with more targets than this share the same work among them. */
const FULL_TARGETS = 24;
/** A tree that grows on more rows than this varies less, so fewer are averaged. */
const FULL_TREES_ROWS = 4000;
const LEAST = { trees: 3, rows: 512 };
/** Below this many rows, trees learn from three quarters of them rather than half. */
const FEW_ROWS = 2000;
/** That doubles the trees, which a table cannot afford if its width has cut their budget to this. */
const FEW_ROWS_BUDGET = 0.5;
/** A first gap after n full rows is given the chance 1 / n to this power. */
const NEW_GAP_POWER = 1.5;
/** A category with this many levels names things, as a product does, and counts as a key. */
const KEY_LEVELS = 8;
/**
 * In nats. Where columns decide each other, as through a formula, nearly every row scores alike, and
 * beside so small a spread a row that the trees only fail to work out would look far off.
 */
const RESOLUTION = 0.35;
const TREE_SHAPE = { tries: 8, leafRows: 3 };

function targetsOf({ fields, cells }: Encoded): PredictedField[] {
  return fields.flatMap(({ levels, width }, field): PredictedField[] => {
    if (levels > 0) return [{ field, predicts: "value", levels }];
    const transform = fitQuantileTransform(columnOf(cells, field));
    const value: PredictedField = { field, predicts: "value", levels, transform };
    return width > 1 ? [value, { field, predicts: "missing", levels: 2 }] : [value];
  });
}

function scoreRows(state: CellsState, data: Encoded): Scores {
  const { rows, fields, inputs: { columns } } = data;
  const predict = (cells: Matrix): Predictions => predictCells(state, fields, cells);
  const examine = (cells: Matrix): Examined => {
    const predictions = predict(cells);
    return {
      ...predictions,
      cells,
      attribution: attribute(fields, state, cells, predictions, predict),
    };
  };
  const predictions = examine(data.cells);
  const attribution = predictions.attribution.values;
  const blame = zeros(rows, columns);
  for (let row = 0, at = 0; row < rows; row++) {
    for (const { start } of fields) {
      // A high power, since it is nearly always one cell that is wrong.
      const square = attribution[at] * attribution[at++];
      blame.values[row * columns + start] = square * square;
    }
  }
  return {
    scores: softMaxima(predictions.surprises),
    blame,
    expected: predictions.expected,
    suspects: findSuspects(predictions, examine),
  };
}

/**
 * Predicts each cell from the rest of its row, with trees that never saw the row. A cell's
 * *surprise* is its negative log-likelihood beyond the usual, in nats, and a row's score is the
 * log-sum-exp of its cells' surprises.
 */
export const cells: Detector<ValuesOf<typeof options>, CellsState> = {
  name: "cells",
  about:
    "Predicts each cell from the rest of its row. Finds the one wrong cell in an ordinary row.",
  options,
  learnsFrom: "all",
  // A cell that its own row rules out is stronger evidence than a row that is merely far off.
  voting: { reach: 20, blameWeight: 20, scaleFrom: "tail", resolution: RESOLUTION },

  async fit(data, values, { seed, signal, onProgress }) {
    const pacer = new Pacer(signal);
    const random = new Random(seed);
    const targets = targetsOf(data);
    const budget = Math.min(1, Math.sqrt(FULL_TARGETS / targets.length));
    const scaled = (full: number, least: number): number =>
      clamp(Math.round(full * budget), least, full);
    const sample = takeEncoded(data, random.sample(data.rows, scaled(values.rows, LEAST.rows)));
    const few = sample.rows < FEW_ROWS && budget > FEW_ROWS_BUDGET;
    const steadiness = Math.min(1, Math.sqrt(FULL_TREES_ROWS / sample.rows));
    const rounds = scaled(Math.max(1, Math.round(values.trees * steadiness)), LEAST.trees);
    const folding = { rounds, folds: few ? 4 : 2 };
    const levels = data.fields.map((field) => field.levels);
    const growing = assignTrainingFolds(sample.cells, folding);
    const training = {
      all: columnsOf(data.cells),
      fields: data.fields,
      growing,
      heldOut: assignFolds(sample.cells, folding),
      task: { table: growing.table, levels, ...TREE_SHAPE },
    };
    const related = await relatedFields(sample, values.predictors);
    const models: ColumnModel[] = [];
    for (const target of targets) {
      models.push(fitColumnModel(target, related[target.field], training, random));
      if (!pacer.due) continue;
      onProgress?.({ step: models.length, steps: targets.length });
      await pacer.pause();
    }
    const keys = data.fields.flatMap(({ key, levels }, field) =>
      key || levels >= KEY_LEVELS ? [field] : []
    );
    const newGapSurprise = NEW_GAP_POWER * Math.log(data.rows);
    return { ...folding, models, keys, newGapSurprise, fewRows: few };
  },

  score: (state, data) => Promise.resolve(scoreRows(state, data)),
  screen: (state, data) => Promise.resolve(screenRows(state, data)),
};
