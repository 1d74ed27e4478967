import { missingTest } from "../../text/parse/words.ts";
import { compareFirstRow, isQuantity } from "../layout/first_row.ts";
import { isUnit } from "./words.ts";

/** The fewest cells that must be foreign to their columns, where labels are the evidence. */
const MIN_FOREIGN_CELLS = 4;

const isMissing = missingTest("quantities");

/** Whether the first of `rows` holds units or names, to judge by the rows below it. */
export function isSecondHeader(rows: readonly (readonly string[])[]): boolean {
  const { alike, unlike } = compareFirstRow(rows);
  const filled = rows[0].filter((cell) => !isMissing(cell));
  const alone = unlike.length === 1 && filled.length === 1 && rows[0].length > 3;
  const hasWordsOverNumbers = unlike.length >= 2 || alone || unlike.some(isUnit);
  return (alike.length === 0 && hasWordsOverNumbers) || namesAnswers(rows);
}

/**
 * Survey tools put the parts of each question in a second row. Above a tick box, that is the very
 * text of its answers. So the row may fit some columns of labels, if it is foreign to twice as many,
 * and has no number or date where the other rows do.
 */
function namesAnswers([first, ...body]: readonly (readonly string[])[]): boolean {
  let [fitting, foreign, quantities] = [0, 0, 0];
  for (const [column, cell] of first.entries()) {
    const below = body.map((cells) => cells[column]).filter((text) => !isMissing(text));
    const isNumeric = below.filter(isQuantity).length > below.length / 2;
    if (isNumeric && isQuantity(cell)) return false;
    if (isNumeric) quantities++;
    if (isMissing(cell)) continue;
    if (below.includes(cell)) fitting++;
    else if (isNumeric || new Set(below).size < below.length / 2) foreign++;
  }
  return quantities > 0 && foreign >= Math.max(MIN_FOREIGN_CELLS, 2 * fitting);
}
