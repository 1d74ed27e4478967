import { mean, quantile } from "../../stats/summary.ts";

/** The ways to turn a row's predicted noise into its score: g in the paper's eq. 10. */
export const AGGREGATES = {
  mean,
  max: (sizes) => sizes.reduce((a, b) => Math.max(a, b)),
  min: (sizes) => sizes.reduce((a, b) => Math.min(a, b)),
  median: (sizes) => quantile(sizes.toSorted(), 0.5),
} as const satisfies Record<string, (sizes: Float32Array) => number>;

/** The name of an aggregation. */
export type Aggregate = keyof typeof AGGREGATES;
