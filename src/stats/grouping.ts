/** Items in the order of their groups. Group i is `order` from `starts[i]` up to `starts[i + 1]`. */
export interface Grouping {
  readonly order: Uint32Array;
  readonly starts: Uint32Array;
}

/**
 * Sorts the indices of `groups` by their values, which are below `count`. Ties keep their order,
 * and an item whose group is negative is left out.
 */
export function groupBy(groups: ArrayLike<number>, count: number): Grouping {
  const starts = new Uint32Array(count + 1);
  for (let i = 0; i < groups.length; i++) if (groups[i] >= 0) starts[groups[i] + 1]++;
  for (let group = 0; group < count; group++) starts[group + 1] += starts[group];
  const next = starts.slice();
  const order = new Uint32Array(starts[count]);
  for (let i = 0; i < groups.length; i++) if (groups[i] >= 0) order[next[groups[i]]++] = i;
  return { order, starts };
}

/** Items that each have a code from -1 up to below `count`. */
export interface Coded {
  readonly codes: Int32Array;
  readonly count: number;
}

/** The most possible pairs for which an array, which is faster than a map, has a place each. */
const DENSE_PAIRS = 2 ** 20;

/**
 * Numbers the pairs of codes that the items have, from 0 in the order in which they first come, and
 * lists the first item of each. Unless `gaps` is set, an item with a code of -1 gets -1.
 */
export function pairCodes(
  left: Coded,
  right: Coded,
  gaps: boolean,
): { codes: Int32Array; firsts: number[] } {
  const possible = (left.count + 1) * (right.count + 1);
  // Both hold a pair's number plus 1.
  const dense = new Int32Array(possible <= DENSE_PAIRS ? possible : 0);
  const sparse = new Map<number, number>();
  const codes = new Int32Array(left.codes.length).fill(-1);
  const firsts: number[] = [];
  for (let item = 0; item < codes.length; item++) {
    const a = left.codes[item], b = right.codes[item];
    if (!gaps && (a < 0 || b < 0)) continue;
    const pair = (a + 1) * (right.count + 1) + b + 1;
    if (dense.length > 0) codes[item] = (dense[pair] ||= firsts.push(item)) - 1;
    else codes[item] = (sparse.get(pair) ?? sparse.getOrInsert(pair, firsts.push(item))) - 1;
  }
  return { codes, firsts };
}
