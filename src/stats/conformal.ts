import { incompleteBeta } from "./special.ts";
import { countBelow } from "./summary.ts";

/** The conformal p-value of `score`: (1 + calibration scores at least as high) / (n + 1). */
export function conformalP(ascending: ArrayLike<number>, score: number): number {
  return (1 + ascending.length - countBelow(ascending, score)) / (ascending.length + 1);
}

/**
 * The p-value up to which rows may be flagged so that, with probability 1 − `delta` over the draw
 * of `size` calibration rows, at most `alpha` of normal rows are. Undefined if there are too few.
 *
 * Flagging the l smallest p-values gives a false-alarm rate that follows Beta(l, size + 1 − l).
 */
export function guaranteedLevel(size: number, alpha: number, delta: number): number | undefined {
  let low = 0;
  for (let high = size; low < high;) {
    const l = Math.ceil((low + high) / 2);
    if (incompleteBeta(alpha, l, size + 1 - l) >= 1 - delta) low = l;
    else high = l - 1;
  }
  return low === 0 ? undefined : (low + 0.99) / (size + 1);
}

/** The fewest calibration rows for which {@link guaranteedLevel} exists. */
export function rowsForGuarantee(alpha: number, delta: number): number {
  return Math.ceil(Math.log(delta) / Math.log1p(-alpha));
}
