import { mean, quantile } from "../../stats/summary.ts";

function rootMeanSquare(sizes: Float32Array): number {
  let squares = 0;
  for (let i = 0; i < sizes.length; i++) squares += sizes[i] * sizes[i];
  return Math.sqrt(squares / sizes.length);
}

/** The ways to turn a row's predicted noise into its score: g in the paper's eq. 10. */
export const AGGREGATES = {
  rms: rootMeanSquare,
  mean,
  max: (sizes) => sizes.reduce((a, b) => Math.max(a, b)),
  min: (sizes) => sizes.reduce((a, b) => Math.min(a, b)),
  median: (sizes) => quantile(sizes.toSorted(), 0.5),
} as const satisfies Record<string, (sizes: Float32Array) => number>;

/** The name of an aggregation. */
export type Aggregate = keyof typeof AGGREGATES;
