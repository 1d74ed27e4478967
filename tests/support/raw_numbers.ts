import type { Encoded } from "../../src/encode/encoded.ts";

/** Rows of numbers as detectors see them, but unscaled. NaN is a gap. `limits` are by column. */
export function rawNumbers(rows: number[][], limits: [number, number][] = []): Encoded {
  const columns = rows[0].length;
  const fields = rows[0].map((_, column) => ({
    ...{ column, name: `x${column}`, levels: 0, start: 2 * column, width: 2, context: false },
    limits: limits[column],
  }));
  const inputs = rows.flat().flatMap((value) => Number.isNaN(value) ? [0, 1] : [value, 0]);
  return {
    rows: rows.length,
    fields,
    inputs: { rows: rows.length, columns: 2 * columns, values: Float32Array.from(inputs) },
    cells: { rows: rows.length, columns, values: Float32Array.from(rows.flat()) },
  };
}
