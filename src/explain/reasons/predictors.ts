import { range } from "../../stats/summary.ts";
import { type Binned, groupKey } from "./bins.ts";

/** How badly the other rows of its group predict a row's value, summed over the rows. */
export type Loss = (by: readonly Binned[]) => number;

/** Rows enough to tell a good predictor from a poor one. */
const TRIAL_ROWS = 2000;
/** A grouping is kept if its loss is at most this share of the loss that it has to beat. */
const WORTHWHILE = 0.9;
/** The single predictors that are tried as the second of a pair. */
const PARTNERS = 8;

/** The first rows, each with the number of its group from 0, and how many groups there are. */
interface Groups {
  readonly groups: Uint32Array;
  readonly count: number;
}

/** The groups of each single field, which is tried as a predictor of all the others. */
const SINGLES = new WeakMap<Binned, Groups>();

function numberGroups(by: readonly Binned[], rows: number): Groups {
  const number = (): Groups => {
    const numbers = new Map<number, number>();
    const groups = new Uint32Array(rows).map((_, row) => {
      const key = groupKey(by, row);
      return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
    });
    return { groups, count: numbers.size };
  };
  return by.length === 1 ? SINGLES.getOrInsertComputed(by[0], number) : number();
}

/** The absolute error of the mean of the group's other values. NaNs are passed over. */
export function numberLoss(values: Float32Array): Loss {
  const rows = Math.min(values.length, TRIAL_ROWS);
  return (by) => {
    const { groups, count } = numberGroups(by, rows);
    const [sums, sizes] = [new Float64Array(count), new Uint32Array(count)];
    groups.forEach((group, row) => {
      if (Number.isNaN(values[row])) return;
      sums[group] += values[row];
      sizes[group]++;
    });
    return groups.reduce((loss, group, row) => {
      const guess = sizes[group] > 1 ? (sums[group] - values[row]) / (sizes[group] - 1) : 0;
      return loss + (Math.abs(values[row] - guess) || 0);
    }, 0);
  };
}

/** The chance that another row of the group has another level. */
export function levelLoss(levels: ArrayLike<number>): Loss {
  const rows = Math.min(levels.length, TRIAL_ROWS);
  const byLevel = [...Map.groupBy(range(rows), (row) => levels[row]).values()];
  return (by) => {
    const { groups, count } = numberGroups(by, rows);
    const [sizes, alike] = [new Uint32Array(count), new Uint32Array(count)];
    for (let row = 0; row < rows; row++) sizes[groups[row]]++;
    let loss = 0;
    for (const own of byLevel) {
      for (const row of own) alike[groups[row]]++;
      for (const row of own) {
        loss += 1 - (alike[groups[row]] - 1) / Math.max(1, sizes[groups[row]] - 1);
      }
      for (const row of own) alike[groups[row]] = 0;
    }
    return loss;
  };
}

/** The groupings that say most about a field: its two best single `candidates`, and the best pair. */
export function bestGroupings(
  loss: Loss,
  candidates: readonly number[],
  binned: readonly Binned[],
): number[][] {
  const ranked = (groupings: number[][]): { by: number[]; loss: number }[] =>
    groupings.map((by) => ({ by, loss: loss(by.map((field) => binned[field])) }))
      .sort((a, b) => a.loss - b.loss);
  const alone = loss([]);
  const singles = ranked(candidates.map((field) => [field]));
  const kept = singles.slice(0, 2).filter((single) => single.loss < WORTHWHILE * alone);
  if (kept.length === 0) return [];
  const [best] = kept;
  const [pair] = ranked(singles.slice(1, 1 + PARTNERS).map(({ by }) => [...best.by, ...by]));
  return [...kept, ...pair?.loss < WORTHWHILE * best.loss ? [pair] : []].map(({ by }) => by);
}
