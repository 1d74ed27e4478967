import type { Labels } from "../../src/detector/contract.ts";
import { rankingQuality } from "../../src/stats/metrics.ts";
import { Random } from "../../src/stats/random.ts";
import type { Encoded } from "../../src/encode/encoded.ts";
import { encode, fitEncoder } from "../../src/encode/encoder.ts";
import type { Frame } from "../../src/schema/frame.ts";

/** Columns of numbers, named x0, x1 and so on, whose cells `cell` gives. */
export function numberFrame(
  rows: number,
  columns: number,
  cell: (row: number, column: number) => number,
): Frame {
  return {
    rows,
    columns: Array.from({ length: columns }, (_, column) => ({
      role: "number",
      name: `x${column}`,
      values: Float64Array.from({ length: rows }, (_, row) => cell(row, column)),
      invalid: new Map(),
    })),
  };
}

/** A frame, as detectors see it. */
export function encoded(frame: Frame): Encoded {
  return encode(fitEncoder(frame), frame);
}

/** Rows 0 to 19 are the anomalies that the analyst wants; rows 20 to 39 are odder, but harmless. */
export const [WANTED, HARMLESS] = [20, 40];

/** Five of the wanted rows. */
export const FIVE: Labels = { anomalies: [0, 1, 2, 3, 4], normals: [] };

/**
 * A table with two kinds of odd row, which only labels can tell apart. The wanted ones are high in
 * x1 and the harmless ones far higher in x3 and x4.
 */
export function twoOddities(rows = 400, columns = 6): Frame {
  const random = new Random(1);
  return numberFrame(rows, columns, (row, column) => {
    if (row < WANTED) return random.normal() + (column === 1 ? 5 : 0);
    return random.normal() + (row < HARMLESS && (column === 3 || column === 4) ? 7 : 0);
  });
}

/** The average precision with which `scores` find the wanted rows that are not in {@link FIVE}. */
export function precisionOnRest(scores: ArrayLike<number>): number {
  const truth = Array.from(scores, (_, row) => Number(row < WANTED));
  const known = FIVE.anomalies.length;
  return rankingQuality(Array.from(scores).slice(known), truth.slice(known)).ap;
}
