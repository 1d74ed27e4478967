/**
 * Hours and weekdays are judged as the clocks of a column's own zone showed them.
 *
 * @module
 */
import { DataType } from "apache-arrow";
import { type ArrowColumn, lengthOf } from "../io/arrow/columns.ts";
import { columnTexts } from "../io/arrow/texts.ts";
import { parseOffset } from "../text/parse/date.ts";
import { zoneOffsets } from "../text/zones.ts";

/** The cells, spread over a column, in which a written zone is looked for. */
const SAMPLE = 200;
const IN_UTC = /(z|utc|gmt)$/i;

function typedZone({ field: { type } }: ArrowColumn): string | undefined {
  const zone = DataType.isTimestamp(type) ? type.timezone : undefined;
  return zone && !/^((Etc\/)?UTC|[+-]00:00)$/.test(zone) ? zone : undefined;
}

/** The zone of a column's type, or an offset such as `+02:00` that its cells state, if not UTC. */
export function zoneOf(column: ArrowColumn): string | undefined {
  if (DataType.isTimestamp(column.field.type)) return typedZone(column);
  const [text, rows] = [columnTexts(column), lengthOf(column)];
  for (let row = 0; row < rows; row += Math.ceil(rows / SAMPLE)) {
    const offset = parseOffset(text(row)?.trim() ?? "");
    if (offset === 0) continue;
    return (offset < 0 ? "-" : "+") + new Date(Math.abs(offset)).toISOString().slice(11, 16);
  }
  return undefined;
}

/**
 * By row, how far local time is ahead of the `instants` of a column. The column's own zone counts
 * first. Where it is in UTC, the `fitted` zone does. Times without a zone are local already.
 */
export function offsetsOf(
  column: ArrowColumn,
  instants: Float64Array,
  fitted: string,
): Float64Array | undefined {
  const { type } = column.field;
  const inZone = zoneOffsets(typedZone(column) ?? fitted);
  if (DataType.isTimestamp(type)) return type.timezone ? instants.map(inZone) : undefined;
  const text = columnTexts(column);
  return instants.map((instant, row) => {
    const cell = text(row)?.trim() ?? "";
    return IN_UTC.test(cell) ? inZone(instant) : parseOffset(cell);
  });
}
