import { traitsOf } from "../../io/arrow/columns.ts";
import type { TableCells } from "../../io/edit/cells.ts";
import type { DateOrder } from "../../text/parse/date.ts";
import { type DecimalMark, isNumber } from "../../text/parse/number.ts";
import { missingTest, parseBoolean } from "../../text/parse/words.ts";
import { numberRestorer } from "./restore/numbers.ts";
import { type Resaving, type Restorer, usualOf } from "./restore/restorer.ts";
import { timeRestorer } from "./restore/times.ts";

/** The cells of a column that are looked at, spread evenly over it. */
const SAMPLE_CELLS = 2000;

const isMissing = missingTest("quantities");

/** How one column writes its numbers, dates, times and truth values. */
export class ColumnNotation {
  readonly decimal: DecimalMark;
  readonly dateOrder: DateOrder;
  readonly isNumeric: boolean;
  readonly #distinct: ReadonlySet<string>;
  readonly #restorers: readonly Restorer[];

  constructor(cells: TableCells, column: number) {
    const { numRows, schema } = cells.table;
    const length = Math.min(numRows, SAMPLE_CELLS);
    const values = Array.from(
      { length },
      (_, i) => cells.text(Math.floor(i * numRows / length), column),
    )
      .filter((text) => !isMissing(text.trim()));
    const { notation = {} } = traitsOf(schema.fields[column]);
    this.#distinct = new Set(values);
    this.decimal = notation.decimal ?? notation.likelyDecimal ?? ".";
    this.dateOrder = notation.dateOrder ?? notation.likelyDateOrder ?? "dmy";
    this.isNumeric = usualOf(values, (text) => isNumber(text.trim())) === true;
    this.#restorers = [
      timeRestorer(values, this.dateOrder, this.isNumeric),
      numberRestorer(values, this.decimal, this.isNumeric),
      truthRestorer(values),
    ];
  }

  /** Whether the column has this very text, as far as its sample shows. */
  holds(text: string): boolean {
    return this.#distinct.has(text);
  }

  /** `text` as the column would write it, or undefined if what it stood for is lost. */
  respell(text: string, resaving: Resaving): string | undefined {
    for (const restore of this.#restorers) {
      const restored = restore(text, resaving);
      if (restored !== text) return restored;
    }
    return text;
  }
}

/** Spreadsheets write `true` as `TRUE` or `WAHR`, and pandas as `True`. */
function truthRestorer(values: readonly string[]): Restorer {
  const isEnglish = (text: string): boolean => /^(true|false)$/i.test(text);
  const words = [true, false].flatMap((truth) =>
    usualOf(values.filter((text) => parseBoolean(text) === truth), (text) => text) ?? []
  ).filter(isEnglish);
  return (text) =>
    isEnglish(text) || text === text.toUpperCase()
      ? words.find((word) => parseBoolean(word) === parseBoolean(text)) ?? text
      : text;
}
