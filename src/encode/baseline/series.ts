import type { CategoryColumn, Frame } from "../../schema/frame.ts";

/** Joins the labels of several keys. No cell holds it. */
const SEPARATOR = "\u001f";

/** The series of each row: one label for its cells in all the `keys`. With no key, there is one. */
export function seriesColumn({ rows, columns }: Frame, keys: readonly number[]): CategoryColumn {
  const [first, ...others] = keys.map((key) => columns[key] as CategoryColumn);
  if (first === undefined) {
    return { role: "category", name: "", codes: new Int32Array(rows), levels: [""] };
  }
  return others.reduce((left, right) => {
    const numbers = new Map<number, number>();
    const levels: string[] = [];
    const codes = left.codes.map((code, row) => {
      const other = right.codes[row];
      const pair = (code + 1) * (right.levels.length + 1) + other + 1;
      if (!numbers.has(pair)) {
        const label = `${left.levels[code] ?? ""}${SEPARATOR}${right.levels[other] ?? ""}`;
        numbers.set(pair, levels.push(label) - 1);
      }
      return numbers.get(pair)!;
    });
    return { ...left, codes, levels };
  }, first);
}

/** Items in the order of their groups. Group i is `order` from `starts[i]` up to `starts[i + 1]`. */
export interface Grouping {
  readonly order: Uint32Array;
  readonly starts: Uint32Array;
}

/** Sorts the indices of `groups` by their values, which are below `count`. Ties keep their order. */
export function groupBy(groups: ArrayLike<number>, count: number): Grouping {
  const starts = new Uint32Array(count + 1);
  for (let i = 0; i < groups.length; i++) starts[groups[i] + 1]++;
  for (let group = 0; group < count; group++) starts[group + 1] += starts[group];
  const next = starts.slice();
  const order = new Uint32Array(groups.length);
  for (let i = 0; i < groups.length; i++) order[next[groups[i]]++] = i;
  return { order, starts };
}

/** The `values` at the places that `order` lists. */
export function inOrder(values: ArrayLike<number>, order: Uint32Array): Float64Array {
  const picked = new Float64Array(order.length);
  for (let i = 0; i < order.length; i++) picked[i] = values[order[i]];
  return picked;
}
