import { descendingOrder, mean, sum } from "./summary.ts";

/** How well scores rank the known anomalies. Both are 1 for a perfect ranking. */
export interface RankingQuality {
  /** Area under the ROC curve: the chance that an anomaly outranks a normal row. */
  readonly auroc: number;
  /** Average precision: the mean, over anomalies, of the precision at each one's rank. */
  readonly ap: number;
}

/** Measures `scores` against `truth` (1 for an anomaly, else 0). Tied scores are one threshold. */
export function rankingQuality(
  scores: ArrayLike<number>,
  truth: ArrayLike<number>,
): RankingQuality {
  const order = descendingOrder(scores);
  let [hits, misses, area, precision] = [0, 0, 0, 0];
  for (let start = 0, end = 0; start < order.length; start = end) {
    let found = 0;
    do found += truth[order[end++]]; while (
      end < order.length && scores[order[end]] === scores[order[start]]
    );
    const missed = end - start - found;
    area += missed * (hits + found / 2);
    hits += found;
    misses += missed;
    precision += found * hits / (hits + misses);
  }
  return { auroc: area / (hits * misses), ap: precision / hits };
}

/**
 * F1 when as many rows are flagged as `truth` has anomalies (Shenkar and Wolf 2022). Rows that tie
 * at the threshold count by their share of anomalies, which is the mean over all their orders.
 */
export function f1AtTrueCount(scores: ArrayLike<number>, truth: ArrayLike<number>): number {
  const count = sum(truth);
  const threshold = scores[descendingOrder(scores)[count - 1]];
  const labels = Array.from(truth);
  const above = labels.filter((_, row) => scores[row] > threshold);
  const tied = labels.filter((_, row) => scores[row] === threshold);
  return (sum(above) + (count - above.length) * mean(tied)) / count;
}
