import { traitsOf } from "../../io/arrow/columns.ts";
import { type DateOrder, parseDate } from "../../text/parse/date.ts";
import { type DecimalMark, isNumber } from "../../text/parse/number.ts";
import { missingTest, parseBoolean } from "../../text/parse/words.ts";
import type { TableCells } from "./cells.ts";

/** What is known of the program that saved a problems file. */
export interface Locale {
  readonly decimal: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** Whether it is seen to write numbers its own way, and so without their trailing zeros. */
  readonly dropsZeros: boolean;
}

/** The cells of a column that are looked at, spread evenly over it. */
const SAMPLE_CELLS = 2000;
/** The share of a column's values that must be written in one way for that to be its notation. */
const USUAL_SHARE = 0.8;

const PLAIN_NUMBER = /^(-?\d+)(?:([.,])(\d+))?$/;
const ROUNDED_NUMBER = /^\d(?:[.,]\d+)?E\+\d+$/;
const NUMERIC_DATE =
  /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})(?:([T ])(\d\d?):\d\d(:\d\d)?(?:\.\d+)?(Z?)( [AP]M)?)?$/;

const isMissing = missingTest("quantities");

/** How one column writes its numbers, dates and truth values. */
export class ColumnNotation {
  readonly decimal: DecimalMark;
  readonly dateOrder: DateOrder;
  readonly isNumeric: boolean;
  readonly #values: readonly string[];
  readonly #distinct: ReadonlySet<string>;
  /** The length to which its codes are padded with leading zeros. */
  readonly #digits?: number;
  readonly #decimals?: number;
  readonly #truthValues: readonly string[];
  /** Its dates, taken apart, if that is what it holds. */
  readonly #dates: readonly RegExpExecArray[];

  constructor(cells: TableCells, column: number) {
    const { numRows, schema } = cells.table;
    const length = Math.min(numRows, SAMPLE_CELLS);
    const values = Array.from(
      { length },
      (_, i) => cells.text(Math.floor(i * numRows / length), column),
    )
      .filter((text) => !isMissing(text.trim()));
    const { notation = {} } = traitsOf(schema.fields[column]);
    this.#values = values;
    this.#distinct = new Set(values);
    this.decimal = notation.decimal ?? notation.likelyDecimal ?? ".";
    this.dateOrder = notation.dateOrder ?? notation.likelyDateOrder ?? "dmy";
    this.isNumeric = this.#usual((text) => isNumber(text.trim())) === true;
    this.#decimals = this.#usual((text) => PLAIN_NUMBER.exec(text)?.[3]?.length);
    this.#digits = values.some((text) => /^0\d+$/.test(text))
      ? this.#usual((text) => /^\d+$/.test(text) ? text.length : undefined)
      : undefined;
    this.#truthValues = [true, false].flatMap((truth) =>
      usualOf(values.filter((text) => parseBoolean(text) === truth), (text) => text) ?? []
    );
    this.#dates = this.#usual((text) => NUMERIC_DATE.test(text))
      ? values.map((text) => NUMERIC_DATE.exec(text)).filter((parts) => parts !== null)
      : [];
  }

  /** Whether the column has this very text, as far as its sample shows. */
  holds(text: string): boolean {
    return this.#distinct.has(text);
  }

  /** `text` as the column would write it, or undefined if what it stood for is lost. */
  respell(text: string, locale: Locale): string | undefined {
    if (ROUNDED_NUMBER.test(text) && !this.#values.some((value) => /e/i.test(value))) return;
    if (PLAIN_NUMBER.test(text) && this.isNumeric) return this.#number(text, locale);
    if (NUMERIC_DATE.test(text) && this.#dates.length > 0) return this.#date(text, locale);
    if (text !== text.toUpperCase()) return text;
    return this.#truthValues.find((word) =>
      /^(true|false)$/i.test(word) && parseBoolean(word) === parseBoolean(text)
    ) ?? text;
  }

  #usual<T>(trait: (text: string) => T): T | undefined {
    return usualOf(this.#values, trait);
  }

  #number(text: string, { decimal, dropsZeros }: Locale): string {
    const [, whole, mark = decimal, digits = ""] = PLAIN_NUMBER.exec(text)!;
    // With the column's mark for thousands, it may be the column's own spelling of an integer.
    const grouped = mark !== this.decimal && (mark !== decimal || !dropsZeros) &&
      digits.length === 3;
    if (grouped) return text;
    if (this.#digits !== undefined && /^\d+$/.test(text)) return text.padStart(this.#digits, "0");
    const fraction = dropsZeros ? digits.padEnd(this.#decimals ?? 0, "0") : digits;
    return fraction === "" ? whole : whole + this.decimal + fraction;
  }

  #date(text: string, locale: Locale): string | undefined {
    const [, first, mark, , third, beforeTime, , seconds, zone, half] = this.#dates[0];
    const order = first.length === 4 ? "ymd" : this.dateOrder;
    const shapeOf = (date: string): string => date.replace(/\d/g, "0");
    if (shapeOf(text) === shapeOf(this.#dates[0][0]) || half) return text;
    // A spreadsheet keeps the order of a day and a month that it has read, right or wrong.
    const instant = instantOf(text, order === "ymd" ? locale.dateOrder : order);
    if (Number.isNaN(instant)) return undefined;

    const [year, month, day, hour, minute, second] = new Date(instant).toISOString().split(/\D/);
    const padded = (value: string, ...groups: number[]): string =>
      this.#dates.some((parts) => groups.some((group) => parts[group]?.length === 1))
        ? String(Number(value))
        : value;
    const [y, m, d] = [
      year.slice(-(order === "ymd" ? first : third).length),
      padded(month, 1, 3, 4),
      padded(day, 1, 3, 4),
    ];
    const date = { ymd: [y, m, d], dmy: [d, m, y], mdy: [m, d, y] }[order].join(mark);
    if (beforeTime === undefined) return date;
    return `${date}${beforeTime}${padded(hour, 6)}:${minute}${seconds ? `:${second}` : ""}${zone}`;
  }
}

/** The instant of a date in the given order or, where none is known, in the only one that fits. */
function instantOf(text: string, order?: DateOrder): number {
  if (order !== undefined || text.includes(".")) return parseDate(text, order ?? "dmy");
  const instants = new Set(
    [parseDate(text, "dmy"), parseDate(text, "mdy")].filter(Number.isFinite),
  );
  return instants.size === 1 ? [...instants][0] : NaN;
}

/** The trait that nearly all of `values` have, if there is one. */
function usualOf<T>(values: readonly string[], trait: (text: string) => T): T | undefined {
  return [...Map.groupBy(values, trait)]
    .find(([, group]) => group.length >= USUAL_SHARE * values.length)?.[0];
}
