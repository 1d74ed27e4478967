import { fitScaling, quarterRange, type Scaling } from "../stats/scaling.ts";
import type { Encoded } from "../encode/encoded.ts";

/** A change of level counts for as much as this many units of a number. */
const LEVEL_DISTANCE = 1;

/**
 * The scaling for distances between rows: a number's unit follows its training range, while the
 * 0/1 inputs of levels and of missing cells keep one fixed unit, however rare they are.
 */
export function rangeScaling({ inputs, fields }: Encoded): Scaling {
  const { centres, units } = fitScaling(inputs, quarterRange);
  for (const { start, width, levels } of fields) {
    units.fill(1 / LEVEL_DISTANCE, levels > 0 ? start : start + 1, start + width);
  }
  return { centres, units };
}
