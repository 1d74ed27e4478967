import type { Random } from "../../../src/stats/random.ts";
import { logUniform, pickWeighted } from "../../../src/icl/episode.ts";
import { addScaled, factorMixer, noise, repeatLabels, type Sample, type Shape } from "./sample.ts";

/** One kind of row: a Gaussian among the hidden factors, with its own shifts and noise in the columns. */
interface Cluster {
  readonly centre: Float32Array;
  readonly spreads: Float32Array;
  /** What it adds to each column, which no hidden factor explains. */
  readonly shifts: Float32Array;
  readonly noisiness: number;
}

/**
 * Each class is a few clusters in a space of hidden factors, and each column is a noisy mix of the
 * factors. The classes after the first may lie further out, be more scattered, or be off in just a
 * few columns, as anomalies are.
 */
export function mixtureSample({ columns, counts }: Shape, random: Random): Sample {
  const labels = repeatLabels(counts);
  const factors = Math.round(logUniform(random, 2, Math.min(12, columns + 1)));
  const separation = logUniform(random, 0.3, 3.5);
  const kinds = counts.map((_, label) => {
    const count = Math.floor(label === 0 ? logUniform(random, 1, 20) : logUniform(random, 1, 5));
    const clusters = drawClusters(count, { factors, columns, separation }, label > 0, random);
    return { clusters, odds: clusters.map(() => logUniform(random, 0.2, 1)) };
  });
  const clusterOf = Array.from(labels, (label) => {
    const { clusters, odds } = kinds[label];
    return clusters[pickWeighted(odds, random)];
  });

  // Some rows of every class are more scattered than the rest, so being far out does not settle the class.
  const scaleSpread = random.uniform(0, 0.5);
  const scales = noise(random, labels.length, scaleSpread).map(Math.exp);
  const hidden = Array.from(
    { length: factors },
    (_, factor) =>
      scales.map((scale, row) =>
        clusterOf[row].centre[factor] + clusterOf[row].spreads[factor] * scale * random.normal()
      ),
  );

  const mix = factorMixer(hidden, random);
  const level = logUniform(random, 0.05, 1);
  const drawColumn = (column: number): Float32Array => {
    const own = level * logUniform(random, 0.5, 2);
    return mix(column).map((value, row) => {
      const { shifts, noisiness } = clusterOf[row];
      return value + shifts[column] + noisiness * scales[row] * own * random.normal();
    });
  };
  return { labels, columns: Array.from({ length: columns }, (_, column) => drawColumn(column)) };
}

function drawClusters(
  count: number,
  { factors, columns, separation }: { factors: number; columns: number; separation: number },
  rare: boolean,
  random: Random,
): Cluster[] {
  const sharedCentre = noise(
    random,
    factors,
    rare ? separation * Math.max(0, random.uniform(-0.6, 1.2)) : 0,
  );
  const scatter = rare ? logUniform(random, 0.4, 2) : 1;
  const noisiness = rare && random.uniform() < 0.3 ? logUniform(random, 1, 3) : 1;
  const shifted = random.uniform() < 0.4 ? logUniform(random, 0.7 / columns, 0.6) : 0;
  const shiftSize = rare ? logUniform(random, 0.7, 4) : separation / 2;
  return Array.from({ length: count }, () => {
    const centre = noise(random, factors, separation);
    addScaled(centre, sharedCentre, 1);
    return {
      centre,
      spreads: noise(random, factors, 0.35).map((value) => scatter * Math.exp(value)),
      shifts: noise(random, columns, shiftSize).map((shift) =>
        random.uniform() < shifted ? shift : 0
      ),
      noisiness,
    };
  });
}
