/**
 * Restores what a program has read as a number and written as one: `02134` from `2134.0`,
 * `$24,200.00` from `24200`.
 *
 * @module
 */
import { affixesOf, bestWriter } from "../../../rules/writer.ts";
import { type DecimalMark, parseNumber } from "../../../text/parse/number.ts";
import { type Restorer, usualOf } from "./restorer.ts";

const PLAIN = /^(-?\d+)(?:([.,])(\d+))?$/;
const SCIENTIFIC = /^(-?)(\d)(?:[.,](\d+))?e([+-]\d+)$/i;
/** How a spreadsheet shows a number of which it hides some digits. */
const SHORTENED = /^-?\d(?:[.,]\d+)?E[+-]\d+$/;
/** Text that reads as a number but is a code, which the number does not spell: `007`, `+4930`, `12E4`. */
const CODE = /^(?:0\d+|\+\d+|\d+e\d+)$/i;
/** The least share of a column's values that makes codes one of its notations, and not slips. */
const LEAST_CODES = 0.05;

/** The {@linkcode Restorer} of numbers, for a column with these `values`. */
export function numberRestorer(
  values: readonly string[],
  decimal: DecimalMark,
  isNumeric: boolean,
): Restorer {
  const steps = [
    exponentRestorer(values),
    fractionRestorer(values, decimal, isNumeric),
    codeRestorer(values),
    ...isNumeric ? [unitRestorer(values, decimal)] : [],
  ];
  return (text, resaving) =>
    steps.reduce<string | undefined>((now, step) => now && step(now, resaving), text);
}

/** pandas writes `1e-05` and `1.2345678901234568e+18`, and a spreadsheet `1.23E+18`. */
function exponentRestorer(values: readonly string[]): Restorer {
  const mantissas = new Set(values.filter((text) => SHORTENED.test(text)).map(mantissaLength));
  const writesExponents = values.some((text) => SCIENTIFIC.test(text));
  return (text) => {
    const [, sign, first, rest = "", exponent] = SCIENTIFIC.exec(text) ?? [];
    if (exponent === undefined) return text;
    if (SHORTENED.test(text)) {
      return mantissas.size > 0 && mantissaLength(text) >= Math.max(...mantissas)
        ? text
        : undefined;
    }
    if (writesExponents) return text;
    const zeros = -Number(exponent) - 1;
    return zeros >= 0 && zeros < 20 ? `${sign}0.${"0".repeat(zeros)}${first}${rest}` : undefined;
  };
}

function mantissaLength(text: string): number {
  return SCIENTIFIC.exec(text)?.[3]?.length ?? 0;
}

/** pandas adds `.0` to integers, and spreadsheets drop trailing zeros and use their own mark. */
function fractionRestorer(
  values: readonly string[],
  decimal: DecimalMark,
  isNumeric: boolean,
): Restorer {
  const fractionOf = (text: string): string | undefined => {
    const [, , mark, digits] = PLAIN.exec(text) ?? [];
    return mark === decimal ? digits : undefined;
  };
  const decimals = usualOf(values, (text) => fractionOf(text)?.length) ?? 0;
  const pads = decimals > 0 || values.some((text) => fractionOf(text)?.endsWith("0"));
  const thousands = new RegExp(String.raw`^-?\d{1,3}[${decimal === "." ? "," : "."}]\d{3}$`);
  const groups = values.some((text) => thousands.test(text));
  return (text, { respells, rounds }) => {
    const [, whole, mark, digits = ""] = PLAIN.exec(text) ?? [];
    if (whole === undefined) return text;
    // It has been a double, which holds no more digits.
    const wasDouble = digits === "0" || (rounds && whole.endsWith("0"));
    if (wasDouble && !Number.isSafeInteger(Number(whole))) return undefined;
    if (mark !== undefined && mark !== decimal) {
      if (digits.length === 3) return text;
      // The column's 1.200 may have been taken for a fraction, and become 1.2.
      if (groups && digits.length < 3 && /^-?[1-9]\d{0,2}$/.test(whole)) return undefined;
    }
    if (digits === "0" && !pads) return whole;
    if (!isNumeric) return text;
    const fraction = respells ? digits.padEnd(decimals, "0") : digits;
    return fraction === "" ? whole : whole + decimal + fraction;
  };
}

/** A code gets its leading zeros or its plus sign back, or is found among the column's own. */
function codeRestorer(values: readonly string[]): Restorer {
  const codes = values.filter((text) => CODE.test(text));
  const integers = values.filter((text) => /^\d+$/.test(text));
  const width = codes.some((text) => /^0\d+$/.test(text)) && integers.length > values.length / 2
    ? usualOf(integers, (text) => text.length)
    : undefined;
  const known = Map.groupBy(
    new Set(codes.length >= LEAST_CODES * values.length ? codes : []),
    Number,
  );
  const usualStart = usualOf(
    values,
    (text) => CODE.test(text) ? text[0] === "+" ? "+" : "code" : "",
  );
  return (text) => {
    if (!/^\d+$/.test(text) || CODE.test(text)) return text;
    if (width !== undefined) return text.padStart(width, "0");
    if (usualStart === "+") return `+${text}`;
    if (integers.includes(text)) return text;
    const same = Number.isSafeInteger(Number(text)) ? known.get(Number(text)) ?? [] : [];
    if (same.length === 1) return same[0];
    return same.length > 1 || usualStart === "code" ? undefined : text;
  };
}

/** A number gets the column's currency sign and its marks between thousands. */
function unitRestorer(values: readonly string[], decimal: DecimalMark): Restorer {
  const examples = values.map((text) => ({
    text: text.trim(),
    value: parseNumber(text.trim(), decimal),
  }))
    .filter(({ value }) => Number.isFinite(value));
  const isBare = (text: string): boolean => /^[+-]?[\d.,]+(?:e[+-]?\d+)?$/i.test(text);
  const unitOf = (text: string): string => isBare(text) ? "#" : affixesOf(text);
  const unit = usualOf(examples.map(({ text }) => text), unitOf);
  const large = examples.filter(({ value }) => Math.abs(value) >= 1000).map(({ text }) => text);
  const grouped = usualOf(large, (text) => /\d[.,'’\s]\d{3}/.test(text) && !/\d{4}/.test(text));
  if (unit === "#" && !grouped) return (text) => text;
  const write = unit === undefined ? undefined : bestWriter(examples, false);
  return (text, { respells }) => {
    const [value, own] = [parseNumber(text, decimal), unitOf(text)];
    if (!Number.isFinite(value) || (own !== "#" && own !== unit)) return text;
    // A bare 0.15 among percentages may be 15%, or 0.15%.
    const written = own === "#" && unit?.includes("%") ? undefined : write?.(value);
    if (written !== undefined && parseNumber(written, decimal) === value) return written;
    const lacksUnit = own === "#" && !examples.some((of) => isBare(of.text));
    return respells && lacksUnit ? undefined : text;
  };
}
