/**
 * Pictures of a column, and of one cell's place in it.
 *
 * @module
 */
import type { CellExplanation } from "../../explain/explain_row.ts";
import { formatPercent } from "../../text/numbers.ts";
import type { ColumnSample, Level, NumberSample } from "../table/column_sample.ts";
import { axisOf, histogram, type Label, labelLine, pointer, slotOf, ticks } from "./axis.ts";
import { bar, bars } from "./charts.ts";
import { fit, type Line, lineWidth, span, widest } from "./line.ts";

/** The cell that a picture points out. */
export type Mark = Pick<CellExplanation, "observed"> & Partial<Pick<CellExplanation, "expected">>;

/** A column in one line: a small histogram and its range, or its commonest labels. */
export function summary(sample: ColumnSample, width: number): Line {
  if (sample.kind === "levels" || sample.levels !== undefined) {
    let line: Line = [];
    for (const { name, share } of sample.levels!) {
      const longer = [
        ...line.length > 0 ? [...line, span(", ", "dim")] : [],
        span(fit(name, widest([name], Math.min(32, width - 6)))),
        span(share >= 0.01 ? ` ${formatPercent(share)}` : "", "dim"),
      ];
      if (line.length > 0 && lineWidth(longer) > width - 2) return [...line, span(" …", "dim")];
      line = longer;
    }
    return line;
  }
  const { ascending, format } = sample;
  const axis = axisOf(ascending);
  const counts = histogram(ascending, axis, width >= 60 ? 24 : 12);
  const [spark] = bars(counts.map(Math.sqrt), 1, () => "accent");
  return [...spark, span(` ${format(axis.low)} to ${format(axis.high)}`)];
}

function numberPlot(sample: NumberSample, width: number, height: number, mark?: Mark): Line[] {
  const { ascending, format } = sample;
  const value = typeof mark?.observed === "number" ? mark.observed : undefined;
  const axis = axisOf(ascending, value);
  const slot = (of: number | undefined): number =>
    of === undefined ? NaN : slotOf(axis.place(of), width);
  const [at, low, high] = [value, mark?.expected?.low, mark?.expected?.high].map(slot);
  const counts = histogram(ascending, axis, width).map((count, i) => i === at ? count || 1 : count);
  const toneOf = (i: number) => i === at ? "suspect" : i < low || i > high ? "dim" : "accent";
  const scale = labelLine(ticks(axis, width, format), width);
  if (mark === undefined) return [...bars(counts.map(Math.sqrt), height - 1, toneOf), scale];

  const own = value === undefined
    ? { at: 0, text: span(`this row: ${mark.observed ?? "missing"}`, "suspect") }
    : pointer(at, "▲", span(format(value), "suspect"), width);
  const usual: Label[] = low <= high
    ? [{ at: Math.round((low + high) / 2) - 4, text: span("expected", "accent") }]
    : [];
  return [
    ...bars(counts.map(Math.sqrt), height - 2, toneOf),
    labelLine([own, ...usual], width),
    scale,
  ];
}

function levelPlot(levels: readonly Level[], width: number, height: number, mark?: Mark): Line[] {
  const rest = 1 - levels.reduce((total, { share }) => total + share, 0);
  const own = mark && (levels.find(({ value }) => value === mark.observed) ??
    // A label may be too rare to be in the sample.
    {
      name: `${mark.observed ?? "(missing)"}`,
      share: mark.observed === null ? rest : Number.MIN_VALUE,
    });
  const top: Pick<Level, "name" | "share">[] = levels.slice(0, height);
  const shown = own === undefined || top.includes(own) ? top : [...top.slice(0, height - 1), own];
  const nameWidth = widest(shown.map(({ name }) => name), Math.floor(width * 0.45));
  const most = Math.max(0.1, ...shown.map(({ share }) => share));
  return shown.map(({ name, share }) => [
    span(fit(name, nameWidth), name === own?.name && "suspect"),
    span(` ${fit(formatPercent(share), 6, "right")} `, name === own?.name ? "suspect" : "dim"),
    span(
      bar(share / most, Math.min(60, width - nameWidth - 8)),
      name === own?.name ? "odd" : "accent",
    ),
  ]);
}

/** How a column's values are spread, and where a cell sits among them. */
export function distribution(
  sample: ColumnSample,
  width: number,
  height: number,
  mark?: Mark,
): Line[] {
  return sample.kind === "numbers" && sample.levels === undefined
    ? numberPlot(sample, width, height, mark)
    : levelPlot(sample.levels!, width, height, mark);
}
