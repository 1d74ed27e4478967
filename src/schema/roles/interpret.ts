import { DataType } from "apache-arrow";
import { sum } from "../../stats/summary.ts";
import type { ArrowColumn } from "../../io/arrow/columns.ts";
import { quantityOf } from "../../io/arrow/numbers.ts";
import { isNested } from "../../io/arrow/texts.ts";
import type { CellFormat } from "../cell_format.ts";
import type { Column, NumberColumn } from "../frame.ts";
import { readLabels } from "../labels.ts";
import type { Role } from "../../io/options.ts";
import { parseBoolean } from "../../text/parse/words.ts";
import { isLimit } from "../limits.ts";
import { zoneOf } from "../local_time.ts";
import { quantityParser, readQuantities } from "../quantities.ts";
import { type Context, guessFormat } from "./ambiguity.ts";
import { hasFractions, isCodeSystem } from "./codes.ts";
import { parsedCount, valueCounts } from "./counts.ts";
import { commonUnit, datesIn, hasLeadingZeros } from "./hints.ts";
import { packedFormat } from "./packed_dates.ts";

/** One way of reading a column, and the cells that it gives. */
export interface Interpretation<Cells extends Column = Column> {
  readonly cells: Cells;
  readonly format: CellFormat;
  readonly note?: string;
}

/** A kind of quantity that a column may hold. */
interface QuantityKind {
  readonly role: NumberColumn["role"];
  readonly format?: CellFormat;
}

const NUMBERS: QuantityKind = { role: "number" };
const INSTANTS: QuantityKind = { role: "datetime" };
const TIMES_OF_DAY: QuantityKind = { role: "number", format: { clock: true } };
const DURATIONS: QuantityKind = { role: "number", format: { duration: true } };

/** Invalid cells up to this share of the parsed ones are slips, whatever they say. */
const SLIPS = 0.02;
/** Beside more invalid cells, a measurement has more different numbers than this. */
const FEW_NUMBERS = 10;
/** So many different words, or fewer, are ways to say "not measured", such as `ND` or `refused`. */
const FEW_WORDS = 5;
/** A code such as `V58.61`, `PC 17599` or `12A`, but no word before a measurement: `About 7.5`. */
const LETTERED_CODE = /^(\p{Lu}[\p{L}./]{0,9}(-?\d[\d.]*| \d+)|\d+\p{Lu})$/u;
/** The limits that a format lists, and the different plain numbers that must stand beside them. */
const LIMITS = { listed: 8, numbers: 4 };

/** Reads a column as its `stated` role demands, or else in the way that suits its cells. */
export function interpret(column: ArrowColumn, context: Context, stated?: Role): Interpretation {
  const isTime = stated === undefined && column.field.name === context.time;
  const packed = (stated === undefined || stated === "datetime") && !isNested(column.field) &&
    packedFormat(column, context.dateOrder, stated === "datetime" || isTime);
  if (packed) return asQuantities(column, context, { role: "datetime", format: packed });
  if (stated === "datetime" || isTime) {
    const reading = asQuantities(column, context, NUMBERS);
    const numbers = reading.cells;
    // Years and step counts are a time axis as they are.
    if (isTime && parsedCount(numbers) > numbers.invalid.size && !datesIn(numbers, true)) {
      return reading;
    }
    const format = datesIn(numbers, true) ?? { epoch: parsedCount(numbers) > numbers.invalid.size };
    return asQuantities(column, context, { role: "datetime", format });
  }
  for (const candidate of candidatesFor(column, stated)) {
    // A glance at the first rows spares a column of words a full pass for each candidate.
    const glance = asQuantities(firstRows(column), context, candidate).cells;
    const limits = candidate === NUMBERS && glance.invalid.values().every(isLimit);
    if (glance.invalid.size >= 100 && parsedCount(glance) === 0 && !limits) continue;
    const reading = withLimitsRead(column, context, candidate);
    if (!quantityOf(column.field.type) && !isMostlyParsed(reading.cells)) continue;
    if (candidate === NUMBERS && stated === undefined && isCodeSystem(reading.cells)) break;
    const format = candidate === NUMBERS && stated === undefined && datesIn(reading.cells);
    const dates = format && asQuantities(column, context, { role: "datetime", format });
    return dates && isMostlyParsed(dates.cells) ? dates : reading;
  }
  if (stated !== "number") return asLabels(column, context);
  return asQuantities(column, context, { role: stated, format: { boolean: true } });
}

function candidatesFor(column: ArrowColumn, stated?: Role): QuantityKind[] {
  if (stated === "category" || isNested(column.field)) return [];
  if (DataType.isDuration(column.field.type)) return [DURATIONS];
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

/** Whether a few times of day go on from the late evening into hour 24, rather than being slips. */
function runsPastMidnight(cells: NumberColumn): boolean {
  return cells.invalid.size < parsedCount(cells) && cells.values.some((hours) => hours >= 23) &&
    cells.invalid.values().some((text) => /^24:[0-5]\d/.test(text));
}

/** Reads a column as a candidate, and again if it holds limits such as `<1.2`, or times past 24:00. */
function withLimitsRead(
  column: ArrowColumn,
  context: Context,
  candidate: QuantityKind,
): Interpretation<NumberColumn> {
  const reading = asQuantities(column, context, candidate);
  const { cells, format } = reading;
  if (format.clock && runsPastMidnight(cells)) {
    return asQuantities(column, context, {
      role: "number",
      format: { clock: true, overnight: true },
    });
  }
  if (cells.role !== "number" || format.clock) return reading;
  const parse = quantityParser("number", { ...format, limits: [] });
  const limits = [...Map.groupBy(cells.invalid.values().filter(isLimit), (text) => text)]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([text]) => ({ text, value: parse(text) }))
    .filter(({ value }) => Number.isFinite(value)).slice(0, LIMITS.listed);
  if (limits.length === 0 || distinctNumbers(cells) < LIMITS.numbers) return reading;
  return asQuantities(column, context, { ...candidate, format: { ...candidate.format, limits } });
}

function asQuantities(
  { field, pieces }: ArrowColumn,
  context: Context,
  { role, format: given }: QuantityKind,
): Interpretation<NumberColumn> {
  const { note, ...notation } = guessFormat(field, role, context);
  const format = { ...notation, missing: context.missing, ...given };
  const cells = readQuantities({ field, pieces }, role, format);
  // A column of zeros and ones may come as true and false in the next file.
  const binary = role === "number" && cells.invalid.size === 0 &&
    cells.values.every((value) => value === 0 || value === 1 || Number.isNaN(value));
  const invalid = cells.invalid.size > 0 &&
    (parsedCount(cells) > cells.invalid.size || isMostlyParsed(cells));
  const zone = role === "datetime" ? zoneOf({ field, pieces }) : undefined;
  return {
    cells,
    format: { ...format, ...binary && { boolean: true }, ...invalid && { invalid }, zone },
    note,
  };
}

function distinctNumbers(cells: NumberColumn): number {
  return valueCounts(cells).length - new Set(cells.invalid.values()).size;
}

/** Whether the cells that did not parse are invalid quantities, rather than labels. */
function isMostlyParsed(cells: NumberColumn): boolean {
  const { invalid, values } = cells;
  const parsed = parsedCount(cells);
  if (parsed === 0) return false;
  const words = [...new Set(invalid.values())];
  const numbers = distinctNumbers(cells);
  const coded = words.filter((word) => LETTERED_CODE.test(word)).length > words.length / 2;
  // Numbers that repeat as labels do, beside codes with a letter, are codes as well.
  if (coded && invalid.size > words.length && numbers <= parsed / FEW_NUMBERS) return false;
  if (parsed > invalid.size && invalid.size <= Math.max(1, SLIPS * parsed)) return true;
  // A few numbers beside a common word, as in 1, 2, 3, "4+", are labels themselves.
  if (numbers <= Math.min(FEW_NUMBERS, parsed / 2)) return false;
  if (parsed > invalid.size) {
    return !coded || words.length <= FEW_WORDS || invalid.size <= parsed / 5;
  }
  return words.length <= FEW_WORDS && numbers > FEW_NUMBERS &&
    hasFractions(values);
}

function asLabels(column: ArrowColumn, { missing }: Context): Interpretation {
  const plain = readLabels(column, { missing });
  const { levels } = plain;
  const counts = valueCounts(plain);
  const shareOf = (test: (level: string, at: number) => boolean): number =>
    sum(counts.filter((_, i) => test(levels[i], i))) / sum(counts);
  const reread = (format: CellFormat): Interpretation => ({
    cells: readLabels(column, format),
    format,
  });

  const truths = levels.map(parseBoolean);
  const [yes, no] = [true, false].map((truth) => shareOf((_, at) => truths[at] === truth));
  // One letter alone, such as F beside a rare M, is no truth value.
  if (yes + no > (yes > 0 && no > 0 ? 0.8 : 1 - 1e-9)) return reread({ missing, boolean: true });
  const isCode = (level: string): boolean => /^(?:[A-Z]{2}|EMEA|APAC|LATAM)$/.test(level);
  if (levels.length > 1 && shareOf(isCode) > 0.9) return reread({ missing, codes: true });
  const pointed = levels.some((level) => /^\w?\d+\.\d*[1-9]/.test(level));
  if (pointed && !quantityOf(column.field.type)) return reread({ missing, pointed });
  const digits = levels.find((level) => /^0\d+$/.test(level))?.length;
  const padded = shareOf((level) => level.length === digits && /^\d+$/.test(level)) > 0.95;
  return { cells: plain, format: padded ? { missing, digits } : { missing } };
}
