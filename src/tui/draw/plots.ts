/**
 * Pictures of a column, and of one cell's place in it.
 *
 * @module
 */
import type { CellExplanation } from "../../pipeline/explain.ts";
import { mixHash } from "../../stats/random.ts";
import { formatPercent } from "../../text/numbers.ts";
import type { LevelSketch, NumberSketch, Sketch } from "../source.ts";
import { axisOf, histogram, type Label, labelLine, pointer, slotOf, ticks } from "./axis.ts";
import { bar, bars, dots, type Point } from "./charts.ts";
import { fit, type Line, span, widest } from "./line.ts";

/** The cell that a picture points out. */
export type Mark = Pick<CellExplanation, "observed" | "expected">;

/** The labels that get a place of their own on an axis. The rest share the next. */
const PLACED_LEVELS = 24;
/** The rows that a scatter plot draws. */
const PLOTTED_ROWS = 4000;

/** A column in one line: a small histogram and its range, or its commonest labels. */
export function summary(sketch: Sketch, width: number): Line {
  if (sketch.kind === "levels") {
    const top = sketch.levels.slice(0, Math.ceil(width / 5));
    return top.flatMap(({ name, share }, i) => [
      span(fit(name, Math.min(widest([name], 24), 24))),
      span(
        `${share >= 0.01 ? ` ${formatPercent(share)}` : ""}${i + 1 < top.length ? ", " : ""}`,
        "dim",
      ),
    ]);
  }
  const { ascending, spell } = sketch;
  const axis = axisOf(ascending);
  const counts = histogram(ascending, axis, width >= 60 ? 24 : 12);
  const [spark] = bars(counts.map(Math.sqrt), 1, () => "accent");
  return [...spark, span(` ${spell(axis.low)} to ${spell(axis.high)}`)];
}

function numberPlot(sketch: NumberSketch, width: number, height: number, mark?: Mark): Line[] {
  const { ascending, spell } = sketch;
  const value = typeof mark?.observed === "number" ? mark.observed : undefined;
  const axis = axisOf(ascending, value);
  const slot = (of: number | undefined): number =>
    of === undefined ? NaN : slotOf(axis.place(of), width);
  const [at, low, high] = [value, mark?.expected.low, mark?.expected.high].map(slot);
  const counts = histogram(ascending, axis, width).map((count, i) => i === at ? count || 1 : count);
  const toneOf = (i: number) =>
    i === at ? "suspect" : !mark || (i >= low && i <= high) ? "accent" : "dim";
  const scale = labelLine(ticks(axis, width, spell), width);
  if (mark === undefined) return [...bars(counts.map(Math.sqrt), height - 1, toneOf), scale];

  const own = value === undefined
    ? { at: 0, text: span(`this row: ${mark.observed ?? "missing"}`, "suspect") }
    : pointer(at, "▲", span(spell(value), "suspect"), width);
  const usual: Label[] = low <= high
    ? [{ at: Math.round((low + high) / 2) - 4, text: span("expected", "accent") }]
    : [];
  return [
    ...bars(counts.map(Math.sqrt), height - 2, toneOf),
    labelLine([own, ...usual], width),
    scale,
  ];
}

function levelPlot({ levels }: LevelSketch, width: number, height: number, mark?: Mark): Line[] {
  const own = mark && String(mark.observed ?? "(missing)");
  let shown = levels.slice(0, height);
  if (own !== undefined && !shown.some(({ name }) => name === own)) {
    const rest = 1 - levels.reduce((total, { share }) => total + share, 0);
    const share = mark?.observed === null ? rest : levels.find(({ name }) => name === own)?.share;
    shown = [...shown.slice(0, height - 1), { name: own, share: share ?? Number.MIN_VALUE }];
  }
  const nameWidth = widest(shown.map(({ name }) => name), Math.floor(width * 0.45));
  const most = Math.max(...shown.map(({ share }) => share));
  return shown.map(({ name, share }) => [
    span(fit(name, nameWidth), name === own && "suspect"),
    span(` ${fit(formatPercent(share), 6, "right")} `, name === own ? "suspect" : "dim"),
    span(bar(share / most, Math.min(60, width - nameWidth - 8)), name === own ? "odd" : "accent"),
  ]);
}

/** How a column's values are spread, and where a cell sits among them. */
export function distribution(sketch: Sketch, width: number, height: number, mark?: Mark): Line[] {
  return sketch.kind === "numbers"
    ? numberPlot(sketch, width, height, mark)
    : levelPlot(sketch, width, height, mark);
}

/** One side of a scatter plot. */
interface Side {
  /** Where the marked cell is, or NaN. */
  readonly own: number;
  readonly labels: readonly (readonly [place: number, text: string])[];
  placeOf(row: number): number;
}

function sideOf(sketch: Sketch, { observed }: Mark, seed: number): Side {
  if (sketch.kind === "numbers") {
    const value = typeof observed === "number" ? observed : undefined;
    const axis = axisOf(sketch.ascending, value);
    const median = sketch.ascending[sketch.ascending.length >> 1];
    return {
      own: value === undefined ? NaN : axis.place(value),
      labels: [axis.low, axis.high, median].map((of) => [axis.place(of), sketch.spell(of)]),
      placeOf: (row) => axis.place(sketch.values[row]),
    };
  }
  const { levels, values } = sketch;
  const found = levels.findIndex(({ name }) => name === observed);
  const own = Math.min(found < 0 ? levels.length : found, PLACED_LEVELS);
  const count = Math.max(Math.min(levels.length, PLACED_LEVELS + 1), own + 1);
  const middle = (level: number): number => (Math.min(level, PLACED_LEVELS) + 0.5) / count;
  const named = levels.slice(0, PLACED_LEVELS).map(({ name }, i) => [middle(i), name] as const);
  return {
    own: observed === null ? NaN : middle(own),
    labels: observed === null ? named : [[middle(own), String(observed)], ...named],
    // Rows with one label are shaken apart, or they would all be one dot.
    placeOf: (row) => middle(values[row]) + ((mixHash(seed, row) & 255) / 255 - 0.5) * 0.4 / count,
  };
}

/** Two columns against each other, the first upwards, with the row marked. */
export function scatter(
  [y, x]: readonly (readonly [Sketch, Mark])[],
  width: number,
  height: number,
): Line[] {
  const [up, across] = [sideOf(...y, 1), sideOf(...x, 2)];
  const margin = widest(up.labels.map(([, text]) => text), Math.floor(width / 4));
  const [columns, lines] = [width - margin - 1, height - 1];
  const rows = Math.min(y[0].values.length, PLOTTED_ROWS);
  const stride = y[0].values.length / rows;
  const points = Array.from({ length: rows }, (_, i): Point => {
    const row = Math.floor(i * stride);
    return [across.placeOf(row), up.placeOf(row)];
  }).filter(([right, high]) => !Number.isNaN(right + high));
  const [ownColumn, ownLine] = [slotOf(across.own, columns), slotOf(1 - up.own, lines)];
  const plot = dots(points, columns, lines).map((text, line): Line => {
    const label = up.labels.find(([place]) => slotOf(1 - place, lines) === line)?.[1];
    const edge = span(
      `${fit(label ?? "", margin, "right")}${label === undefined ? "│" : "┤"}`,
      "dim",
    );
    if (line !== ownLine || Number.isNaN(ownColumn)) return [edge, span(text, "accent")];
    const [before, after] = [text.slice(0, ownColumn), text.slice(ownColumn + 1)];
    return [edge, span(before, "accent"), span("●", "suspect"), span(after, "accent")];
  });
  const labels = across.labels.map(([place, name]) => {
    const size = widest([name], 16);
    return { at: slotOf(place, columns) - (size >> 1), text: span(fit(name, size), "dim") };
  });
  return [...plot, [span(" ".repeat(margin + 1)), ...labelLine(labels, columns)]];
}
