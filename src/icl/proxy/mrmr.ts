import { type Matrix, rowOf } from "../../stats/matrix.ts";
import type { Random } from "../../stats/random.ts";
import { argmax, clamp } from "../../stats/summary.ts";

/** What the choice of columns for one target rests on. */
export interface Dependence {
  /** The absolute correlation of each pair of columns. */
  readonly correlation: Matrix;
  /** The absolute correlation of each column with the target. */
  readonly relevance: ArrayLike<number>;
}

/** The share of the first view that the second keeps. */
const KEEP = 0.5;
/** The least Jaccard distance between the views, where there are columns to spare. */
const MIN_DISTANCE = 0.3;

/**
 * Picks up to `size` of the `candidates` by minimum redundancy and maximum relevance (ProFiT,
 * Algorithm 4): each time, the one whose relevance most exceeds its mean correlation with those
 * already picked.
 */
export function selectMrmr(
  { correlation, relevance }: Dependence,
  candidates: readonly number[],
  size: number,
): number[] {
  const picked: number[] = [];
  const left = [...candidates];
  const redundancy = new Float64Array(correlation.columns);
  while (picked.length < size && left.length > 0) {
    const gains = left.map((at) => relevance[at] - redundancy[at] / Math.max(1, picked.length));
    const [best] = left.splice(argmax(gains), 1);
    picked.push(best);
    const shared = rowOf(correlation, best);
    for (const column of left) redundancy[column] += shared[column];
  }
  return picked;
}

/**
 * Two overlapping sets of `size` columns for predicting one target (Algorithms 2 and 3). The second
 * keeps the more relevant half of the first and picks the rest afresh. If that gives nearly the
 * same set, the columns picked twice make way for random others.
 */
export function twoViews(
  dependence: Dependence,
  candidates: readonly number[],
  size: number,
  random: Random,
): [number[], number[]] {
  const { relevance } = dependence;
  const first = selectMrmr(dependence, candidates, size);
  const kept = first.toSorted((a, b) => relevance[b] - relevance[a])
    .slice(0, Math.max(1, clamp(Math.floor(KEEP * size), 0, size - 1)));
  const others = candidates.filter((column) => !kept.includes(column));
  const second = [...kept, ...selectMrmr(dependence, others, size - kept.length)];

  const spare = random.shuffle(others.filter((at) => !first.includes(at) && !second.includes(at)));
  for (let at = second.length - 1; at >= kept.length && spare.length > 0; at--) {
    if (jaccardDistance(first, second) >= MIN_DISTANCE) break;
    if (first.includes(second[at])) second[at] = spare.pop()!;
  }
  return [first, second];
}

function jaccardDistance(a: readonly number[], b: readonly number[]): number {
  const shared = a.filter((column) => b.includes(column)).length;
  return 1 - shared / (a.length + b.length - shared);
}
