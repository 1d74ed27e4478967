import { zigguratNormal } from "../../engine/ziggurat.ts";
import type { Random } from "../../stats/random.ts";

/** The cell that is about to be disturbed, and the extremes of its column within the batch. */
export interface CellInRange {
  value: number;
  low: number;
  high: number;
}

/** Draws the amount to add to one cell. */
export type Distribution = (random: Random, level: number, target: Readonly<CellInRange>) => number;

const RAYLEIGH_MEAN = Math.sqrt(Math.PI / 2);
const RAYLEIGH_DEVIATION = Math.sqrt(2 - Math.PI / 2);

function exponential(random: Random): number {
  return -Math.log(random.uniform());
}

/** A gamma distribution of whole `shape`, which is a sum of that many exponentials. */
function gamma(shape: number): Distribution {
  return (random, level) => {
    let total = 0;
    for (let i = 0; i < shape; i++) total += exponential(random);
    return level * (total - shape) / Math.sqrt(shape);
  };
}

/** Counts the arrivals within a time of `level` squared, which is then their variance. */
function poisson(random: Random, level: number): number {
  const rate = level * level;
  let count = 0;
  for (let time = exponential(random); time < rate; time += exponential(random)) count++;
  return count - rate;
}

function saltAndPepper(random: Random, _level: number, target: Readonly<CellInRange>): number {
  if (random.uniform() < 0.5) return 0;
  return (random.uniform() < 0.5 ? target.low : target.high) - target.value;
}

/**
 * The paper's eight kinds of noise (table 3), with gamma in its two shapes. Each has mean 0 and
 * standard deviation `level`, but for the last two, which replace half of the cells they are given:
 * with an extreme of the column, or with the value's negative.
 */
export const DISTRIBUTIONS = {
  gaussian: (random, level) => level * zigguratNormal(random),
  laplace: (random, level) => level * (exponential(random) - exponential(random)) / Math.SQRT2,
  uniform: (random, level) => level * Math.sqrt(3) * random.uniform(-1, 1),
  rayleigh: (random, level) =>
    level * (Math.sqrt(2 * exponential(random)) - RAYLEIGH_MEAN) / RAYLEIGH_DEVIATION,
  gamma1: gamma(1),
  gamma3: gamma(3),
  poisson,
  "salt-pepper": saltAndPepper,
  bernoulli: (random, _level, { value }) => random.uniform() < 0.5 ? 0 : -2 * value,
} as const satisfies Record<string, Distribution>;

/** The name of a kind of noise. */
export type NoiseType = keyof typeof DISTRIBUTIONS;
