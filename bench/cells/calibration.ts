import { mean } from "../../src/stats/summary.ts";
import { formatNumber } from "../../src/text/numbers.ts";

/** A reported cell's confidence, and whether it was really wrong. */
export type Reported = readonly [confidence: number, wrong: boolean];

const EDGES = [0.5, 0.6, 0.7, 0.8, 0.9, 0.99, 1];

/** Stated confidence against the share of cells that were really wrong, as a Markdown table. */
export function calibrationTable(reported: readonly Reported[]): string {
  const lines = EDGES.slice(1).map((high, at) => {
    const own = reported.filter(([confidence]) =>
      confidence >= EDGES[at] && (confidence < high || high === 1)
    );
    const [stated, wrong] = [0, 1].map((part) => mean(own.map((cell) => +cell[part])).toFixed(3));
    return `| ${EDGES[at]} to ${high} | ${formatNumber(own.length)} | ${stated} | ${wrong} |`;
  });
  return ["| Confidence | Cells | Mean stated | Really wrong |", "|---|--:|--:|--:|", ...lines]
    .join("\n");
}
