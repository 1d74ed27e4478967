/** Classes that a business rule cuts out of a table's own columns. */
import { columnOf, type Matrix } from "../../../src/stats/matrix.ts";
import type { Random } from "../../../src/stats/random.ts";
import { quantile, sorted } from "../../../src/stats/summary.ts";
import { logUniform } from "../../../src/icl/episode.ts";
import { addScaled, noise, standardise } from "./sample.ts";

type Test = (row: number) => boolean;

/**
 * Marks the rows in one to three leaves of a small tree, about `share` of all. A rule may also ask
 * about a column that the table lacks, so that only some of the rows which look alike are marked.
 */
export function ruleLabels(inputs: Matrix, share: number, random: Random): Uint8Array {
  const leaves = random.pick([1, 1, 1, 2, 2, 3]);
  const paths = Array.from({ length: leaves }, () => {
    const depth = random.pick([1, 1, 2, 2, 3]);
    const hidden = random.uniform() < 0.4 ? random.uniform(0.25, 1) : 1;
    const each = Math.min(0.7, share / leaves / hidden) ** (1 / depth);
    const tests = Array.from({ length: depth }, () => drawTest(inputs, each, random));
    return [...tests, () => random.uniform() < hidden];
  });
  const stray = random.uniform() < 0.4 ? share * logUniform(random, 0.03, 0.5) : 0;
  return Uint8Array.from(
    { length: inputs.rows },
    (_, row) =>
      Number(random.uniform() < stray || paths.some((tests) => tests.every((test) => test(row)))),
  );
}

/** A threshold, a band or an exact value, on one column or the difference of two. */
function drawTest(inputs: Matrix, share: number, random: Random): Test {
  const column = (): Float32Array => standardise(columnOf(inputs, random.integer(inputs.columns)));
  const values = column();
  if (random.uniform() < 0.2) addScaled(values, column(), random.pick([-1, -1, 1]));
  if (random.uniform() < 0.2) {
    addScaled(values, noise(random, values.length), random.uniform(0, 0.5));
  }
  const ascending = sorted(values);
  // A band inside a run of ties is that exact value.
  const start = random.pick([0, 1, 1, random.uniform()]) * (1 - share);
  const [low, high] = [quantile(ascending, start), quantile(ascending, start + share)];
  // A long run of ties at the edge of a tail belongs to the ordinary rows.
  const median = quantile(ascending, 0.5);
  return (row) =>
    values[row] >= low && values[row] <= high && (low === high || values[row] !== median);
}
