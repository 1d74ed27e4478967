import { resolution } from "../../stats/resolution.ts";
import { countBelow, quantile } from "../../stats/summary.ts";

/** A monotone transform that makes a measurement's effects additive and stabilises its variance. */
export interface Transform {
  readonly kind: "linear" | "root" | "log";
  /** Values nearer to 0 than about this are left on a straight scale. */
  readonly unit: number;
  /** The step in which the measurement is written. */
  readonly step: number;
}

/** Below this ratio of the large values to the small, every transform is nearly straight. */
const LEAST_RATIO = 1.3;

/** The transforms that may suit some ascending values, the likeliest first. */
export function transformsFor(ascending: Float64Array): Transform[] {
  const step = resolution(ascending);
  const [low, high] = [quantile(ascending, 0.02), quantile(ascending, 0.98)];
  if (low < 0 || high <= LEAST_RATIO * low) return [{ kind: "linear", unit: 1, step }];
  const positive = ascending.subarray(countBelow(ascending, Number.MIN_VALUE));
  const unit = Math.max(step, quantile(positive, 0.02) / 8);
  return (["log", "root", "linear"] as const).map((kind) => ({ kind, unit, step }));
}

/** A value on the transformed scale. */
export function forward({ kind, unit }: Transform, value: number): number {
  if (kind === "linear") return value;
  if (kind === "log") return Math.asinh(value / unit);
  return Math.sign(value) * (Math.sqrt(Math.abs(value) / unit + 1) - 1);
}

/** Undoes {@link forward}. */
export function backward({ kind, unit }: Transform, level: number): number {
  if (kind === "linear") return level;
  if (kind === "log") return Math.sinh(level) * unit;
  return Math.sign(level) * ((Math.abs(level) + 1) ** 2 - 1) * unit;
}

/** The slope of {@link forward} where it gives `level`. */
export function slopeAt({ kind, unit }: Transform, level: number): number {
  if (kind === "linear") return 1;
  return 1 / (unit * (kind === "log" ? Math.cosh(level) : 2 * (Math.abs(level) + 1)));
}
