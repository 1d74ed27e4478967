import type { DensityFinding } from "./density.ts";
import type { Pairing } from "./pairs.ts";
import type { ColumnDrift, DriftReport, Finding } from "./report.ts";

/** The result of every test. */
export interface TestResults {
  readonly columns: readonly { name: string; own?: Finding; relation?: Finding }[];
  readonly broken: Pairing["broken"];
  readonly density?: DensityFinding;
}

/** What stands for a column with nothing to test, such as an ID that is never missing. */
const UNCHANGED: Finding = {
  change: "missing",
  logP: Infinity,
  size: 0,
  summary: "nothing differs",
  histogram: [],
};

const FAMILIES = 3;

/** Whether {@link correctAndRank} finds one of a family's `count` tests significant, whatever else it finds. */
export function isCertainlySignificant(logP: number, count: number, alpha: number): boolean {
  return logP <= Math.log(alpha / (FAMILIES * count));
}

/**
 * Corrects the tests for their number, and ranks the columns. The three families of tests (columns,
 * correlations, density) share `alpha` equally, as do the tests within each, so it bounds the chance
 * that anything at all is named in error.
 */
export function correctAndRank(
  { columns, broken, density }: TestResults,
  alpha: number,
): Pick<DriftReport, "drifted" | "p" | "alpha" | "density" | "columns"> {
  const tested = columns.filter(({ own }) => own).length;
  const families = [tested > 0, columns.some(({ relation }) => relation), density].filter(Boolean);
  // Šidák's 1 − (1 − p)ⁿ, in the form for many tests: unlike n · p, it does not pile up at 1.
  const corrected = (logP: number): number => -Math.expm1(-Math.exp(logP) * (families.length || 1));

  const ranked = columns.map(({ name, own, relation }) => {
    const alone = own ? { ...own, logP: own.logP + Math.log(tested) } : UNCHANGED;
    // A correlation is reported only if it is significant; otherwise the values say more.
    const related = relation && relation.logP < alone.logP && corrected(relation.logP) <= alpha;
    const logP = Math.min(alone.logP, relation?.logP ?? Infinity);
    return { ...related ? relation : alone, name, logP };
  }).sort((a, b) => a.logP - b.logP);

  const drifts = [
    ...broken.map(({ name, summary }): ColumnDrift => (
      { name, p: 0, drifted: true, change: "schema", size: 1, summary, histogram: [] }
    )),
    ...ranked.map(({ name, logP, change, size, summary, histogram }): ColumnDrift => {
      const p = corrected(logP);
      return { name, p, drifted: p <= alpha, change, size, summary, histogram };
    }),
  ];
  const rows = density &&
    { p: corrected(density.logP), before: density.before, after: density.after };
  const p = Math.min(drifts[0].p, rows?.p ?? 1);
  return { drifted: p <= alpha, p, alpha, ...rows && { density: rows }, columns: drifts };
}
