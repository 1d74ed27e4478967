import { DataType, Duration, Timestamp, TimeUnit } from "apache-arrow";
import { TICKS_PER_SECOND } from "../arrow/numbers.ts";
import type { Stage } from "./stage.ts";

/** One column of the output, whose inputs may have had it in different types. */
export interface MergedColumn {
  /** Its expression in each stage. */
  readonly expressions: readonly string[];
  /** The type whose zones and durations it keeps, if any. */
  readonly declared?: DataType;
}

/** Finds the type that holds a column's values in every stage: text, if no other does. */
export async function mergeColumn(stages: readonly Stage[], column: number): Promise<MergedColumn> {
  const types = stages.map(({ fields }) => fields[column].type);
  const expressions = stages.map((stage) => stage.expressionOf(column));
  if (new Set(expressions).size === 1 && new Set(types.map(String)).size === 1) {
    return { expressions, declared: types[0] };
  }
  if (types.every(DataType.isDuration)) {
    const unit = Math.max(...types.map(({ unit }) => unit));
    const factors = types.map((type) => TICKS_PER_SECOND[unit] / TICKS_PER_SECOND[type.unit]);
    const scaled = expressions.map((ticks, i) => `${ticks} * ${factors[i]}`);
    return { expressions: scaled, declared: new Duration(unit) };
  }
  if (types.every(DataType.isTimestamp)) {
    const unit = Math.max(TimeUnit.MILLISECOND, ...types.map(({ unit }) => unit));
    const zone = types.every(({ timezone }) => timezone) ? types[0].timezone : undefined;
    return { expressions, declared: new Timestamp(unit, zone) };
  }

  // Beside other types, a duration is its seconds, as it is in CSV.
  const values = types.map((type, i) =>
    DataType.isDuration(type) ? `(c${column} / ${TICKS_PER_SECOND[type.unit]})` : expressions[i]
  );
  const all = (pattern: RegExp): boolean =>
    stages.every((stage) => pattern.test(stage.typeOf(column)));
  if (all(/^\w*INT(EGER)?$/) || all(/^(DATE|TIMESTAMP\w*)$/)) return { expressions: values };
  let lossy = new Set(values).size > 1 && !all(/^(\w*INT(EGER)?|DOUBLE)$/);
  for (const stage of stages) lossy ||= await stage.exceedsDouble(column);
  if (!lossy) return { expressions: values };
  const asWritten = values.map((value, i) => DataType.isUtf8(types[i]) ? `c${column}` : value);
  return { expressions: asWritten.map((value) => `${value}::VARCHAR`) };
}
