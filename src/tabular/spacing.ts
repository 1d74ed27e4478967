import type { Detector } from "../detector/contract.ts";
import { integer, type ValuesOf } from "../detector/options.ts";
import { columnOf, takeRows, zeros } from "../stats/matrix.ts";
import { Random } from "../stats/random.ts";
import { countBelow, quantile } from "../stats/summary.ts";
import { Pacer } from "../work.ts";

const options = {
  rows: integer("rows whose values are kept", 8192, 2, 1e6),
};

/** A fitted univariate nearest-neighbour detector. */
export interface SpacingState {
  /** By input, its training values, ascending. One that recurs is there twice. */
  readonly values: readonly Float32Array[];
  /** By input, the distance that counts as 1. */
  readonly units: Float32Array;
}

/**
 * An input's unit is this quantile of its training values' own distances, plus `least`. So a new
 * value counts for much where all others recur, and for little where values are sparse.
 */
const UNIT = { share: 0.97, least: 0.003 };

/**
 * The distance from `value` to the nearest of `ascending`. One exact copy is passed over, so that a
 * training row is not its own neighbour.
 */
function distanceToOther(ascending: Float32Array, value: number): number {
  const place = countBelow(ascending, value);
  const above = ascending[place] === value ? place + 1 : place;
  return Math.min(
    place > 0 ? value - ascending[place - 1] : Infinity,
    above < ascending.length ? ascending[above] - value : Infinity,
  );
}

/**
 * Nearest neighbours, one input at a time: a row's score is the Euclidean norm of each input's
 * distance to its nearest training value, in that input's unit. In all inputs at once, a small step
 * off a column's usual values is lost in the spread of the others.
 */
export const spacing: Detector<ValuesOf<typeof options>, SpacingState> = {
  name: "spacing",
  about: "Each cell's distance to its column's nearest value. Finds values that a reference lacks.",
  options,
  learnsFrom: "all",

  async fit({ inputs }, { rows }, { seed, signal }) {
    signal?.throwIfAborted();
    const pacer = new Pacer(signal);
    const sample = takeRows(inputs, new Random(seed).sample(inputs.rows, rows));
    const values: Float32Array[] = [];
    const units = new Float32Array(inputs.columns);
    for (let input = 0; input < inputs.columns; input++) {
      if (pacer.due) await pacer.pause();
      const all = columnOf(sample, input).sort();
      const kept = values[input] = all.filter((value, at) => value !== all[at - 2]);
      const distances = all.map((value) => distanceToOther(kept, value));
      units[input] = quantile(distances.sort(), UNIT.share) + UNIT.least;
    }
    return { values, units };
  },

  score({ values, units }, { rows, inputs }) {
    const blame = zeros(rows, inputs.columns);
    const scores = new Float32Array(rows);
    for (let row = 0, at = 0; row < rows; row++) {
      let total = 0;
      for (let input = 0; input < inputs.columns; input++) {
        const square = (distanceToOther(values[input], inputs.values[at]) / units[input]) ** 2;
        blame.values[at++] = square;
        total += square;
      }
      scores[row] = Math.sqrt(total);
    }
    return Promise.resolve({ scores, blame });
  },
};
