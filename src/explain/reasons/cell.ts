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

/** What a baseline expects of one cell, in the user's units. */
export interface Expected {
  readonly value: number;
  /** Nine in ten ordinary values lie between these. */
  readonly low: number;
  readonly high: number;
  /** How far outside that range the cell lies, in widths of it, on the baseline's own scale. */
  readonly excess: number;
  /** The fields that it is judged against. */
  readonly by: readonly number[];
  /** The comparison in words: `expected about 23 for meter "A" on 2024-03-01, given the trend`. */
  describe(): string;
}

/** One cell, with all that a sentence about it may draw on. */
export interface Cell {
  /** The field's name in a sentence. */
  readonly name: string;
  readonly facts: FieldFacts;
  /** All the training rows, then each narrower group that the row belongs to. */
  readonly peerGroups: readonly PeerGroup[];
  readonly expected?: Expected;
  /** Whether the detector's estimate is only the middle of a column that no other is known to predict. */
  isTypical(): boolean;
  /** `count` of `size` training rows, as the words before "rows": `3% of`, `nearly all`. */
  share(count: number, size: number): string;
}

/** A cell set against the training rows. */
export interface Comparison {
  readonly sentence: string;
  /**
   * How plainly the sentence shows a fault: 0 if it shows none, and 1 for a number that lies a whole
   * width outside the usual range, or for anything as plain.
   */
  readonly contrast: number;
  /** The other fields that the sentence names. */
  readonly by: readonly number[];
}

/** The contrast of a cell that is only unusual, and of one that is certainly out of place. */
export const CONTRAST = { faint: 0.1, plain: 4 };

/** What a cell would hold if it were ordinary. */
export interface Expectation {
  /** In words, such as `about 41`, `38 to 45` or `"Germany"`. */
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
