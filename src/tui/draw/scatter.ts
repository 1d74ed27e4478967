import { mixHash } from "../../stats/random.ts";
import type { ColumnSample } from "../table/column_sample.ts";
import { axisOf, labelLine, roundValues, slotOf } from "./axis.ts";
import { dots, type Point } from "./charts.ts";
import { fit, type Line, span, widest } from "./line.ts";
import type { Mark } from "./plots.ts";

/** The labels that get a place of their own on an axis. The rest share the next. */
const PLACED_LEVELS = 24;
/** The rows that a scatter plot draws. */
const PLOTTED_ROWS = 4000;

/** One side of a scatter plot. */
interface Side {
  /** Where the marked cell is, or NaN. */
  readonly own: number;
  readonly labels: readonly (readonly [place: number, text: string])[];
  placeOf(row: number): number;
  /** Whether a row has the marked cell's value. */
  isLike(row: number): boolean;
}

function sideOf(sample: ColumnSample, { observed }: Mark, seed: number, steps: number): Side {
  if (sample.kind === "numbers") {
    const value = typeof observed === "number" ? observed : undefined;
    const axis = axisOf(sample.ascending, value);
    return {
      own: value === undefined ? NaN : axis.place(value),
      labels: roundValues(axis, steps).map((of) => [axis.place(of), sample.format(of)]),
      isLike: (row) => sample.values[row] === value,
      placeOf: (row) => axis.place(sample.values[row]),
    };
  }
  const { levels, values } = sample;
  const found = levels.findIndex(({ value }) => value === observed);
  const own = Math.min(found < 0 ? levels.length : found, PLACED_LEVELS);
  const count = Math.max(Math.min(levels.length, PLACED_LEVELS + 1), own + 1);
  const middle = (level: number): number => (Math.min(level, PLACED_LEVELS) + 0.5) / count;
  const named = levels.slice(0, PLACED_LEVELS).map(({ name }, i) => [middle(i), name] as const);
  return {
    own: observed === null ? NaN : middle(own),
    labels: observed === null
      ? named
      : [[middle(own), levels[found]?.name ?? `${observed}`], ...named],
    isLike: (row) => values[row] === found,
    // Rows with one label are shaken apart, or they would all be one dot.
    placeOf: (row) => middle(values[row]) + ((mixHash(seed, row) & 255) / 255 - 0.5) * 0.4 / count,
  };
}

/** Two columns against each other, the first upwards, with the row marked. */
export function scatter(
  [y, x]: readonly (readonly [ColumnSample, Mark])[],
  width: number,
  height: number,
): Line[] {
  const [up, across] = [sideOf(...y, 1, height >> 2), sideOf(...x, 2, width >> 4)];
  const margin = widest(up.labels.map(([, text]) => text), Math.floor(width / 4));
  const [columns, lines] = [width - margin - 1, height - 1];
  const rows = Math.min(y[0].values.length, PLOTTED_ROWS);
  const stride = y[0].values.length / rows;
  const points = Array.from({ length: rows }, (_, i) => Math.floor(i * stride))
    .filter((row) => !(up.isLike(row) && across.isLike(row)))
    .map((row): Point => [across.placeOf(row), up.placeOf(row)])
    .filter(([right, high]) => !Number.isNaN(right + high));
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
