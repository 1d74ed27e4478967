/**
 * How often a column's values occur in its training table.
 *
 * A row is judged as if it were one of the training rows, with itself left out. What occurs once
 * then counts as never seen, so only values and fragments that recur are kept.
 *
 * @module
 */

/** The items that were counted more than once, commonest first. */
export interface Counts {
  readonly items: readonly string[];
  readonly counts: Uint32Array;
}

/** Up to `most` of the items that recur, in an order that the order of rows cannot change. */
export function recurring(counted: Iterable<readonly [string, number]>, most: number): Counts {
  const kept = Iterator.from(counted).filter(([, count]) => count > 1).toArray()
    .sort(([a, m], [b, n]) => n - m || (a < b ? -1 : 1)).slice(0, most);
  return { items: kept.map(([item]) => item), counts: Uint32Array.from(kept, ([, n]) => n) };
}

/** Adds to an item's count. */
export function tally<Item>(counts: Map<Item, number>, item: Item, count = 1): void {
  counts.set(item, (counts.get(item) ?? 0) + count);
}

const PLACES = new WeakMap<readonly string[], ReadonlyMap<string, number>>();

/** The index of each item of a stored list. It is built once, however many batches are checked. */
export function placesIn(items: readonly string[]): ReadonlyMap<string, number> {
  return PLACES.getOrInsertComputed(items, () => new Map(items.map((item, at) => [item, at])));
}

/** How often an item was counted, which is at least once: in the row that is being judged. */
export function countOf({ items, counts }: Counts, item: string): number {
  const at = placesIn(items).get(item);
  return at === undefined ? 1 : counts[at];
}

/** A column's values, by their keys. */
export interface Vocabulary extends Counts {
  /** Each item as the table writes it. */
  readonly written: readonly string[];
  /** The cells that hold a value, their different values, and the values that occur once. */
  readonly filled: number;
  readonly distinct: number;
  readonly singletons: number;
}

/** Whether a vocabulary has every value that recurs, so that any other is known to be rare. */
export function isComplete({ items, distinct, singletons }: Vocabulary): boolean {
  return items.length === distinct - singletons;
}
