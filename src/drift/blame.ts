import { logTwoSided } from "../stats/two_sample.ts";
import type { PairTest } from "./influence.ts";
import { isSurelyNamed } from "./verdict.ts";

/** A change in the correlation of two features, of which the first is a column's `own`. */
export interface Change {
  readonly z: number;
  readonly own: number;
  readonly other: number;
}

/**
 * By column, the strongest change that counts against it; and how many pairs were tested. `columns`
 * gives each feature's column. When two columns part, the one that parted from more columns is to
 * blame, so a shuffled column is named and its partners are not. If neither did, both are.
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

  const parted = new Map(columns.map((column) => [column, new Set<number>()]));
  const partedFrom = (feature: number): Set<number> => parted.get(columns[feature])!;
  eachChange((own, other, z) => {
    if (z > 1 && isSurelyNamed(logTwoSided(z), tests, alpha)) partedFrom(own).add(columns[other]);
  });

  const best = new Map<number, Change>();
  eachChange((own, other, z) => {
    const excused = partedFrom(own).has(columns[other]) &&
      partedFrom(other).size > partedFrom(own).size;
    if (excused || z <= (best.get(columns[own])?.z ?? 0)) return;
    best.set(columns[own], { z, own, other });
  });
  return { best, tests };
}
