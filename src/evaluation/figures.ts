import { f1AtTrueCount, rankingQuality } from "../stats/metrics.ts";
import { deviation, mean, range } from "../stats/summary.ts";
import { type Truth, UNKNOWN } from "./protocols.ts";

/** How well scores rank the known anomalies. Each figure is 1 at best. */
export interface Figures {
  /** The chance that an anomaly outranks a normal row. */
  readonly auroc: number;
  /** Average precision: the mean share of anomalies down to each anomaly's rank. */
  readonly ap: number;
  /** F1, when as many rows are flagged as there are anomalies. It then equals precision and recall. */
  readonly f1: number;
}

/** Measures the scores of the rows whose truth is known. */
export function figuresOf(scores: ArrayLike<number>, truth: Truth): Figures {
  const known = [...range(truth.length)].filter((row) => truth[row] !== UNKNOWN);
  const judged = [known.map((row) => scores[row]), known.map((row) => truth[row])] as const;
  return { ...rankingQuality(...judged), f1: f1AtTrueCount(...judged) };
}

function across(all: readonly Figures[], statistic: (values: number[]) => number): Figures {
  const of = (name: keyof Figures): number => statistic(all.map((figures) => figures[name]));
  return { auroc: of("auroc"), ap: of("ap"), f1: of("f1") };
}

/** The mean of each figure. */
export function meanFigures(all: readonly Figures[]): Figures {
  return across(all, mean);
}

/** The sample standard deviation of each figure, or null for a single run. */
export function spreadOf(all: readonly Figures[]): Figures | null {
  const { length } = all;
  if (length < 2) return null;
  return across(all, (values) => deviation(values) * Math.sqrt(length / (length - 1)));
}
