import type { Random } from "../stats/random.ts";
import { sum } from "../stats/summary.ts";

/** Some rows of a table, each with the class that the network is told, or asked for. */
export interface LabelledRows {
  readonly rows: readonly number[];
  readonly labels: Uint8Array;
}

/** One task, as row numbers: read the `support` rows, then classify the `query` rows. */
export interface Episode {
  readonly support: LabelledRows;
  readonly query: LabelledRows;
}

/** The rows of each class. */
export function rowsByClass(labels: Uint8Array, classes: number): number[][] {
  const members = Array.from({ length: classes }, (): number[] => []);
  labels.forEach((label, row) => members[label].push(row));
  return members;
}

/**
 * Completes an episode with `size` query rows from outside its support, with replacement. A class
 * is drawn in proportion to the square root of its count in the support, so that a rare class
 * still carries weight in the loss.
 */
export function withQuery(
  support: LabelledRows,
  members: readonly (readonly number[])[],
  size: number,
  random: Random,
): Episode {
  const shown = new Set(support.rows);
  const unseen = members.map((rows) => rows.filter((row) => !shown.has(row)));
  const odds = rowsByClass(support.labels, members.length).map(({ length }) => Math.sqrt(length));
  const fresh = odds.map((odds, label) => unseen[label].length > 0 ? odds : 0);
  // In a tiny table, the support may have used up every class that it shows.
  const [pools, weights] = sum(fresh) > 0 ? [unseen, fresh] : [members, odds];
  const labels = Uint8Array.from({ length: size }, () => pickWeighted(weights, random));
  const rows = Array.from(labels, (label) => random.pick(pools[label]));
  return { support, query: { rows, labels } };
}

/** An index, with a chance in proportion to its weight. */
export function pickWeighted(weights: readonly number[], random: Random): number {
  let left = random.uniform(0, sum(weights));
  let index = 0;
  while (index < weights.length - 1 && (left -= weights[index]) > 0) index++;
  return index;
}

/** A number from `low` to `high` whose logarithm is uniform. */
export function logUniform(random: Random, low: number, high: number): number {
  return low * (high / low) ** random.uniform();
}
