import type { Random } from "../../../src/stats/random.ts";
import { logUniform } from "../../../src/icl/episode.ts";
import {
  addScaled,
  factorMixer,
  noise,
  repeatLabels,
  type Sample,
  type Shape,
  standardise,
} from "./sample.ts";

/**
 * A branching process. Each row is a changed copy of an earlier row of its class, and the changes shrink as the class
 * grows. That gives what real tables have and Gaussians lack: clusters within clusters, filaments and
 * near-duplicates. The classes after the first branch off from it, in one place or in several.
 */
export function branchingSample({ columns, counts }: Shape, random: Random): Sample {
  const labels = repeatLabels(counts);
  const factors = Math.round(logUniform(random, Math.min(3, columns), Math.min(24, columns + 1)));
  const hidden = Array.from({ length: factors }, () => new Float32Array(labels.length));
  const [shrinkage, share] = [random.uniform(0.1, 0.5), random.uniform(0.3, 1)];
  const branch = (row: number, parent: number, size: number): void => {
    const step = size * Math.exp(0.4 * random.normal());
    for (const factor of hidden) {
      factor[row] = factor[parent] + (random.uniform() < share ? step * random.normal() : 0);
    }
  };

  let first = 0;
  counts.forEach((count, label) => {
    const roots = label === 0 ? 1 : Math.floor(logUniform(random, 1, 7));
    const [rootStep, laterStep] = label === 0
      ? [0, 1]
      : [logUniform(random, 0.4, 2), logUniform(random, 0.3, 1.3)];
    for (let age = 0; age < count; age++) {
      if (age < roots) branch(first + age, random.integer(Math.max(1, first)), rootStep);
      else branch(first + age, first + random.integer(age), laterStep * (age + 1) ** -shrinkage);
    }
    first += count;
  });

  const mix = factorMixer(hidden, random);
  const level = logUniform(random, 0.02, 0.5);
  const drawColumn = (column: number): Float32Array => {
    const values = standardise(mix(column));
    addScaled(values, noise(random, values.length), level * logUniform(random, 0.5, 2));
    return values;
  };
  return { labels, columns: Array.from({ length: columns }, (_, column) => drawColumn(column)) };
}
