import { sum } from "../stats/summary.ts";
import type { CategoryColumn } from "../schema/frame.ts";

/** A category's level; null is the missing cell, which counts as a level like any other. */
export type Level = string | null;

/** How one column's labels become inputs. */
export interface CategoryCode {
  readonly kind: "category";
  /** The levels seen in training, commonest first. */
  readonly levels: readonly Level[];
  readonly counts: Uint32Array;
  /** The count from which a level is not rare at all. */
  readonly usualCount: number;
  /** Whether rare levels are usual here, as among names. They then share a code with unseen ones. */
  readonly pooled?: boolean;
}

/** Levels with a 0/1 input of their own. */
export const MAX_INDICATORS = 16;
/** Codes in the compact view. The last is shared by all the rarer levels. */
export const MAX_CODES = 255;
/** A level is rare if it has fewer rows than this, or than this share of them. */
const RARE = { rows: 5, share: 0.001 };
/** Rare levels are usual once they are this many, and these shares of all levels and all rows. */
const LONG_TAIL = { levels: 12, ofLevels: 0.25, ofRows: 0.01 };

/** Adds each of a column's cells to the count of its level. */
export function countLevels(
  { codes, levels }: CategoryColumn,
  counts: Map<Level, number> = new Map(),
): Map<Level, number> {
  const tally = new Uint32Array(levels.length + 1);
  for (const code of codes) tally[code + 1]++;
  tally.forEach((count, slot) => {
    const level = levels[slot - 1] ?? null;
    if (count > 0) counts.set(level, (counts.get(level) ?? 0) + count);
  });
  return counts;
}

/** Counted levels from the commonest down, in an order that the order of rows cannot change. */
export function commonestFirst(counts: ReadonlyMap<Level, number>): [Level, number][] {
  return [...counts].sort(([a, m], [b, n]) => n - m || ((a ?? "") < (b ?? "") ? -1 : 1));
}

/** Splits counted levels into the two lists that are stored. */
export function tabulate(
  counted: readonly [Level, number][],
): Pick<CategoryCode, "levels" | "counts"> {
  return {
    levels: counted.map(([level]) => level),
    counts: Uint32Array.from(counted, ([, count]) => count),
  };
}

/** Learns a column's levels. */
export function fitCategoryCode(column: CategoryColumn): CategoryCode {
  const known = tabulate(commonestFirst(countLevels(column)));
  const rows = column.codes.length;
  const common = known.counts.filter((count) => count >= Math.max(RARE.rows, RARE.share * rows));
  const rare = known.counts.subarray(common.length);
  if (
    rare.length >= Math.max(LONG_TAIL.levels, LONG_TAIL.ofLevels * known.counts.length) &&
    sum(rare) >= LONG_TAIL.ofRows * rows
  ) {
    const levels = known.levels.slice(0, common.length);
    return { kind: "category", levels, counts: common, usualCount: 1, pooled: true };
  }
  let covered = 0;
  const medianCount = known.counts.find((count) => (covered += count) >= rows / 2) ?? 1;
  return { kind: "category", ...known, usualCount: Math.min(medianCount, rows / 20) };
}

/** How many codes the compact view uses. */
export function codeCount({ levels, pooled }: CategoryCode): number {
  return Math.min(levels.length + (pooled ? 1 : 0), MAX_CODES);
}

/** The first level with an input: of two levels, one input says which. */
function firstIndicator({ levels, pooled }: CategoryCode): number {
  return levels.length <= 2 && !pooled ? 1 : 0;
}

/** How many inputs a category takes: its indicators, then its rarity. */
export function categoryWidth(code: CategoryCode): number {
  return Math.min(code.levels.length, MAX_INDICATORS) - firstIndicator(code) + 1;
}

/** The index of each level of a model. It is built once, however many batches are encoded. */
const PLACES = new WeakMap<readonly Level[], ReadonlyMap<Level, number>>();

/** For each of a column's cells, the index of its level among `levels`, or -1. */
export function levelIndices(levels: readonly Level[], column: CategoryColumn): Int32Array {
  if (!PLACES.has(levels)) {
    PLACES.set(levels, new Map(levels.map((level, index) => [level, index])));
  }
  const known = PLACES.get(levels)!;
  const lookup = [null, ...column.levels].map((level) => known.get(level) ?? -1);
  const indices = new Int32Array(column.codes.length);
  for (let row = 0; row < indices.length; row++) indices[row] = lookup[column.codes[row] + 1];
  return indices;
}

/** Writes the inputs of the level at `index` from `inputs[at]` on, and returns its compact code. */
export function encodeLevel(
  code: CategoryCode,
  index: number,
  inputs: Float32Array,
  at: number,
): number {
  const first = firstIndicator(code);
  if (index >= first && index < MAX_INDICATORS) inputs[at + index - first] = 1;
  if (code.pooled) return Math.min(index < 0 ? code.levels.length : index, MAX_CODES - 1);
  const count = index < 0 ? 1 : code.counts[index];
  const rarity = count < code.usualCount ? Math.log(code.usualCount / count) : 0;
  if (rarity > 0 || index < 0) {
    inputs[at + categoryWidth(code) - 1] = rarity / 2 + (index < 0 ? 1 : 0);
  }
  return index < 0 ? codeCount(code) : Math.min(index, MAX_CODES - 1);
}
