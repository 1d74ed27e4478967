import { parseDate } from "../../text/parse/date.ts";
import { isNumber } from "../../text/parse/number.ts";
import { missingTest } from "../../text/parse/words.ts";

/** The rows below the first that it is compared with. */
export const COMPARED_ROWS = 50;

const isMissing = missingTest("quantities");

/** Whether trimmed `text` is a number or a date in any notation. */
export function isQuantity(text: string): boolean {
  return isNumber(text) || !Number.isNaN(parseDate(text, "dmy")) ||
    !Number.isNaN(parseDate(text, "mdy"));
}

/** The cells of the first row that fit the column below them, and those that are words over numbers. */
export function compareFirstRow(
  [first, ...body]: readonly (readonly string[])[],
): { alike: string[]; unlike: string[] } {
  const alike: string[] = [];
  const unlike: string[] = [];
  first.forEach((cell, column) => {
    if (isMissing(cell)) return;
    const below = body.slice(0, COMPARED_ROWS).map((cells) => cells[column] ?? "")
      .filter((text) => !isMissing(text));
    if (below.filter(isQuantity).length > below.length / 2) {
      (isQuantity(cell) ? alike : unlike).push(cell);
    } else if (below.filter((text) => text === cell).length > 1) alike.push(cell);
  });
  return { alike, unlike };
}
