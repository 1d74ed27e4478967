/**
 * Numbers and dates that stand for "no value": -999, 9999, 0 for a size, 1900-01-01.
 *
 * @module
 */
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import type { ParsedTable } from "../../schema/parsed_table.ts";
import { countBelow, quantile } from "../../stats/summary.ts";
import { DAY, YEAR } from "../../text/time.ts";
import { causeOf, type CellRuleType } from "../contract.ts";
import { explanationOf } from "../grouping.ts";
import { shownCell } from "../wording.ts";
import { writerOf } from "../writer.ts";

/** The placeholders of a column, and what later rows are judged by. */
export interface PlaceholderRule {
  /** Those in the training rows. Models read them as missing. */
  readonly values: readonly number[];
  /** Those of them that are this table's convention for "does not apply", and so no problem. */
  readonly conventions: readonly number[];
  /** Values that look like placeholders, but lie too near the others to be read as missing. */
  readonly possible?: readonly number[];
  /** The other values' range, in words. */
  readonly range: string;
  /** In later rows, any usual placeholder outside these bounds is reported too. */
  readonly bounds: readonly [low: number, high: number];
}

const NINES = /^-?(?:9{2,}(?:\.9+)?|9{2,}[78]|8{4,}|7{4,})$/;
/** The limits of integer types, and what some programs write for "no value". */
const LIMITS = [32_767, 65_535, 2 ** 31 - 1, 2 ** 32 - 1, -32_768, -(2 ** 31), 1e20, 1e30, -1e30];
/** The first and last days of databases, spreadsheets and Unix time. */
const DAYS = ("0001-01-01 1601-01-01 1753-01-01 1800-01-01 1899-12-30 1899-12-31 1900-01-01 " +
  "1901-01-01 1904-01-01 1969-12-31 1970-01-01 2099-12-31 2999-12-31 3000-01-01 9999-01-01 " +
  "9999-12-31").split(" ").map((day) => Date.parse(day) / DAY);

const LEAST_ROWS = 10;
/** A placeholder in more than this share of the rows is a convention, not a fault. */
const CONVENTION = { number: 0.5, low: 0.15, datetime: 0.2 };
/** Zeros in more than this share of the rows are read as numbers. */
const MOST_ZEROS = 0.01;
/** A column of fewer different values is a code or a count, in which 0 and -1 are real. */
const LEAST_MEASURED = 20;

function looksLikePlaceholder(value: number, { spec }: ParsedColumn): boolean {
  if (spec.kind === "datetime") return DAYS.includes(Math.floor(value / DAY));
  return value === -9 || LIMITS.includes(value) || NINES.test(String(value));
}

/** How far from the other values a placeholder must lie: less far if it recurs. */
function boundsOf(others: Float64Array, column: ParsedColumn, recurs: boolean): [number, number] {
  const [low, high] = [0.005, 0.995].map((share) => quantile(others, share));
  const least = column.spec.kind === "datetime" ? YEAR : 0;
  const reach = Math.max(least, (high - low) * (recurs ? 0.5 : 2));
  // In a long upper tail, large values go on past any quantile.
  const beyond = others[others.length - 1 - Math.min(3, others.length >> 6)];
  const upper = Math.max(high + reach, beyond + (beyond - high) * 2);
  return [
    column.spec.kind === "number" && low >= 0 ? Math.max(0, low - reach) : low - reach,
    upper,
  ];
}

/** Whether 0 or -1, which `count` rows hold, lies apart from the `others`, which are above it. */
function isLowPlaceholder(value: number, count: number, others: Float64Array): boolean {
  if (others.filter((other, at) => other !== others[at - 1]).length < LEAST_MEASURED) return false;
  if (value === -1) return others[0] >= 0 && count >= 2 && quantile(others, 0.5) >= 5;
  const [low, median] = [quantile(others, 0.01), quantile(others, 0.5)];
  const share = count / (count + others.length);
  return share <= MOST_ZEROS && count >= 2 && low > median / 2;
}

/** The runs of equal values at either end of a column that look like placeholders, with counts. */
function candidatesOf(column: ParsedColumn): Map<number, number> {
  const { ascending } = column;
  const found = new Map<number, number>();
  for (const step of [1, -1]) {
    let at = step > 0 ? 0 : ascending.length - 1;
    // A few real outliers may lie beyond a placeholder.
    for (let runs = 0; runs < 6 && ascending[at] !== undefined; runs++) {
      const [value, start] = [ascending[at], at];
      while (ascending[at] === value) at += step;
      const low = step > 0 && column.spec.kind === "number" && (value === 0 || value === -1);
      if (low || looksLikePlaceholder(value, column)) found.set(value, Math.abs(at - start));
    }
  }
  return found;
}

function isExplained(value: number, column: ParsedColumn, table: ParsedTable): boolean {
  const rows = [...column.values.keys()].filter((row) => column.values[row] === value);
  const labels = table.columns.filter(({ spec }) => spec.role === "category").slice(0, 40);
  return explanationOf(rows, labels) !== undefined;
}

/** Placeholders among numbers and dates. It must be learnt before they are read as missing. */
export const placeholder: CellRuleType<PlaceholderRule> = {
  learn(column, table, clean) {
    const { kind, format } = column.spec;
    if (kind === "label" || format.clock || format.boolean) return undefined;
    const candidates = candidatesOf(column);
    const isLow = (value: number): boolean => kind === "number" && (value === 0 || value === -1);
    const without = (test: (value: number) => boolean): Float64Array =>
      candidates.size === 0
        ? column.ascending
        : column.ascending.filter((value) => !(candidates.has(value) && test(value)));
    const others = without((value) => !isLow(value));
    if (others.length < LEAST_ROWS || others[0] === others[others.length - 1]) return undefined;

    const [values, conventions, possible]: number[][] = [[], [], []];
    for (const [value, count] of candidates) {
      const [low, high] = boundsOf(others, column, count >= 2);
      const above = others.subarray(countBelow(others, value) + count);
      const apart = isLow(value)
        ? others[0] >= value && isLowPlaceholder(value, count, above)
        : value < low || value > high;
      if (!apart) {
        const isDetached = !isLow(value) || above[0] - value > above[above.length >> 2] - above[0];
        if (isDetached && !clean && count <= CONVENTION.low * others.length) possible.push(value);
        continue;
      }
      // A price of 999 or a fee of 0 that goes with one product is a real value.
      const explained = isExplained(value, column, table);
      if (explained && kind === "number" && value >= -1 && value < 9999) continue;
      values.push(value);
      if (
        clean || explained ||
        count > CONVENTION[isLow(value) ? "low" : kind] * column.ascending.length
      ) {
        conventions.push(value);
      }
    }
    const real = without((value) => values.includes(value) || possible.includes(value));
    const write = (value: number): string => writerOf(column)(value) ?? String(value);
    const ends = (): number[] => [0.01, 0.99].map((share) => real[Math.floor(share * real.length)]);
    const range = values.length + possible.length > 0 ? ends().map(write).join(" to ") : "";
    return { values, conventions, possible, range, bounds: boundsOf(real, column, false) };
  },

  describe: ({ values, range }, name) =>
    values.length === 0 ? undefined : {
      kind: "placeholder",
      statement: `${name} has placeholders, which are read as missing`,
      evidence: `its other values run from about ${range}`,
    },

  *check({ values: known, conventions, possible = [], range, bounds: [low, high] }, column) {
    const { name, values } = column;
    const evidence = range ? `real values run from about ${range}` : "no real value is near it";
    const summary = `${name} holds a placeholder`;
    const cause = causeOf({ kind: "placeholder", columns: [name], summary, evidence });
    for (let row = 0; row < values.length; row++) {
      const value = column.placeholders.get(row) ?? values[row];
      const apart = known.includes(value)
        ? !conventions.includes(value)
        : (value < low || value > high) && looksLikePlaceholder(value, column);
      if (!apart && !possible.includes(value)) continue;
      const reason = (): string =>
        `${name} is ${shownCell(column, row)}, a placeholder for no value; ${evidence}`;
      yield [row, { cause, reason, measurements: { apart, zero: value === 0 } }];
    }
  },
};
