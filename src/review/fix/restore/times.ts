/**
 * Restores what a spreadsheet has read as a date or a time, and written as its locale does: `21:30`
 * from `09:30:00 PM`.
 *
 * @module
 */
import { parseInstant } from "../../../io/arrow/typed_cell.ts";
import { dateWriter, type Writer } from "../../../rules/writer.ts";
import { type DateOrder, parseDate, parseTime } from "../../../text/parse/date.ts";
import { type Restorer, USUAL_SHARE, usualOf } from "./restorer.ts";

const DAY_OR_MONTH_FIRST = /^\d\d?\D\d/;
const FULL_YEAR = /\d{4}/;
/** Text that is no date, but that a spreadsheet takes for one: `3-5`, `1/2`, `1.5`, `MAR1`. */
const TAKEN_FOR_DATE =
  /^(?:\d{1,4}[-/.]\d\d?|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[- ]?\d+)$/i;
/** How a spreadsheet writes such a date: `03/05/25`, `5-Mar`, `Mar-25`, `01. Mai`. */
const SAVED_DATE =
  /^(?:\d{1,4}([-/.])\d\d?\1\d{2,4}|\d\d?(?:-|\. )\p{Lu}\p{Ll}{2}|\p{Lu}\p{Ll}{2}[- ]\d\d)$/u;

/** The cells of a column that are dates or times, and how it writes one. */
interface TimeColumn {
  readonly examples: readonly { readonly text: string; readonly value: number }[];
  readonly write: Writer;
}

/** The {@linkcode Restorer} of dates and times, for a column with these `values`. */
export function timeRestorer(
  values: readonly string[],
  order: DateOrder,
  isNumeric: boolean,
): Restorer {
  const dates = isNumeric ? undefined : timeColumn(values, (text) => parseDate(text, order));
  if (dates !== undefined) return dateRestorer(dates, order);
  const times = isNumeric ? undefined : timeColumn(values, parseTime);
  if (times !== undefined) {
    return (text) => {
      const time = parseTime(text);
      const written = Number.isNaN(time) ? text : times.write(time) ?? text;
      return parseTime(written) === time ? written : text;
    };
  }
  const isAtRisk = values.some((text) => TAKEN_FOR_DATE.test(text));
  const shapes = new Set(values.map(shapeOf));
  return (text) =>
    isAtRisk && SAVED_DATE.test(text) && !shapes.has(shapeOf(text)) ? undefined : text;
}

function shapeOf(text: string): string {
  return text.replace(/\p{L}+/gu, "a").replace(/\d+/g, "9");
}

function timeColumn(
  values: readonly string[],
  parse: (text: string) => number,
): TimeColumn | undefined {
  const examples = values.map((text) => ({ text, value: parse(text.trim()) }))
    .filter(({ value }) => !Number.isNaN(value));
  if (examples.length === 0 || examples.length < USUAL_SHARE * values.length) return undefined;
  const usual = usualOf(values, shapeOf);
  const pattern = examples.find(({ text }) => shapeOf(text) === usual) ?? examples[0];
  return { examples, write: dateWriter(pattern, examples) };
}

function dateRestorer({ examples, write }: TimeColumn, columnOrder: DateOrder): Restorer {
  const sample = write(0) ?? "";
  // A spreadsheet keeps the order of a day and a month that it has read, right or wrong.
  const own = DAY_OR_MONTH_FIRST.test(sample) ? columnOrder : undefined;
  const years = examples.map(({ value }) => new Date(value).getUTCFullYear());
  return (text, resaving) => {
    // A date with points that now has slashes may have been read in one locale and saved in another.
    const keepsOrder = !(sample.includes(".") && text.includes("/"));
    const order = (keepsOrder ? own : undefined) ?? resaving.dateOrder ??
      (/^\d+\./.test(text) ? "dmy" : undefined);
    const read = order === undefined ? parseInstant(text) : parseDate(text, order);
    if (Number.isNaN(read)) return Number.isNaN(parseDate(text, "dmy")) ? text : undefined;
    const lostCentury = FULL_YEAR.test(sample) && !FULL_YEAR.test(text);
    const instant = lostCentury ? inCenturyOf(years, read) : read;
    if (instant === undefined) return undefined;
    const written = write(instant) ?? text;
    return parseDate(written, columnOrder) === instant ? written : text;
  };
}

/** `instant`, moved by whole centuries to lie nearest to `years`, unless it fits among them twice. */
function inCenturyOf(years: readonly number[], instant: number): number | undefined {
  const [date, first, last] = [new Date(instant), Math.min(...years), Math.max(...years)];
  const distance = (year: number): number => Math.max(0, first - year, year - last);
  const [nearest, next] = [-200, -100, 0, 100].map((shift) => date.getUTCFullYear() + shift)
    .sort((a, b) => distance(a) - distance(b));
  return distance(next) === distance(nearest) ? undefined : date.setUTCFullYear(nearest);
}
