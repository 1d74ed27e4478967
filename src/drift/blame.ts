import { logTwoSided } from "../stats/two_sample.ts";
import type { PairTest } from "./influence.ts";
import { isCertainlySignificant } from "./significance.ts";

/** A change in the correlation of two features, of which the first is a column's `own`. */
export interface Change {
  readonly z: number;
  readonly own: number;
  readonly other: number;
}

/**
 * By column, the strongest change that counts against it; and how many pairs were tested. `columns`
 * gives each feature's column. Of two columns whose correlation changed, the one with more changed
 * correlations is to blame, so a shuffled column is named and its partners are not. If they tie, both are.
 */
export function blameChanges(
  columns: readonly number[],
  test: PairTest,
  alpha: number,
): { best: Map<number, Change>; tests: number } {
  const eachChange = (visit: (own: number, other: number, z: number) => void): void => {
    for (let i = 0; i < columns.length; i++) {
      for (let j = 0; j < i; j++) {
        const z = columns[i] === columns[j] ? NaN : Math.abs(test.z(i, j));
        if (Number.isNaN(z)) continue;
        visit(i, j, z);
        visit(j, i, z);
      }
    }
  };
  let tests = 0;
  eachChange(() => tests += 0.5);

  const changedWith = new Map(columns.map((column) => [column, new Set<number>()]));
  const partnersOf = (feature: number): Set<number> => changedWith.get(columns[feature])!;
  eachChange((own, other, z) => {
    if (z > 1 && isCertainlySignificant(logTwoSided(z), tests, alpha)) {
      partnersOf(own).add(columns[other]);
    }
  });

  const best = new Map<number, Change>();
  eachChange((own, other, z) => {
    const explainedByOther = partnersOf(own).has(columns[other]) &&
      partnersOf(other).size > partnersOf(own).size;
    if (explainedByOther || z <= (best.get(columns[own])?.z ?? 0)) return;
    best.set(columns[own], { z, own, other });
  });
  return { best, tests };
}
