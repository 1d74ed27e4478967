import { type Matrix, rowOf, zeros } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { DISTRIBUTIONS, type NoiseType } from "./distributions.ts";

/** The noise that the network learns to measure. */
export interface NoiseSpec {
  readonly type: NoiseType;
  /** The largest standard deviation: σ_max. */
  readonly level: number;
  /** How many equal bands of deviation, from 0 to `level`, each row mixes: m. */
  readonly bands: number;
  /** The inputs that can get noise. */
  readonly inputs: Uint32Array;
}

function extremes(batch: Matrix): { low: Float32Array; high: Float32Array } {
  const low = rowOf(batch, 0).slice();
  const high = low.slice();
  for (let row = 1, at = batch.columns; row < batch.rows; row++) {
    for (let column = 0; column < batch.columns; column++, at++) {
      if (batch.values[at] < low[column]) low[column] = batch.values[at];
      if (batch.values[at] > high[column]) high[column] = batch.values[at];
    }
  }
  return { low, high };
}

/**
 * Noise for a share `ratio` of the cells in each row of `batch` (the paper's algorithm 1). A row
 * draws one deviation from each band, and divides its chosen cells among them.
 */
export function drawNoise(batch: Matrix, spec: NoiseSpec, ratio: number, random: Random): Matrix {
  const { rows, columns } = batch;
  const noise = zeros(rows, columns);
  const draw = DISTRIBUTIONS[spec.type];
  const { low, high } = extremes(batch);
  const order = spec.inputs.slice();
  const count = Math.max(1, Math.round(ratio * order.length));
  const levels = new Float64Array(spec.bands);
  const target = { value: 0, low: 0, high: 0 };
  for (let row = 0; row < rows; row++) {
    for (let band = 0; band < spec.bands; band++) {
      levels[band] = spec.level * (band + random.uniform()) / spec.bands;
    }
    // A random first band lets a table with fewer columns than bands meet them all.
    const firstBand = random.integer(spec.bands);
    for (let i = 0; i < count; i++) {
      const pick = i + random.integer(order.length - i);
      const column = order[pick];
      order[pick] = order[i];
      order[i] = column;
      const at = row * columns + column;
      target.value = batch.values[at];
      target.low = low[column];
      target.high = high[column];
      noise.values[at] = draw(random, levels[(firstBand + i) % spec.bands], target);
    }
  }
  return noise;
}

/** Training pairs: `batch` with target 0, then `batch` plus each noise ε with target |ε| (eq. 9). */
export function trainingPairs(
  batch: Matrix,
  noises: readonly Matrix[],
): { inputs: Matrix; targets: Matrix } {
  const inputs = zeros(batch.rows * (1 + noises.length), batch.columns);
  const targets = zeros(inputs.rows, inputs.columns);
  inputs.values.set(batch.values);
  let at = batch.values.length;
  for (const { values } of noises) {
    for (let i = 0; i < values.length; i++, at++) {
      inputs.values[at] = batch.values[i] + values[i];
      targets.values[at] = Math.abs(values[i]);
    }
  }
  return { inputs, targets };
}
