import type { Table } from "apache-arrow";
import { OddrowError } from "../../errors.ts";
import { formatValue, styleOf } from "../../explain/reasons/values.ts";
import type { ColumnSpec } from "../../schema/spec.ts";
import { countBelow, descendingOrder, sorted } from "../../stats/summary.ts";
import { readFrame } from "../../schema/read_frame.ts";
import { cellTexts } from "../../io/rows.ts";

/** The numbers or dates of a column, in a sample of the rows. */
export interface NumberSample {
  readonly kind: "numbers";
  readonly spec: ColumnSpec;
  /** By sampled row; NaN where there is none. */
  readonly values: Float64Array;
  /** Never empty. */
  readonly ascending: Float64Array;
  /** Its values, if they are few. */
  readonly levels?: readonly Level[];
  format(value: number): string;
}

/** One label of a column. */
export interface Level {
  /** As a model has it, such as `true`. */
  readonly value: string | number;
  /** As the table first writes it, such as `Yes`. */
  readonly name: string;
  readonly share: number;
}

/** The labels of a column, in a sample of the rows. */
export interface LevelSample {
  readonly kind: "levels";
  readonly spec: ColumnSpec;
  /** The commonest first. */
  readonly levels: readonly Level[];
  /** By sampled row, its index into `levels`; NaN where it has none. */
  readonly values: Float64Array;
}

/** Enough of a column to draw it. All the column samples of a table are of the same rows. */
export type ColumnSample = NumberSample | LevelSample;

/** Numbers with no more different values than this are better drawn one by one. */
const FEW = 4;

function fewLevels(
  ascending: Float64Array,
  rows: number,
  format: (value: number) => string,
): Level[] | undefined {
  const values = [...new Set(ascending)];
  if (values.length > FEW) return undefined;
  return values.map((value, i) => {
    const count = countBelow(ascending, values[i + 1] ?? Infinity) - countBelow(ascending, value);
    return { value, name: format(value), share: count / rows };
  }).sort((a, b) => b.share - a.share);
}

/**
 * Parses a sample of one column.
 *
 * @throws {OddrowError} If the cells are not the numbers or dates that `spec` says.
 */
export function sampleOf(sample: Table, spec: ColumnSpec): ColumnSample {
  const [column] = readFrame(sample, [spec]).columns;
  if (column.role !== "category") {
    const [{ values }, style] = [column, styleOf(column, spec.format)];
    const ascending = sorted(values);
    if (ascending.length === 0) throw new OddrowError(`"${spec.name}" holds no ${spec.role}.`);
    const short = { ...style, digits: Math.min(style.digits, 7) };
    const format = (value: number): string =>
      style.as === "date" ? formatValue(value, style).slice(0, 10) : formatValue(
        Number(value.toPrecision(Number.isInteger(value) ? 15 : short.digits)),
        style,
      );
    return {
      kind: "numbers",
      spec,
      values,
      ascending,
      format,
      levels: fewLevels(ascending, values.length, format),
    };
  }
  const [counts, written] = [new Uint32Array(column.levels.length), cellTexts(sample, 0)];
  const names: string[] = [];
  column.codes.forEach((code, row) => {
    if (code >= 0 && counts[code]++ === 0) names[code] = written(row)!.trim();
  });
  const order = descendingOrder(counts);
  const places = new Float64Array(order.length);
  order.forEach((code, place) => places[code] = place);
  return {
    kind: "levels",
    spec,
    levels: Array.from(order, (code) => (
      { value: column.levels[code], name: names[code], share: counts[code] / sample.numRows }
    )),
    values: Float64Array.from(column.codes, (code) => places[code] ?? NaN),
  };
}
