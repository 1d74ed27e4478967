/**
 * What the rules about other rows read, and what they give. They share one set of measurements, so
 * that what the judge learns of one serves for all.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import type { Evidence } from "../contract.ts";
import type { Keys } from "./keys.ts";
import type { Series } from "./series.ts";

/** A whole table, with the ways in which its rows may belong together. */
export interface Arrangement {
  readonly columns: readonly ParsedColumn[];
  /** The columns of numbers, dates and times that are searched. */
  readonly quantities: readonly ParsedColumn[];
  /** Those that hold neither dates nor times. */
  readonly numbers: readonly ParsedColumn[];
  readonly keys: Keys;
  readonly series: readonly Series[];
}

/** The measurements of a breach. A rule to which one does not apply may use it for its nearest like. */
export type RowMeasurements = {
  /** The pairs of neighbours, or the groups, to which the rule applies. */
  readonly pairs: number;
  /** The share of them that break it, apart from this breach. */
  readonly broken: number;
  /** The share that would obey it by chance. */
  readonly chance?: number;
  /** How far off the cell is, in usual steps or in units of rounding. */
  readonly off?: number;
  /** How many neighbouring cells are doubted with it. */
  readonly stretch?: number;
  /** Whether the rule holds again after it, so that rows on both sides speak against it. */
  readonly bothSides?: boolean;
  /** Whether a usual slip explains it, such as a power of ten or a swapped day and month. */
  readonly slip?: boolean;
  /** How loosely the neighbours fix the value: what a slip leaves unexplained, or the size of a step. */
  readonly misfit?: number;
  /** How much better this cell explains the breach than the next best does. */
  readonly lead?: number;
  /** How often the rest of the column does the like for a reason: resets, real steps or gaps. */
  readonly precedents?: number;
  /** Whether the value is a natural limit: zero, or the column's least or greatest. */
  readonly limit?: boolean;
  /** The regularity of the series' order, and whether that is a time. */
  readonly regularity?: number;
  readonly inTime?: boolean;
  /** Whether the series has a key. */
  readonly keyed?: boolean;
};

/** A cell that other rows speak against. */
export interface Breach extends Omit<Evidence, "measurements"> {
  readonly row: number;
  readonly column: ParsedColumn;
  readonly measurements: RowMeasurements;
  /** The rows of which at least one is wrong in this column, if the evidence cannot tell which. */
  readonly among?: readonly number[];
}

/**
 * A type of rule that reads other rows. It learns from the very table that it checks and keeps nothing,
 * so it is no part of a model. It gives its breaches a few at a time, and may be paused in between.
 */
export type TableRuleType = (table: Arrangement) => Iterable<Breach[]>;

/** The measurements of a rule that has so many `breaches` in a series. */
export function supportIn(
  { key, order, regularity }: Series,
  pairs: number,
  breaches: number,
): RowMeasurements {
  return {
    pairs,
    broken: Math.max(0, breaches - 1) / pairs,
    keyed: key.columns.length > 0,
    ...order && { regularity, inTime: order.isTime },
  };
}

/** "in 711 of 714 steps", or "in all 714 steps". */
export function inSteps(pairs: number, breaches: number, noun = "step"): string {
  const holds = breaches > 0 ? `${formatNumber(pairs - breaches)} of` : "all";
  return `in ${holds} ${counted(pairs, noun)}`;
}

/** The unit to which a column's numbers are rounded. */
export function roundingOf({ decimals }: ParsedColumn): number {
  return 10 ** -decimals;
}
