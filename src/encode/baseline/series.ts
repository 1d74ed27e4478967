import type { CategoryColumn, Frame } from "../../schema/frame.ts";
import { type Coded, pairCodes } from "../../stats/grouping.ts";

/** Joins the labels of several keys. No cell holds it. */
const SEPARATOR = "\u001f";

/** By frame and keys, the series that have been worked out. Measurements often share theirs. */
const KNOWN = new WeakMap<Frame, Map<string, CategoryColumn>>();

/** The series of each row: one label for its cells in all the `keys`. With no key, there is one. */
export function seriesColumn(frame: Frame, keys: readonly number[]): CategoryColumn {
  const known = KNOWN.getOrInsertComputed(frame, () => new Map());
  return known.getOrInsertComputed(`${keys}`, () => joinKeys(frame, keys));
}

/** A category's codes, without their labels. */
export function codedOf({ codes, levels }: CategoryColumn): Coded {
  return { codes, count: levels.length };
}

function joinKeys({ rows, columns }: Frame, keys: readonly number[]): CategoryColumn {
  const [first, ...others] = keys.map((key) => columns[key] as CategoryColumn);
  if (first === undefined) {
    return { role: "category", name: "", codes: new Int32Array(rows), levels: [""] };
  }
  return others.reduce((left, right) => {
    const { codes, firsts } = pairCodes(codedOf(left), codedOf(right), true);
    const levels = firsts.map((row) =>
      [left, right].map(({ codes, levels }) => levels[codes[row]] ?? "").join(SEPARATOR)
    );
    return { ...left, codes, levels };
  }, first);
}

/** The `values` at the places that `order` lists. */
export function inOrder(values: ArrayLike<number>, order: Uint32Array): Float64Array {
  const picked = new Float64Array(order.length);
  for (let i = 0; i < order.length; i++) picked[i] = values[order[i]];
  return picked;
}
