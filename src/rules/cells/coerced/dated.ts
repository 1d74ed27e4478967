/**
 * Labels that a spreadsheet took for dates: the range `6-25` as `25-Jun`, the gene `SEPT2` as `2-Sep`.
 *
 * @module
 */
import { wordsOf } from "../../../io/names.ts";
import { type ParsedColumn, textValue } from "../../../schema/parsed_column.ts";
import { countOf } from "../../../schema/vocabulary.ts";
import { parseDate } from "../../../text/parse/date.ts";
import { type Coercion, rowsWhere, type Susceptible } from "./coercion.ts";

interface Dated extends Susceptible {
  /** What stands between the numbers of the column's pairs. It is empty in a column of symbols. */
  readonly mark: string;
  /** Whether the first number of every pair is the lower, as in a range. */
  readonly ascending: boolean;
}

const PAIR = /^(\d{1,3})( ?[-/] ?)(\d{1,3})$/;
const SYMBOL = /^[A-Z][A-Za-z]{1,7}\d{1,2}[A-Z]?\d?$/;
const WITHOUT_YEAR = /^(?:(\d\d?)[-.] ?(\p{L}{3})|(\p{L}{3})-(\d\d))$/u;
const WITH_YEAR = /^(?:\d{4}-\d\d-\d\d|\d\d?[-/.]\w{1,3}[-/.]\d{2,4})(?: 0?0:00(?::00)?)?$/;
/** By month, from 1, how the symbols start that a spreadsheet takes for it. */
const STEMS = " JAN FEB MARCH APR MAY JUN JUL AUG SEPT OCT NOV DEC".split(" ");
/** The names of columns that hold such symbols. Other codes, such as `PRT42`, have the same look. */
const GENES = /gene|symbol|hgnc|locus|protein|transcript/;
/** Where no other label could have become a date, more dates than this share are meant as dates. */
const MOST_UNSUPPORTED = 0.2;

/** The month of a label that is a date, and its other number. */
function partsOf(key: string, withYear: boolean): [month: number, other: number] | undefined {
  const [, day, name, firstName, year] = WITHOUT_YEAR.exec(key) ?? [];
  if (!(name ?? firstName) && !(withYear && WITH_YEAR.test(key))) return undefined;
  const whole = name ?? firstName ? `1 ${name ?? firstName} 2000` : key;
  const date = new Date(parseDate(whole, "mdy") || parseDate(whole, "dmy"));
  if (Number.isNaN(date.getTime())) return undefined;
  return [date.getUTCMonth() + 1, Number(day ?? year ?? date.getUTCDate())];
}

function restored(
  [month, other]: readonly number[],
  { mark, ascending, support }: Dated,
  { vocabulary }: ParsedColumn,
): string | undefined {
  if (support === 0) return undefined;
  if (mark === "") return STEMS[month] + other;
  const pairs = [[month, other], [other, month]].filter(([a, b]) => !ascending || a <= b);
  const texts = [...new Set(pairs.map((pair) => pair.join(mark)))];
  const known = texts.filter((text) => countOf(vocabulary, text) > 1);
  return [known, texts].find(({ length }) => length === 1)?.[0];
}

/** A date among labels. */
export const dated: Coercion<Dated> = {
  learn(column) {
    if (column.spec.kind !== "label" || !column.isText) return undefined;
    const { filled } = column.vocabulary;
    const dates = rowsWhere(column, (key) => partsOf(key, true) !== undefined);
    const [paired, symbols] = [PAIR, SYMBOL].map((sort) =>
      rowsWhere(column, (key) => sort.test(key))
    );
    const support = Math.max(paired, symbols) / (filled - dates) || 0;
    if (support === 0 && !(dates > 0 && dates <= MOST_UNSUPPORTED * filled)) return undefined;
    const pairs = paired < symbols ? [] : column.levels.keys.filter((key) => PAIR.test(key)).sort()
      .map((key) => PAIR.exec(key)!);
    return {
      support,
      mark: pairs[pairs.length >> 1]?.[2] ?? "",
      ascending: pairs.every(([, first, , second]) => +first <= +second),
    };
  },

  examine(data, column, key) {
    const parts = partsOf(key, data.support > 0);
    if (parts === undefined) return undefined;
    const text = restored(parts, data, column);
    const summary = `${column.name} has labels that a spreadsheet turned into dates`;
    return {
      fault: "which a spreadsheet turned into a date",
      cause: { kind: "format", detail: "dated", summary },
      candidate: text === undefined ? undefined : textValue(text),
      withholdsCandidate: data.mark === "" && !GENES.test(wordsOf(column.name)),
    };
  },
};
