/**
 * Hours, weekdays, months and angles wrap around. Their circle is cut open where it is emptiest, so
 * that 23:50 and 00:10 are neighbours, and the one job that ran at noon is far from both.
 *
 * @module
 */
import { wordsOf } from "../../io/names.ts";
import type { NumberColumn } from "../../schema/frame.ts";
import { argmax, quantile, sorted, sum } from "../../stats/summary.ts";

/** The values that lie on a circle, and the length of one turn. */
interface Turn {
  readonly low: number;
  readonly high: number;
  readonly period: number;
}

/** A circle that is cut open: values below `cut` count as one turn later. */
export interface Circle extends Turn {
  readonly cut: number;
}

/** The hours of a day. */
export const HOURS: Turn = { low: 0, high: 24, period: 24 };
const DEGREES: Turn = { low: 0, high: 360, period: 360 };
/** Names that suggest a circle, with the ways in which it may be numbered. */
const NAMED: readonly [RegExp, readonly Turn[]][] = [
  [/\b(hour|hr|hod)\b/, [HOURS]],
  [/\b(weekday|dow|day ?of ?week)\b/, [0, 1].map((low) => ({ low, high: low + 6, period: 7 }))],
  [/\bmonth\b/, [{ low: 1, high: 12, period: 12 }]],
  [/\b(angle|azimuth|bearing|course|deg|degrees|dir|direction|heading|phase|yaw)\b/, [
    DEGREES,
    { low: -180, high: 180, period: 360 },
  ]],
];
/** The places at which a cut is tried: a multiple of 24 and of 7, so that none splits a value. */
const CUTS = 168;
/** A cut is made only if it leaves at most this share of the variance. */
const WORTHWHILE = 0.8;
/** Values go right round if they come within this share of a turn of both its ends. */
const NEAR_END = { named: 0.1, unnamed: 0.02 };

/** The turn that a column of numbers goes round, if its format, its name or its range shows one. */
export function turnOf({ name, values, clock }: NumberColumn): Turn | undefined {
  if (clock) return HOURS;
  const named = NAMED.find(([pattern]) => pattern.test(wordsOf(name)))?.[1];
  // Without a name, only degrees are known, by how exactly they fill their range.
  if (!named && values.some((value) => value < DEGREES.low || value > DEGREES.high)) return;
  const ascending = sorted(values);
  const [least, most] = [quantile(ascending, 0.02), quantile(ascending, 0.98)];
  return (named ?? [DEGREES]).find(({ low, high, period }) => {
    const margin = period * (named ? NEAR_END.named : NEAR_END.unnamed);
    return least >= low && least <= low + margin && most <= high && most >= high - margin;
  });
}

/** Finds the cut that leaves `values` the least variance, if it is clearly better than no cut. */
export function fitCircle(values: Float64Array, turn: Turn): Circle | undefined {
  const { low, high, period } = turn;
  const counts = new Float64Array(CUTS);
  for (const value of values) {
    if (value >= low && value <= high) counts[Math.floor((value - low) * CUTS / period) % CUTS]++;
  }
  const total = sum(counts);
  const variances = counts.map((_, cut) => {
    const moment = (power: number): number =>
      sum(counts.map((count, bin) => count * (bin < cut ? bin + CUTS : bin) ** power)) / total;
    return moment(2) - moment(1) ** 2;
  });
  // Every cut in an empty stretch is as good, so take the one opposite the values' mean.
  const best = argmax(variances.map((variance) => -variance));
  if (!(variances[best] < WORTHWHILE * variances[0])) return undefined;
  const mean = sum(counts.map((count, bin) => count * (bin < best ? bin + CUTS : bin))) / total;
  return { ...turn, cut: low + (mean + CUTS / 2) % CUTS * period / CUTS };
}

/** A value on the line that the cut circle makes. One that is off the circle stays off that line. */
export function unwrap({ low, high, period, cut }: Circle, value: number): number {
  return (value >= low && value < cut) || value > high ? value + period : value;
}

/** Undoes {@link unwrap}. */
export function rewrap({ low, period }: Circle, value: number): number {
  return value >= low + period ? value - period : value;
}
