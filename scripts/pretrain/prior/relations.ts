import { columnsOf, type Matrix } from "../../../src/stats/matrix.ts";
import type { Random } from "../../../src/stats/random.ts";
import { logUniform } from "../../../src/icl/episode.ts";
import { addScaled, standardise } from "./sample.ts";

/** The least and the greatest weight that a tied column keeps of its own values. */
const REMAINDERS = [0.04, 0.6] as const;

/**
 * Makes some columns nearly a sum of others, in place, as a total or an end time is. What such a
 * column told of the classes is then in the small remainder.
 */
export function tieColumns(inputs: Matrix, random: Random): void {
  const columns = columnsOf(inputs).map(standardise);
  const order = random.shuffle([...columns.keys()]);
  const free = order.splice(Math.ceil(order.length * random.uniform(0.1, 0.5)));
  for (const tied of order) {
    const total = new Float32Array(inputs.rows);
    for (const part of random.sample(free.length, random.pick([1, 1, 2, 3]))) {
      addScaled(total, columns[free[part]], random.uniform(0.3, 1) * random.pick([-1, 1, 1, 1]));
    }
    addScaled(standardise(total), columns[tied], logUniform(random, ...REMAINDERS));
    total.forEach((value, row) => inputs.values[row * inputs.columns + tied] = value);
  }
}
