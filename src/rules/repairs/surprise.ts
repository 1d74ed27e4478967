/**
 * How ill a value fits a column, on one scale for every kind of column, so that a repair that moves
 * values between columns can be weighed. It is about the negative log-likelihood beyond that of an
 * ordinary value, in nats, and is worked out from what the column's rules have learnt.
 *
 * @module
 */
import { labelReader } from "../../schema/labels.ts";
import { type ParsedColumn, textValue, type Value } from "../../schema/parsed_column.ts";
import { quantityParser } from "../../schema/quantities.ts";
import { countOf } from "../../schema/vocabulary.ts";
import { numberSurprise } from "../cells/range.ts";
import { shapeSurprise } from "../cells/shape.ts";
import type { RuleSet } from "../rule_set.ts";
import type { Support } from "../wording.ts";

/** No value counts for more than this, so that one wild cell cannot pay for several that fit badly. */
const MOST_SURPRISE = 15;

/** An empty cell. */
export const GAP = textValue("");

/** A column, with what it makes of values from elsewhere. */
export interface ColumnFit {
  readonly column: ParsedColumn;
  /** A value of another column as this one reads it, unless it cannot. */
  read(value: Value): Value | undefined;
  surprise(value: Value): number;
}

function readerOf({ spec: { kind, format } }: ParsedColumn): ColumnFit["read"] {
  if (kind === "label") {
    const keyOf = labelReader(format, false);
    return ({ text }) => ({ key: keyOf(text) ?? "", text, number: NaN });
  }
  const parse = quantityParser(kind, format);
  const known = new Map<string, Value | undefined>();
  const read = (text: string): Value | undefined => {
    const number = parse(text);
    return Number.isFinite(number) ? { key: String(number), text, number } : undefined;
  };
  return ({ key, text }) => key === "" ? GAP : known.getOrInsertComputed(text, read);
}

/** A label that no other row has is as surprising as such labels are rare. */
function labelSurprise({ vocabulary }: ParsedColumn, key: string): number {
  const { filled, distinct, singletons } = vocabulary;
  const others = countOf(vocabulary, key) - 1;
  return Math.max(0, Math.log(others > 0 ? filled / distinct / others : filled / (singletons + 1)));
}

/** The fit of a column about which these `rules` were learnt. */
export function columnFit(column: ParsedColumn, rules: RuleSet["cells"]): ColumnFit {
  const [filled, range, shape] = ["filled", "range", "shape"].map((wanted) =>
    rules.find(({ type }) => type === wanted)?.data
  );
  const { rows = 0, holds = 0 } = (filled ?? {}) as Partial<Support>;
  const ofGap = Math.log((rows + 1) / (rows - holds + 1));
  const ofNumber = range ? numberSurprise(range) : () => 0;
  const labels = new Map<string, number>();
  const surpriseOf = ({ key, number }: Value): number => {
    if (key === "") return ofGap;
    if (column.spec.kind === "label") {
      return labels.getOrInsertComputed(
        key,
        () => labelSurprise(column, key) + (shape ? shapeSurprise(shape, key) : 0),
      );
    }
    return Number.isNaN(number) ? MOST_SURPRISE : ofNumber(number);
  };
  return {
    column,
    read: readerOf(column),
    surprise: (value) => Math.min(MOST_SURPRISE, surpriseOf(value)),
  };
}
