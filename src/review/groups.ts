/**
 * Groups the odd rows that break no rule by what makes them odd, so that they are judged together.
 *
 * @module
 */
import type { Column } from "../schema/frame.ts";
import { quantile, sorted } from "../stats/summary.ts";

/** Flagged rows that break no rule, and are odd in the same way. */
export interface RowGroup {
  /** Names the same cause in any table with these columns. It is never the key of a problem. */
  readonly key: string;
  /** The column that is most to blame in each of the rows. */
  readonly column: string;
  /** What they share: "total is unusually high". */
  readonly summary: string;
  /** The rows, oddest first, from 0. */
  readonly rows: Uint32Array;
}

/** One column of some flagged rows that are all blamed on it. */
export interface BlamedCells {
  readonly rows: readonly number[];
  /** Their cells, parsed. */
  readonly cells: Column;
  /** The same column in a sample of the whole table. */
  readonly sample: Column;
  /** A cell as it was written. */
  text(row: number): string;
}

const LEAST_GROUP = 2;
/** From this many rows on, one value that they share says more than the side on which it lies. */
const LEAST_WITH_ONE_VALUE = 3;
/** The share of a column, at either end, that is unusually high or low. */
const TAIL = 0.025;
/** A label is rare in less than this share of the rows. */
const RARE = 0.01;
const MISFIT = "does not fit the rest of its row";

/** Gives the way to say, by its place among `cells`, what is odd about a cell. */
function describer({ cells, sample }: BlamedCells): (at: number) => string {
  if (cells.role === "category" && sample.role === "category") {
    const counts = new Map<string, number>();
    for (const code of sample.codes) {
      counts.set(sample.levels[code], (counts.get(sample.levels[code]) ?? 0) + 1);
    }
    return (at) => {
      if (cells.codes[at] < 0) return "is missing";
      const count = counts.get(cells.levels[cells.codes[at]]) ?? 0;
      return count < RARE * sample.codes.length ? "has a rare value" : MISFIT;
    };
  }
  if (cells.role === "category" || sample.role === "category") return () => MISFIT;
  const ascending = sorted(sample.values);
  const [low, high] = [quantile(ascending, TAIL), quantile(ascending, 1 - TAIL)];
  const [below, above] = cells.role === "datetime" ? ["early", "late"] : ["low", "high"];
  return (at) => {
    const value = cells.values[at];
    if (Number.isNaN(value)) return cells.invalid.has(at) ? "cannot be read" : "is missing";
    return value < low ? `is unusually ${below}` : value > high ? `is unusually ${above}` : MISFIT;
  };
}

/** The groups among the rows that are blamed on one column. A row that is like no other is in none. */
export function groupsOf(blamed: BlamedCells): RowGroup[] {
  const { rows, text, cells: { name: column } } = blamed;
  const describe = describer(blamed);
  const withValue = Map.groupBy(rows, (row) => text(row).trim());
  const causes = Map.groupBy(rows, (row, at) => {
    const [value, cause] = [text(row).trim(), describe(at)];
    if (cause === "is missing" || withValue.get(value)!.length < LEAST_WITH_ONE_VALUE) return cause;
    return cause === MISFIT ? `is ${value}, which ${MISFIT}` : `is ${value}`;
  });
  return [...causes].filter(([, { length }]) => length >= LEAST_GROUP).map(([cause, rows]) => (
    {
      key: `odd:${column} ${cause}`,
      column,
      summary: `${column} ${cause}`,
      rows: Uint32Array.from(rows),
    }
  ));
}
