/** The learning rate at a point of training, from 0 (the first step) towards 1 (the end). */
export type Schedule = (progress: number) => number;

/** Half a cosine wave, from `start` at 0 to `end` at 1. */
function ease(start: number, end: number, progress: number): number {
  return end + (start - end) * (1 + Math.cos(Math.PI * progress)) / 2;
}

/** One rate throughout. */
export function constant(rate: number): Schedule {
  return () => rate;
}

/** Falls from `rate` to `rate * floor` along half a cosine wave. */
export function cosine(rate: number, floor = 0): Schedule {
  return (progress) => ease(rate, rate * floor, progress);
}

/** Falls from `rate` to `rate * floor` by the same factor at each step. */
export function exponential(rate: number, floor: number): Schedule {
  return (progress) => rate * floor ** progress;
}

/** Rises from `peak / 25` to `peak` over the share `rise` of training, then falls to nearly 0. */
export function oneCycle(peak: number, rise = 0.3): Schedule {
  return (progress) =>
    progress < rise
      ? ease(peak / 25, peak, progress / rise)
      : ease(peak, peak / 25e4, (progress - rise) / (1 - rise));
}

/** Multiplies `rate` by `factor` at each of the given points of progress. */
export function stepDecay(rate: number, factor: number, at: readonly number[]): Schedule {
  return (progress) => rate * factor ** at.filter((point) => progress >= point).length;
}
