import type { ScaleOptions } from "@observablehq/plot";
import { quantile, sorted } from "../../stats/summary.ts";
import { formatNumber } from "../../text/numbers.ts";
import { visible } from "../html.ts";
import type { Axis } from "./chart.ts";

/** How values are laid along an axis. */
export interface Scale {
  readonly options: ScaleOptions;
  /** A value's place, in units that are all equally long on the page. */
  forward(value: number): number;
  inverse(place: number): number;
}

/** If nine in ten ordinary values would share less of an axis than this, it is made logarithmic. */
const CROWDED = 0.25;
const TICKS = 5;
const LABEL_LENGTH = 36;
/** The significant digits of a tick's label. */
const DIGITS = 4;
const COMPACT = new Intl.NumberFormat("en", {
  notation: "compact",
  maximumSignificantDigits: DIGITS,
});

function formatTick(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) {
    return value.toExponential(DIGITS - 1).replace(/\.?0+e/, "e");
  }
  return size >= 1e6 ? COMPACT.format(value) : formatNumber(value, DIGITS);
}

/**
 * A round number to take from the labels of an axis whose values differ only in digits that a label
 * leaves out, such as 1,000,000,200 to 1,000,000,900. For any other axis it is 0.
 */
function offsetOf([low, high]: readonly number[]): number {
  const [size, step] = [Math.max(-low, high), (high - low) / (2 * TICKS)];
  // Below a million, a whole number is written in full.
  if (step === 0 || size / step < 10 ** (DIGITS - 1) || (size < 1e6 && step >= 0.5)) return 0;
  const unit = 10 ** Math.ceil(Math.log10(high - low));
  return Number((Math.floor(low / unit) * unit).toPrecision(15));
}

/** The scale on which both the ordinary `values` and the `marked` ones can be told apart. */
export function scaleOf(axis: Axis, values: readonly number[], marked: readonly number[]): Scale {
  const [all, ordinary] = [sorted([...values, ...marked]), sorted(values)];
  const domain = [all[0], all[all.length - 1]];
  const common = { domain, label: visible(axis.label, LABEL_LENGTH), labelArrow: false, inset: 8 };
  const linear = { forward: Number, inverse: Number };
  if (axis.role === "datetime") {
    return { ...linear, options: { ...common, type: "utc", ticks: TICKS - 1 } };
  }

  const bulk = (place: (value: number) => number): number =>
    (place(quantile(ordinary, 0.95)) - place(quantile(ordinary, 0.05))) /
    (place(domain[1]) - place(domain[0]));
  // Around zero, a symmetric logarithm is linear up to about this size.
  const constant = 10 **
    Math.floor(Math.log10(quantile(sorted(values.map(Math.abs).filter(Boolean)), 0.05)));
  const forward = (value: number): number =>
    Math.sign(value) * Math.log1p(Math.abs(value) / constant);
  if (!(bulk(Number) < CROWDED && bulk(forward) > 2 * bulk(Number))) {
    const whole = all.every(Number.isInteger);
    const offset = offsetOf(domain);
    const label = offset === 0
      ? common.label
      : `${common.label} ${offset > 0 ? "−" : "+"} ${formatNumber(Math.abs(offset))}`;
    const tickFormat = (tick: number): string =>
      whole && !Number.isInteger(tick) ? "" : formatTick(tick - offset);
    return { ...linear, options: { ...common, label, type: "linear", ticks: TICKS, tickFormat } };
  }
  return {
    forward,
    inverse: (place) => Math.sign(place) * Math.expm1(Math.abs(place)) * constant,
    options: {
      ...common,
      label: `${common.label} (log scale)`,
      ticks: logarithmicTicks(domain, constant, forward),
      ...{ type: "symlog", constant, tickFormat: formatTick },
    },
  };
}

/** Zero, the powers of ten and the ends of `domain`, less those that would crowd an earlier one. */
function logarithmicTicks(
  [low, high]: readonly number[],
  least: number,
  place: (value: number) => number,
): number[] {
  const candidates = [0];
  for (let power = least; power <= Math.max(-low, high); power *= 10) {
    candidates.push(power, -power);
  }
  const room = (place(high) - place(low)) / (TICKS + 1);
  const ticks: number[] = [];
  for (const tick of [...candidates, low, high]) {
    const free = ticks.every((other) => Math.abs(place(other) - place(tick)) >= room);
    if (tick >= low && tick <= high && free) ticks.push(tick);
  }
  return ticks;
}
