import { evaluate } from "../../engine/evaluate.ts";
import type { Weights } from "../../engine/weights.ts";
import { OddrowError } from "../../errors.ts";
import { columnsOf, type Matrix, sliceRows } from "../../stats/matrix.ts";
import { deviation } from "../../stats/summary.ts";
import { generate, infer } from "./pair.ts";

/** Rows enough to measure a spread. */
const SAMPLE_ROWS = 256;
/** A GAN has collapsed if what it makes of different rows varies by less than this share of them. */
const LEAST_SPREAD = 0.01;

function widestSpread(rows: Matrix): number {
  return columnsOf(rows).reduce((widest, column) => Math.max(widest, deviation(column)), 0);
}

/**
 * Refuses a pair that turns all `rows` into nearly the same one, whichever network is at fault.
 *
 * @throws {OddrowError} If it has collapsed.
 */
export async function checkNotCollapsed(
  method: string,
  weights: Weights,
  rows: Matrix,
): Promise<void> {
  const sample = sliceRows(rows, 0, SAMPLE_ROWS);
  const [rebuilt] = await evaluate(weights, [sample], (at, [x]) => [generate(at, infer(at, x))]);
  const spread = widestSpread(sample);
  if (spread === 0 || widestSpread(rebuilt) >= LEAST_SPREAD * spread) return;
  throw new OddrowError(
    `The ${method} method's GAN collapsed: it generates nearly the same row whatever it is given, ` +
      `so its scores would mean little. Try another --seed, a lower ${method}.rate, or --method diffusion.`,
  );
}
