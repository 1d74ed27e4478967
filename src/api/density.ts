import { resolveOptions } from "../detector/options.ts";
import {
  fitColumnScales,
  restoreLogDensities,
  restoreMatrix,
  standardiseMatrix,
} from "../encode/matrix.ts";
import { OddrowError, UsageError } from "../errors.ts";
import { fitFlow } from "../flows/fit.ts";
import { logDensities, sampleFlow } from "../flows/flow.ts";
import { splitRows } from "../flows/split.ts";
import { FLOW_OPTIONS } from "../flows/options.ts";
import { readMatrix, rowArrays } from "../io/matrix.ts";
import { Random } from "../stats/random.ts";
import { checkOptionNames } from "../text/option_names.ts";
import type { SurjectiveFlowSettings } from "./detectors/settings.ts";

/** Rows of finite numbers, all of one length: plain arrays or typed ones. */
export type Features = readonly ArrayLike<number>[];

/**
 * Options for {@linkcode fitDensity}. They are those of the `flow` method, but for two defaults. With
 * `augment` or `growth`, densities are estimates.
 */
export interface DensityOptions
  extends
    Pick<SurjectiveFlowSettings, "architecture" | "map" | "conditioner" | "augment" | "growth"> {
  /** The least noise added in training, in quarters of a column's range. The default is 0.01. */
  readonly smoothing?: number;
  /** The most training steps. The default is 2,000. */
  readonly steps?: number;
  /** The same rows, options and seed give the same density. The default is 0. */
  readonly seed?: number;
  /** Stops training, and rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** A probability density over rows of numbers, in the units of the rows that it was fitted to. */
export interface Density {
  /** The natural logarithm of the density at each row; `-Infinity` where it is too small to hold. */
  logDensity(rows: Features): Promise<Float64Array>;
  /** Draws new rows. The same seed, 0 by default, gives the same rows. */
  sample(count: number, options?: { readonly seed?: number }): Promise<number[][]>;
}

/** A density is wanted for its own sake here, so it is sharper and longer trained than a detector. */
const DEFAULTS = { smoothing: 0.01, steps: 2000 };

/**
 * Fits a normalizing flow to rows of numbers, such as the last hidden layer of your own model. Rows
 * with a much lower log-density than held-out ones are unlike anything that the model has seen.
 *
 * ```ts
 * import { fitDensity } from "@oddrow/oddrow";
 *
 * const ring = Array.from({ length: 500 }, (_, i) => [Math.cos(i), Math.sin(i)]);
 * const density = await fitDensity(ring, { steps: 300 });
 * const [onTheRing, inTheHole] = await density.logDensity([[0, 1], [0, 0]]);
 * const more = await density.sample(10);
 * ```
 */
export async function fitDensity(rows: Features, options: DensityOptions = {}): Promise<Density> {
  checkOptionNames(options);
  const { seed = 0, signal, ...chosen } = options;
  const given = Object.entries(chosen).filter(([, value]) => value !== undefined);
  const settings = resolveOptions("flow", FLOW_OPTIONS, {
    ...DEFAULTS,
    ...Object.fromEntries(given),
  });
  if (rows.length < 3 || !(rows[0].length > 0)) {
    throw new OddrowError(
      "Cannot fit a density: it takes at least 3 rows, each an array of numbers.",
    );
  }
  const training = readMatrix(rows);
  const [scales, columns] = [fitColumnScales(training), training.shape[1]];
  const random = new Random(seed);
  const split = splitRows([standardiseMatrix(scales, training)], settings.smoothing, random);
  const flow = await fitFlow(split, settings, { random, signal });
  return {
    async logDensity(rows) {
      const standard = standardiseMatrix(scales, readMatrix(rows, { columns }));
      return restoreLogDensities(scales, await logDensities(flow, [standard]));
    },
    async sample(count, options = {}) {
      checkOptionNames(options);
      checkSampleCount(count);
      const drawn = await sampleFlow(flow, count, new Random(options.seed ?? 0));
      return rowArrays(restoreMatrix(scales, drawn));
    },
  };
}

/** Refuses a number of rows that cannot be drawn. */
export function checkSampleCount(count: number): void {
  if (Number.isInteger(count) && count >= 0) return;
  throw new UsageError(`Cannot draw ${count} rows: give a whole number from 0.`);
}
