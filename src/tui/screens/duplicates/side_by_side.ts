import { isRejected } from "../../../review/review.ts";
import { clamp } from "../../../stats/summary.ts";
import type { Ranked } from "../../core/state.ts";
import { besideOther } from "../../draw/difference.ts";
import { fit, fitLine, fitName, type Line, span, widest } from "../../draw/line.ts";
import { reviewAt } from "../../results/results.ts";

/** The least room for one row's cells, with the space after them. */
const LEAST_WIDTH = 18;

/** The columns in which some rows are not all written alike. */
export function differingColumns(
  { source }: Ranked,
  [first, ...others]: readonly number[],
): number[] {
  return [...source.names.keys()].filter((column) =>
    others.some((row) => source.text(row, column) !== source.text(first, column))
  );
}

/** Some rows beside each other: as many as fit around the `chosen` one, with the columns that differ first. */
export function sideBySide(
  state: Ranked,
  rows: readonly number[],
  chosen: number,
  width: number,
): Line[] {
  const { source } = state;
  const name = widest(source.names, width >> 2) + 2;
  const count = clamp(Math.floor((width - name) / LEAST_WIDTH), 1, rows.length);
  const start = clamp(rows.indexOf(chosen) - (count >> 1), 0, rows.length - count);
  const [shown, each] = [rows.slice(start, start + count), Math.floor((width - name) / count)];
  const headings = shown.flatMap((row) => {
    const title = `${isRejected(reviewAt(state, row)) ? "✗ " : ""}row ${row + 1}`;
    return fitLine(
      [row === chosen ? span(`▸ ${title} `, "bold", "inverse") : span(title, "bold")],
      each,
    );
  });
  const differing = differingColumns(state, rows);
  const lineOf = (column: number): Line => {
    const [texts, differs] = [
      rows.map((row) => source.text(row, column)),
      differing.includes(column),
    ];
    const cells = shown.flatMap((row) => {
      const text = source.text(row, column);
      const other = texts.find((one) => one !== text) ?? "";
      return fitLine(
        differs ? besideOther(text, other, each - 2, "suspect") : [span(fit(text, each - 2))],
        each,
      );
    });
    return [
      span(`${fitName(source.names[column], name - 2)}  `, differs ? "bold" : "dim"),
      ...cells,
    ];
  };
  return [
    [span(" ".repeat(name)), ...headings],
    ...Array.from(new Set([...differing, ...source.names.keys()]), lineOf),
  ];
}
