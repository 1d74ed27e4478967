import type { FieldFacts } from "./facts.ts";
import type { Peers } from "./peers.ts";

/** A group of training rows that a row belongs to. */
export interface PeerGroup {
  readonly peers: Peers;
  readonly group: number;
  /** Whether the user chose this grouping. */
  readonly isContext: boolean;
  /** The group in words: `rows`, or `rows with quantity 3`. */
  describe(): string;
}

/** One cell, with all that a sentence about it may draw on. */
export interface Cell {
  /** The field's name in a sentence. */
  readonly name: string;
  readonly facts: FieldFacts;
  /** All the training rows, then each narrower group that the row belongs to. */
  readonly peerGroups: readonly PeerGroup[];
  /** `count` of `size` training rows, as the words before "rows": `3% of`, `nearly all`. */
  share(count: number, size: number): string;
}

/** What a cell would hold if it were ordinary. */
export interface Expectation {
  /** In words, such as `38 to 45` or `"Germany"`. */
  readonly text: string;
  /** The likeliest value, where one is known. A date is in milliseconds since 1970. */
  readonly value?: number | string;
  /** For a number or a date, where the usual range among rows like this one starts. */
  readonly low?: number;
  /** Where that range ends. */
  readonly high?: number;
}

/** The one of `items` that `measure` finds largest, with its measure. The first wins a tie. */
export function largest<T>(items: readonly T[], measure: (item: T) => number): [T, number] {
  let [best, most] = [items[0], -Infinity];
  for (const item of items) {
    const size = measure(item);
    if (size > most) [best, most] = [item, size];
  }
  return [best, most];
}
