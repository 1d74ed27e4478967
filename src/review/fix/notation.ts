import { traitsOf } from "../../io/arrow/columns.ts";
import { parseInstant } from "../../io/arrow/typed_cell.ts";
import type { TableCells } from "../../io/edit/cells.ts";
import { dateWriter, type Writer } from "../../rules/writer.ts";
import { type DateOrder, parseDate } from "../../text/parse/date.ts";
import { type DecimalMark, isNumber } from "../../text/parse/number.ts";
import { missingTest, parseBoolean } from "../../text/parse/words.ts";

/** What is known of the program that saved a problems file. */
export interface Locale {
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
const DAY_OR_MONTH_FIRST = /^\d\d?\D\d/;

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
  /** How it writes an instant, if it holds dates. */
  readonly #writeDate?: Writer;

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
    const dates = this.isNumeric ? [] : values
      .map((text) => ({ text, value: parseDate(text.trim(), this.dateOrder) }))
      .filter(({ value }) => !Number.isNaN(value));
    if (dates.length > 0 && dates.length >= USUAL_SHARE * values.length) {
      const shape = (text: string): string => text.replace(/[\p{L}\d]+/gu, "");
      const usual = this.#usual(shape);
      this.#writeDate = dateWriter(
        dates.find(({ text }) => shape(text) === usual) ?? dates[0],
        dates,
      );
    }
  }

  /** Whether the column has this very text, as far as its sample shows. */
  holds(text: string): boolean {
    return this.#distinct.has(text);
  }

  /** `text` as the column would write it, or undefined if what it stood for is lost. */
  respell(text: string, locale: Locale): string | undefined {
    if (ROUNDED_NUMBER.test(text) && !this.#values.some((value) => /e/i.test(value))) return;
    if (PLAIN_NUMBER.test(text) && this.isNumeric) return this.#number(text, locale);
    if (this.#writeDate) return this.#date(text, this.#writeDate, locale);
    if (text !== text.toUpperCase()) return text;
    return this.#truthValues.find((word) =>
      /^(true|false)$/i.test(word) && parseBoolean(word) === parseBoolean(text)
    ) ?? text;
  }

  #usual<T>(trait: (text: string) => T): T | undefined {
    return usualOf(this.#values, trait);
  }

  #number(text: string, { dropsZeros }: Locale): string {
    const [, whole, mark, digits = ""] = PLAIN_NUMBER.exec(text)!;
    // With the column's mark for thousands, it may be the column's own spelling of an integer.
    if (mark !== this.decimal && digits.length === 3) return text;
    if (this.#digits !== undefined && /^\d+$/.test(text)) return text.padStart(this.#digits, "0");
    const fraction = dropsZeros ? digits.padEnd(this.#decimals ?? 0, "0") : digits;
    return fraction === "" ? whole : whole + this.decimal + fraction;
  }

  #date(text: string, write: Writer, locale: Locale): string | undefined {
    // A spreadsheet keeps the order of a day and a month that it has read, right or wrong.
    const own = DAY_OR_MONTH_FIRST.test(write(0) ?? "") ? this.dateOrder : undefined;
    const order = own ?? locale.dateOrder ?? (/^\d+\./.test(text) ? "dmy" : undefined);
    const instant = order === undefined ? parseInstant(text) : parseDate(text, order);
    if (Number.isNaN(instant)) return Number.isNaN(parseDate(text, "dmy")) ? text : undefined;
    const written = write(instant) ?? text;
    return parseDate(written, this.dateOrder) === instant ? written : text;
  }
}

/** The trait that nearly all of `values` have, if there is one. */
function usualOf<T>(values: readonly string[], trait: (text: string) => T): T | undefined {
  return [...Map.groupBy(values, trait)]
    .find(([, group]) => group.length >= USUAL_SHARE * values.length)?.[0];
}
