import { forEach } from "../../stats/loops.ts";
import { shapeOf, withoutLengths } from "../../text/shape.ts";
import type { Work } from "../../work.ts";
import type { ColumnValues } from "../column_values.ts";

/** The shapes of a column's values. */
export interface Shapes {
  /** Each value's, in the order of the values. */
  readonly each: readonly string[];
  /** By shape, how many rows have it. */
  readonly rows: ReadonlyMap<string, number>;
}

/** A text's shape, without the lengths of its runs. */
export function coarseShape(text: string): string {
  return withoutLengths(shapeOf(text));
}

const known = new WeakMap<ColumnValues, Shapes>();

/** The shapes of a column's values, which are worked out only once. */
export function* shapesOf(values: ColumnValues): Work<Shapes> {
  if (known.has(values)) return known.get(values)!;
  const [all, each, rows] = [[...values], [] as string[], new Map<string, number>()];
  yield* forEach(all.length, 8, (at) => {
    const shape = each[at] = coarseShape(all[at][0]);
    rows.set(shape, (rows.get(shape) ?? 0) + all[at][1].length);
  });
  return known.getOrInsert(values, { each, rows });
}
