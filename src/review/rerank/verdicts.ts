import type { Labels } from "../../detector/contract.ts";
import { UsageError } from "../../errors.ts";
import { formatNumber } from "../../text/numbers.ts";

/** The rows that someone has judged, by their index in the table, from 0. */
export interface Verdicts {
  /** The rows confirmed as anomalies. */
  readonly anomalies?: readonly number[];
  /** The rows found to be normal. */
  readonly normals?: readonly number[];
}

/** Checks `verdicts` on a table of so many `rows`, and lays them over the `earlier` labels. */
export function withVerdicts(earlier: Labels, verdicts: Verdicts, rows: number): Labels {
  const [anomalies, normals] = [new Set(verdicts.anomalies), new Set(verdicts.normals)];
  for (const row of anomalies.union(normals)) {
    if (!(Number.isInteger(row) && row >= 0 && row < rows)) {
      throw new RangeError(
        `There is no row ${row}: the table has ${formatNumber(rows)}, indexed from 0.`,
      );
    }
    if (anomalies.has(row) && normals.has(row)) {
      throw new UsageError(`Row ${row} is among both the anomalies and the normals. Keep one.`);
    }
  }
  const merged = (own: Set<number>, old: readonly number[], other: Set<number>): number[] =>
    [...new Set(old).difference(other).union(own)].sort((a, b) => a - b);
  return {
    anomalies: merged(anomalies, earlier.anomalies, normals),
    normals: merged(normals, earlier.normals, anomalies),
  };
}
