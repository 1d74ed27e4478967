import { clamp, countBelow, quantile } from "../../stats/summary.ts";
import { widthOf } from "../../text/terminal.ts";
import { type Line, type Span, span } from "./line.ts";

/** Lays values out from 0 to 1: evenly, or logarithmically if a few far ones would crowd the rest. */
export interface Axis {
  readonly low: number;
  readonly high: number;
  place(value: number): number;
  valueAt(place: number): number;
}

/** An axis is squeezed if nine values in ten would lie within this share of it. */
const CROWDED = 0.25;

/** An axis that holds all the ascending values, and `also`. */
export function axisOf(ascending: Float64Array, also = ascending[0]): Axis {
  const [low, high] = [Math.min(ascending[0], also), Math.max(ascending.at(-1)!, also)];
  const [first, median, last] = [0.05, 0.5, 0.95].map((share) => quantile(ascending, share));
  const squeezed = last > first && last - first < CROWDED * (high - low);
  // Amounts that span orders of magnitude are spread from 0, and all else from the median.
  const [centre, unit] = low >= 0 && first > 0 && last > 10 * first
    ? [0, first]
    : [median, (last - first) / 3];
  const warp = (value: number): number => squeezed ? Math.asinh((value - centre) / unit) : value;
  const [start, length] = [warp(low), warp(high) - warp(low)];
  return {
    low,
    high,
    place: (value) => length > 0 ? clamp((warp(value) - start) / length, 0, 1) : 0.5,
    valueAt: (place) =>
      squeezed ? centre + unit * Math.sinh(start + place * length) : start + place * length,
  };
}

/** Which of `count` even slots a place on an axis falls in. */
export function slotOf(place: number, count: number): number {
  return clamp(Math.floor(place * count), 0, count - 1);
}

/** How many of the ascending values fall in each of `count` even slots along `axis`. */
export function histogram(ascending: Float64Array, axis: Axis, count: number): number[] {
  const counts = new Array<number>(count).fill(0);
  if (axis.low === axis.high) return counts.with(slotOf(0.5, count), ascending.length);
  const below = (slot: number): number =>
    slot === 0
      ? 0
      : slot === count
      ? ascending.length
      : countBelow(ascending, axis.valueAt(slot / count));
  return counts.map((_, slot) => below(slot + 1) - below(slot));
}

/** Text that starts at a column, or as near to it as the line's ends allow. */
export interface Label {
  readonly at: number;
  readonly text: Span;
}

/** `mark` at a column, with `text` on whichever side of it has room. */
export function pointer(at: number, mark: string, text: Span, width: number): Label {
  const size = widthOf(text.text) + 1;
  return at + size < width
    ? { at, text: { ...text, text: `${mark} ${text.text}` } }
    : size <= at
    ? { at: at - size, text: { ...text, text: `${text.text} ${mark}` } }
    : { at, text: { ...text, text: mark } };
}

/** A line of labels. One that would touch an earlier one is left out. */
export function labelLine(labels: readonly Label[], width: number): Line {
  const placed: { start: number; end: number; text: Span }[] = [];
  for (const { at, text } of labels) {
    const size = widthOf(text.text);
    const start = clamp(at, 0, width - size);
    const free = placed.every((other) => start > other.end || start + size < other.start);
    if (free && start >= 0) placed.push({ start, end: start + size, text });
  }
  return placed.sort((a, b) => a.start - b.start).flatMap((
    { start, text },
    i,
  ) => [span(" ".repeat(start - (placed[i - 1]?.end ?? 0))), text]);
}

/** An axis's ends, and then round values that cut it into about `steps` parts. */
export function roundValues(axis: Axis, steps: number): number[] {
  const between = Array.from({ length: Math.max(0, steps - 1) }, (_, i) => {
    const [before, value, after] = [0, 1, 2].map((next) => axis.valueAt((i + next) / steps));
    const step = 0.75 * Math.min(value - before, after - value) || 1;
    const power = 10 ** Math.floor(Math.log10(step));
    const unit = power * ([1, 2, 5].find((round) => round * power >= step) ?? 10);
    return clamp(Math.round(value / unit) * unit, axis.low, axis.high);
  });
  return [axis.low, axis.high, ...between];
}

/** Labels for an axis that is `width` columns long. */
export function ticks(axis: Axis, width: number, format: (value: number) => string): Label[] {
  return roundValues(axis, Math.floor(width / 14)).map((value) => {
    const text = span(format(value), "dim");
    return { at: slotOf(axis.place(value), width) - Math.floor(text.text.length / 2), text };
  });
}
