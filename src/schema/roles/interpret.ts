import { sum } from "../../stats/summary.ts";
import type { ArrowColumn } from "../../io/arrow/columns.ts";
import { quantityOf } from "../../io/arrow/numbers.ts";
import { isNested } from "../../io/arrow/texts.ts";
import type { CellFormat } from "../cell_format.ts";
import type { Column, NumberColumn } from "../frame.ts";
import { readLabels } from "../labels.ts";
import type { Role } from "../../io/options.ts";
import { parseBoolean } from "../../text/parse/words.ts";
import { readQuantities } from "../quantities.ts";
import { type Context, guessFormat } from "./ambiguity.ts";
import { parsedCount, valueCounts } from "./counts.ts";
import { commonUnit, datesIn, hasLeadingZeros } from "./hints.ts";

/** One way of reading a column, and the cells that it gives. */
export interface Interpretation<Cells extends Column = Column> {
  readonly cells: Cells;
  readonly format: CellFormat;
  readonly note?: string;
}

/** A kind of quantity that a column may hold. */
interface Candidate {
  readonly role: NumberColumn["role"];
  readonly format?: CellFormat;
}

const NUMBERS: Candidate = { role: "number" };
const INSTANTS: Candidate = { role: "datetime" };
const TIMES_OF_DAY: Candidate = { role: "number", format: { clock: true } };

/** Reads a column as its `stated` role demands, or else in the way that suits its cells. */
export function interpret(column: ArrowColumn, context: Context, stated?: Role): Interpretation {
  if (stated === "datetime") {
    const numbers = asQuantities(column, context, NUMBERS).cells;
    const format = datesIn(numbers, true) ?? { epoch: parsedCount(numbers) > numbers.invalid.size };
    return asQuantities(column, context, { role: stated, format });
  }
  for (const candidate of candidatesFor(column, stated)) {
    // A glance at the first rows spares a column of words a full pass for each candidate.
    const glance = asQuantities(firstRows(column), context, candidate).cells;
    if (glance.invalid.size >= 100 && parsedCount(glance) === 0) continue;
    const reading = asQuantities(column, context, candidate);
    if (!quantityOf(column.field.type) && !isMostlyParsed(reading.cells)) continue;
    const format = candidate === NUMBERS && stated === undefined && datesIn(reading.cells);
    const dates = format && asQuantities(column, context, { role: "datetime", format });
    return dates && isMostlyParsed(dates.cells) ? dates : reading;
  }
  if (stated !== "number") return asLabels(column, context);
  return asQuantities(column, context, { role: stated, format: { boolean: true } });
}

function candidatesFor(column: ArrowColumn, stated?: Role): Candidate[] {
  if (stated === "category" || isNested(column.field)) return [];
  switch (quantityOf(column.field.type)) {
    case "number":
      return [NUMBERS];
    case "instant":
      return stated === "number" ? [] : [INSTANTS];
    case "time of day":
      return [TIMES_OF_DAY];
    case "boolean":
      return [];
    default: {
      const unit = commonUnit(column);
      const measures = unit ? [{ ...NUMBERS, format: { unit } }] : [];
      if (stated === "number") return [NUMBERS, TIMES_OF_DAY, ...measures];
      return hasLeadingZeros(column) ? [] : [NUMBERS, INSTANTS, TIMES_OF_DAY, ...measures];
    }
  }
}

function firstRows({ field, pieces }: ArrowColumn): ArrowColumn {
  return { field, pieces: pieces.slice(0, 1).map((p) => p.slice(0, Math.min(p.length, 300))) };
}

function asQuantities(
  { field, pieces }: ArrowColumn,
  context: Context,
  { role, format: given }: Candidate,
): Interpretation<NumberColumn> {
  const { note, ...spelling } = guessFormat(field, role, context);
  const format = { ...spelling, missing: context.missing, ...given };
  const cells = readQuantities({ field, pieces }, role, format);
  // A column of zeros and ones may come as true and false in the next file.
  const binary = role === "number" && cells.invalid.size === 0 &&
    cells.values.every((value) => value === 0 || value === 1 || Number.isNaN(value));
  const invalid = cells.invalid.size > 0 && parsedCount(cells) > cells.invalid.size;
  return {
    cells,
    format: { ...format, ...binary && { boolean: true }, ...invalid && { invalid } },
    note,
  };
}

/** Whether the cells that did not parse are invalid quantities, rather than labels. */
function isMostlyParsed(cells: NumberColumn): boolean {
  const { invalid } = cells;
  const parsed = parsedCount(cells);
  if (parsed <= invalid.size) return false;
  if (invalid.size <= Math.max(1, parsed / 50)) return true;
  // A few numbers beside a common word, as in 1, 2, 3, "4+", are labels themselves.
  const words = new Set(invalid.values()).size;
  const numbers = valueCounts(cells).length - words;
  return numbers > Math.min(10, parsed / 2) && (invalid.size <= parsed / 5 || words <= 5);
}

function asLabels(column: ArrowColumn, { missing }: Context): Interpretation {
  const plain = readLabels(column, { missing });
  const { levels } = plain;
  const counts = valueCounts(plain);
  const shareOf = (test: (level: string) => boolean): number =>
    sum(counts.filter((_, i) => test(levels[i]))) / sum(counts);
  const reread = (format: CellFormat): Interpretation => ({
    cells: readLabels(column, format),
    format,
  });

  const [yes, no] = [true, false].map((truth) => shareOf((level) => parseBoolean(level) === truth));
  // One letter alone, such as F beside a rare M, is no truth value.
  if (yes + no > (yes > 0 && no > 0 ? 0.8 : 1 - 1e-9)) return reread({ missing, boolean: true });
  const isCode = (level: string): boolean => /^(?:[A-Z]{2}|EMEA|APAC|LATAM)$/.test(level);
  if (levels.length > 1 && shareOf(isCode) > 0.9) return reread({ missing, codes: true });
  const digits = levels.find((level) => /^0\d+$/.test(level))?.length;
  const padded = shareOf((level) => level.length === digits && /^\d+$/.test(level)) > 0.95;
  return { cells: plain, format: padded ? { missing, digits } : { missing } };
}
