import type { DriftReport } from "../drift/report.ts";
import { formatNumber } from "../text/numbers.ts";

/** Smaller p-values rest on the far tail of an approximation, so their digits mean nothing. */
const LEAST_P = 1e-9;

/** A p-value as a statement: `p = 0.012`. */
export function formatP(p: number): string {
  return p < LEAST_P
    ? `p < ${LEAST_P}`
    : `p = ${p < 1e-4 ? p.toExponential(0) : formatNumber(p, 2)}`;
}

/** The sentence on whole rows, if they have changed. */
export function densitySentence({ density, alpha }: DriftReport): string[] {
  if (density === undefined || density.p > alpha) return [];
  const way = density.after < density.before ? "less" : "more";
  return [`Whole rows are ${way} likely than the reference's own (${formatP(density.p)}).`];
}
