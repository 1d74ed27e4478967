import { isUnit } from "../non_data/words.ts";
import { compareFirstRow } from "./first_row.ts";
import type { Row } from "./row.ts";

/**
 * Whether the first two rows are one header: names of groups, each spanning some columns, above the
 * names of the columns. Merged cells leave gaps in the upper line, or pandas repeats their text.
 */
export function hasTwoLineHeader([upper, ...rest]: readonly Row[]): boolean {
  const [lower] = rest;
  if (rest.length < 2 || lower.line !== upper.line + 1) return false;
  const spansColumns = lower.cells.some((name, i) =>
    name && lower.cells[i - 1] && (!upper.cells[i] || upper.cells[i] === upper.cells[i - 1])
  );
  // A lone text at the left is a title, and a line with fewer cells is no part of the table.
  const namesGroups = upper.cells.slice(1).some(Boolean) &&
    upper.cells.length >= lower.cells.findLastIndex(Boolean) + 1;
  const { alike, unlike } = compareFirstRow(rest.map(({ cells }) => cells));
  return spansColumns && namesGroups && alike.length === 0 && unlike.length > 0 &&
    !unlike.every(isUnit);
}

/** The names in a header of two lines. One that repeats gets the name of its group in front. */
export function joinHeaderLines(upper: readonly string[], lower: readonly string[]): string[] {
  let group = "";
  return lower.map((name, i) => {
    group = upper[i] || group;
    if (name === "") return upper[i] ?? "";
    return lower.indexOf(name) === lower.lastIndexOf(name) ? name : `${group} ${name}`.trim();
  });
}
