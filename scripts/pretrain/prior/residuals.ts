import { joinColumns, rowOf, takeColumns, takeRows, zeros } from "../../../src/stats/matrix.ts";
import type { Random } from "../../../src/stats/random.ts";
import { fitScaling, rescale } from "../../../src/stats/scaling.ts";
import { dot, range } from "../../../src/stats/summary.ts";
import { logUniform } from "../../../src/icl/episode.ts";
import { expand, FEATURES, fitFeatureScaler } from "../../../src/icl/network/features.ts";
import { MAX_RESIDUALS, withRowError } from "../../../src/icl/network/input_layer.ts";
import { solveRidge } from "../../../src/icl/network/ridge.ts";
import type { SyntheticTable } from "./table.ts";

/** The rows that the regressions are fitted to. */
const FITTED_ROWS = 256;
const PENALTIES = [0.002, 0.05] as const;
const ITERATIONS = 10;

/**
 * The table, with the columns that a fine-tuned input layer would add. Training such a layer
 * for each table would cost more than the pre-training, so ridge regressions stand in for it.
 */
export function withResiduals({ cells, members }: SyntheticTable, random: Random): SyntheticTable {
  const scores = takeColumns(cells, range(cells.columns / FEATURES).map((at) => at * FEATURES));
  const table = rescale(fitScaling(scores), scores);
  const fitted = takeRows(table, random.sample(table.rows, FITTED_ROWS));
  const penalty = logUniform(random, ...PENALTIES) + (table.columns / FITTED_ROWS) ** 2;
  const targets = random.sample(table.columns, MAX_RESIDUALS);
  const residuals = zeros(table.rows, targets.length);
  targets.forEach((target, at) => {
    // A column of the inverse covariance is that column less its regression on the others.
    const picked = new Float64Array(table.columns).fill(1, target, target + 1);
    const weights = solveRidge(fitted, picked, penalty, ITERATIONS);
    for (let row = 0; row < table.rows; row++) {
      residuals.values[row * targets.length + at] = dot(rowOf(table, row), weights);
    }
  });
  const derived = withRowError(rescale(fitScaling(residuals), residuals));
  return {
    cells: joinColumns(cells, expand(fitFeatureScaler(derived), derived)),
    derived: derived.columns,
    members,
  };
}
