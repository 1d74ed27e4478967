import { countBelow, descendingOrder, sorted } from "../stats/summary.ts";
import type { Encoded } from "../encode/encoded.ts";
import type { Detector, FitRun } from "./contract.ts";
import { type OptionValue, resolveOptions } from "./options.ts";

/** The share of a dirty table's rows that is taken to be normal. */
export const ORDINARY_SHARE = 0.8;

/**
 * The rows of `data` from the most ordinary to the oddest, by the sum of their ranks under
 * `detectors`. Each is fitted on `data` itself, with its default options but for those given.
 */
export async function ordinaryFirst(
  data: Encoded,
  detectors: readonly (readonly [Detector, Record<string, OptionValue>?])[],
  run: FitRun,
): Promise<Uint32Array> {
  const ordinariness = new Float64Array(data.rows);
  for (const [detector, given] of detectors) {
    const values = resolveOptions(detector.name, detector.options, given);
    const { scores } = await detector.score(await detector.fit(data, values, run), data);
    const ascending = sorted(scores);
    scores.forEach((score, row) => ordinariness[row] -= countBelow(ascending, score));
  }
  return descendingOrder(ordinariness);
}
