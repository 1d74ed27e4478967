/**
 * The metrics of one column's cells: its gaps, its invalid cells and the shape of its numbers.
 *
 * @module
 */
import { formatNumber } from "../../text/numbers.ts";
import {
  columnOf,
  type ColumnSummary,
  type NumberSummary,
  type Summary,
} from "../history/summary.ts";
import { valueCount } from "../summarise.ts";
import { type Metric, shareMetric } from "./metric.ts";

/** The changes that fail a batch: of a share, and of a size as a factor or in units of its spread. */
const LARGE = { gaps: 0.05, invalid: 0.01, share: 0.1, factor: 1.25, spreads: 0.5, spread: 1.5 };

/** The metrics of a column's gaps and invalid cells. */
export function cellMetrics(now: Summary, { name, kind }: ColumnSummary): Metric[] {
  const shareOf = (cells: "missing" | "invalid", large: number, what: string): Metric =>
    shareMetric(now, {
      key: `${cells} ${name}`,
      kind: cells,
      column: name,
      rising: true,
      count(batch) {
        const column = columnOf(batch, name);
        return column && { hits: column[cells], of: batch.rows };
      },
      isLarge: (share, expected) => share - expected >= large || share === 1,
      describe: (share) => `${name} is ${what} in ${share} of the rows`,
    });
  const gaps = shareOf("missing", LARGE.gaps, "empty");
  if (kind !== "number" && kind !== "datetime") return [gaps];
  return [gaps, shareOf("invalid", LARGE.invalid, kind === "number" ? "no number" : "no date")];
}

/** The metrics of a column's numbers. */
export function numberMetrics(now: Summary, { name, numbers }: ColumnSummary): Metric[] {
  if (numbers === undefined) return [];
  const names = (
    key: string,
  ) => ({ key: `${key} ${name}`, kind: "distribution", column: name } as const);
  const shareOf = (key: string, hits: (numbers: NumberSummary) => number, what: string): Metric =>
    shareMetric(now, {
      ...names(key),
      count(batch) {
        const column = columnOf(batch, name);
        return column?.numbers && { hits: hits(column.numbers), of: valueCount(batch, column) };
      },
      isLarge: (share, expected) => Math.abs(share - expected) >= LARGE.share,
      describe: (share) => `${name} ${what} in ${share} of its cells`,
    });
  const size: Metric = {
    ...names("size"),
    measure: (batch) => columnOf(batch, name)?.numbers?.size,
    isLarge: ({ value, expected }) =>
      Math.abs(value - expected) >=
        Math.min(Math.log(LARGE.factor), LARGE.spreads * numbers.spread!.value),
    describe: ({ value, expected, high }) =>
      `${name} is ${formatFactor(value - expected, high - expected)} usual; its median is ${
        formatNumber(numbers.median, 4)
      }`,
  };
  const spread: Metric = {
    ...names("spread"),
    measure: (batch) => columnOf(batch, name)?.numbers?.spread,
    isLarge: ({ value, expected }) =>
      Math.max(value, expected) >= LARGE.spread * Math.min(value, expected),
    describe: ({ value, expected }) =>
      `${name} varies ${value > expected ? "more" : "less"} than usual: its values are typically ` +
      `${formatSpread(value)} from their middle, and not ${formatSpread(expected)}`,
  };
  return [
    size,
    spread,
    shareOf("negative", ({ negative }) => negative, "is negative"),
    shareOf(
      "mode",
      ({ mode }) => mode.count,
      `has its commonest value, ${formatNumber(numbers.mode.value)},`,
    ),
  ];
}

/** "1,000 times as large as" or "12% smaller than", with no more digits than the `margin` allows. */
function formatFactor(log: number, margin: number): string {
  const factor = Math.exp(Math.abs(log));
  if (factor < 1.95) {
    return `${formatNumber(100 * Math.abs(Math.expm1(log)), 2)}% ${
      log > 0 ? "larger" : "smaller"
    } than`;
  }
  const rounded = [1, 2].map((digits) => Number(factor.toPrecision(digits)));
  const shown = Math.abs(Math.log(rounded[0] / factor)) <= 2 * margin ? rounded[0] : rounded[1];
  return `${formatNumber(shown)} times as ${log > 0 ? "large" : "small"} as`;
}

function formatSpread(log: number): string {
  const factor = Math.exp(Math.max(0, log));
  return factor < 2
    ? `${formatNumber(100 * (factor - 1), 2)}%`
    : `a factor of ${formatNumber(factor, 2)}`;
}
