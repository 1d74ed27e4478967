import { columnOf, type Matrix, takeRows } from "../stats/matrix.ts";
import type { Random } from "../stats/random.ts";
import { quarterRange } from "../stats/scaling.ts";
import { sorted } from "../stats/summary.ts";

/** The standard deviation of a uniform spread over one step between neighbouring values. */
const STEP_SHARE = Math.sqrt(1 / 12);
/** The noise for a column in which all rows tie, in quarters of the column's range. */
const SPIKE_WIDTH = 0.1;
const MAX_ROWS = 4096;

/**
 * The standard deviation of the noise that each column gets in training. A density fitted to tied
 * values can grow without limit by closing in on them; noise that fills the steps between them
 * leaves it nothing to close in on. Every column gets at least `smoothing` times a quarter of its
 * range, which does the same for a column that others determine exactly.
 */
export function dequantisingNoise(all: Matrix, smoothing: number, random: Random): Float32Array {
  const rows = takeRows(all, random.sample(all.rows, MAX_ROWS));
  return new Float32Array(rows.columns).map((_, column) => {
    const values = columnOf(rows, column);
    const unit = quarterRange(values);
    if (unit < 1e-6) return STEP_SHARE;
    const { step, spike } = measureTies(sorted(values));
    return Math.max(STEP_SHARE * step, SPIKE_WIDTH * spike * unit, smoothing * unit);
  });
}

/**
 * `step` is the mean distance from a row that repeats a value to the nearest other value, counting
 * 0 for a row that repeats none. `spike` is the square root of the collision probability (Simpson's
 * index): it catches a pile of zeros in a column that is otherwise continuous, where the steps are
 * tiny.
 */
function measureTies(ascending: Float64Array): { step: number; spike: number } {
  const rows = ascending.length;
  let [steps, pairs] = [0, 0];
  for (let start = 0, end = 0; start < rows; start = end) {
    const value = ascending[start];
    while (ascending[end] === value) end++;
    const below = value - (ascending[start - 1] ?? -Infinity);
    const repeats = end - start - 1;
    steps += repeats * Math.min(below, (ascending[end] ?? Infinity) - value);
    pairs += repeats * (repeats + 1);
  }
  return { step: steps / rows, spike: Math.sqrt(pairs) / rows };
}
