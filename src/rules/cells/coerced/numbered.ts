/**
 * Codes that were read as numbers: they lose their leading zeros, or their last digits to an exponent.
 *
 * @module
 */
import { wordsOf } from "../../../io/names.ts";
import { textValue } from "../../../schema/parsed_column.ts";
import { type Coercion, rowsWhere, type Susceptible } from "./coercion.ts";

const DIGITS = /^\d+$/;
const EXPONENT = /^\d(?:[.,]\d+)?E\+\d\d+$/i;
/** Systems whose codes of this width may start with a zero, even if the column shows none. */
const PADDED_SYSTEM = { name: /(^| )(zip ?5?|(zip|post|postal) ?code|plz|fips)( |$)/, width: 5 };
/** The least share of a column that is digits, and of its padded codes that have one width. */
const MOSTLY = 0.9;
const LEAST_WIDTH = 3;

/** A code that is shorter than the others by its leading zeros. */
export const unpadded: Coercion<Susceptible & { readonly width: number }> = {
  learn(column) {
    const { spec, isText, vocabulary: { filled } } = column;
    if (spec.kind !== "label" || !isText) return undefined;
    if (rowsWhere(column, (key) => DIGITS.test(key)) < MOSTLY * filled) return undefined;
    const widths = column.levels.keys.filter((key) => /^0\d+$/.test(key)).map(({ length }) =>
      length
    )
      .sort((a, b) => a - b);
    const width = widths[widths.length >> 1] ??
      (PADDED_SYSTEM.name.test(wordsOf(column.name)) ? PADDED_SYSTEM.width : 0);
    const alike = widths.filter((own) => own === width).length;
    if (width < LEAST_WIDTH || alike < MOSTLY * widths.length) return undefined;
    const full = rowsWhere(column, (key) => key.length === width);
    const support = full / rowsWhere(column, (key) => key.length >= width);
    return full === 0 ? undefined : { width, support, byName: widths.length === 0 };
  },

  examine({ width }, { name }, key) {
    if (key.length >= width || !/^[1-9]\d*$/.test(key)) return undefined;
    return {
      fault: `which lacks the leading zeros of a code of ${width} digits`,
      cause: { kind: "format", detail: "zeros", summary: `${name} has lost its leading zeros` },
      candidate: textValue(key.padStart(width, "0")),
      distance: (width - key.length) / width,
    };
  },
};

/** A code such as `4.01235E+12`. Its digits are gone, so there is no candidate. */
export const rounded: Coercion = {
  learn(column) {
    if (column.spec.kind !== "label" || !column.isText) return undefined;
    const damaged = rowsWhere(column, (key) => EXPONENT.test(key));
    const codes = rowsWhere(column, (key) => key.length > 5 && /^\d+[A-Z]?\d+$/.test(key));
    const support = codes / (column.vocabulary.filled - damaged) || 0;
    return damaged + codes > 0 ? { support } : undefined;
  },

  examine(_, { name }, key) {
    const summary = `${name} has codes that a spreadsheet rounded`;
    return EXPONENT.test(key)
      ? {
        fault: "a code that a spreadsheet rounded as a number",
        cause: { kind: "format", detail: "exponent", summary },
      }
      : undefined;
  },
};
