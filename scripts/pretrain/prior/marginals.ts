import { type Matrix, zeros } from "../../../src/stats/matrix.ts";
import type { Random } from "../../../src/stats/random.ts";
import { countBelow, range, sorted } from "../../../src/stats/summary.ts";
import { logUniform, pickWeighted } from "../../../src/icl/episode.ts";
import { noise, type Sample, standardise } from "./sample.ts";

/** Turns a standardised column into the inputs that a real column of some kind would give. */
type Marginal = (values: Float32Array, random: Random) => Float32Array[];

const plain: Marginal = (values) => [values];

const skewed: Marginal = (values, random) => {
  const skew = random.uniform(0.2, 1.2);
  const amounts = values.map((value) => Math.exp(skew * Math.min(value, 8)));
  return [random.uniform() < 0.5 ? amounts : amounts.map((amount) => Math.asinh(amount / 2))];
};

const mostlyZero: Marginal = (values, random) => {
  const floor = random.uniform(-0.5, 1.5);
  return [values.map((value) => Math.max(0, value - floor))];
};

const heavyTailed: Marginal = (values, random) => {
  const weight = random.uniform(0.6, 1.5);
  return [values.map((value) => Math.sinh(weight * Math.max(-6, Math.min(value, 6))))];
};

const count: Marginal = (values, random) => {
  const [usual, skew] = [logUniform(random, 0.3, 10), random.uniform(0.5, 1.5)];
  const counts = values.map((value) => Math.floor(usual * Math.exp(skew * Math.min(value, 6))));
  return [random.uniform() < 0.5 ? counts : counts.map(Math.log1p)];
};

/** One value, such as a default or a zero for "none", stands in for many. */
const withDefault: Marginal = (values, random) => {
  const [threshold, dependence] = [random.uniform(-0.5, 1.2), random.uniform(-1.5, 1.5)];
  const standIn = random.pick([-3, 0, random.normal()]);
  return [
    values.map((value) => dependence * value + random.normal() > threshold ? standIn : value),
  ];
};

/** Evenly spread, as IDs and dates are. */
const identifier: Marginal = (values) => [values.map((value) => Math.tanh(0.85 * value))];

/** Codes for levels, whose order means nothing. */
const coded: Marginal = (values, random) => {
  const cuts = sorted(noise(random, Math.round(logUniform(random, 2, 20))));
  const codes = random.shuffle(range(cuts.length + 1));
  return [values.map((value) => codes[countBelow(cuts, value)])];
};

const binary: Marginal = (values, random) => {
  const threshold = random.uniform(0, 2.2);
  return [values.map((value) => Number(value > threshold))];
};

const ordinal: Marginal = (values, random) => {
  const [fineness, limit] = [random.uniform(0.7, 3), random.uniform(1, 3)];
  return [values.map((value) => Math.round(fineness * Math.max(-limit, Math.min(limit, value))))];
};

const categorical: Marginal = (values, random) => {
  const cuts = sorted(noise(random, 2 + random.integer(3)));
  const codes = values.map((value) => countBelow(cuts, value));
  return Array.from(
    { length: cuts.length + 1 },
    (_, level) => codes.map((code) => +(code === level)),
  );
};

const partlyMissing: Marginal = (values, random) => {
  const [threshold, dependence] = [random.uniform(0.5, 2), random.uniform(0, 0.7)];
  const missing = values.map((value) => Number(dependence * value + random.normal() > threshold));
  return [values.map((value, row) => missing[row] ? 0 : value), missing];
};

/** Each kind of marginal distribution, and how common it is. */
const MARGINALS: readonly (readonly [Marginal, number])[] = [
  [plain, 5],
  [skewed, 4],
  [mostlyZero, 1],
  [heavyTailed, 0.7],
  [count, 1.5],
  [withDefault, 0.6],
  [identifier, 1],
  [coded, 0.5],
  [binary, 1],
  [ordinal, 1],
  [categorical, 0.4],
  [partlyMissing, 0.3],
];

/**
 * Makes a sample look like an encoded table of the same width: each column takes one of the
 * marginals, and some lose all relation to the classes.
 */
export function applyMarginals({ columns, labels }: Sample, random: Random): Matrix {
  // A table's columns tend to be of one kind.
  const odds = MARGINALS.map(([, weight]) => weight * Math.exp(2 * random.normal()));
  const irrelevant = random.uniform() < 0.4 ? random.uniform(0, 0.7) : 0;
  const tailAlignment = random.uniform(0, 1);
  const inputs: Float32Array[] = [];
  for (const column of columns) {
    if (inputs.length >= columns.length) break;
    let values = standardise(column.slice());
    if (inputs.length > 0 && random.uniform() < irrelevant) random.shuffle(values);
    // Rare rows are often what gives a real column its long tail.
    const rareTotal = values.reduce(
      (total, value, row) => labels[row] > 0 ? total + value : total,
      0,
    );
    if (rareTotal < 0 && random.uniform() < tailAlignment) values = values.map((value) => -value);
    inputs.push(...MARGINALS[pickWeighted(odds, random)][0](values, random));
  }

  const table = zeros(labels.length, columns.length);
  for (let column = 0; column < table.columns; column++) {
    const sign = random.uniform() < 0.25 ? -1 : 1;
    inputs[column].forEach((value, row) =>
      table.values[row * table.columns + column] = sign * value
    );
  }
  return table;
}
