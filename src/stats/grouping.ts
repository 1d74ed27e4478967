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
