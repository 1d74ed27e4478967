/**
 * Turns synthetic inputs back into cells, in the user's own units and labels.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { Encoded } from "../../encode/encoded.ts";
import type { Encoder } from "../../encode/encoder.ts";
import { restore } from "../../encode/numbers.ts";
import type { Synthetic } from "../../generative/synthesis/synthesis.ts";
import { columnNames } from "../../io/names.ts";
import { typedCell } from "../../io/arrow/typed_cell.ts";
import { writerOf } from "../../rules/writer.ts";
import type { ParsedColumn } from "../../schema/parsed_column.ts";
import { rowOf } from "../../stats/matrix.ts";
import { range } from "../../stats/summary.ts";

/** The rows that were learnt from. */
export interface Learnt {
  readonly table: Table;
  readonly encoder: Encoder;
  readonly data: Encoded;
}

/** Gives a synthetic row's cell in one column, as text. An empty text is a gap. */
export type CellWriter = (row: number) => string;

/** The most rows, besides the confirmed anomalies, from which a cell may be copied. */
const DONORS = 1000;

/** Copies the real cell whose inputs are nearest to the synthetic ones. */
function copier(
  column: ParsedColumn,
  inputs: number[],
  data: Encoded,
  made: Synthetic,
): CellWriter {
  const rows = [...made.examples, ...range(Math.min(DONORS, data.rows))];
  const donors = [...new Map(rows.map((row) => [column.text(row), row])).values()];
  return (row) => {
    const wanted = rowOf(made.inputs, row);
    const distanceTo = (donor: number): number => {
      const own = rowOf(data.inputs, donor);
      return inputs.reduce((total, input) => total + (own[input] - wanted[input]) ** 2, 0);
    };
    // Rare labels can have the same inputs, and then the example's own is meant.
    let nearest = made.examples[row];
    let least = distanceTo(nearest);
    for (const donor of donors) {
      const distance = distanceTo(donor);
      if (distance < least) [nearest, least] = [donor, distance];
    }
    return column.text(nearest);
  };
}

/**
 * The writer for `column`, which is the encoder's column number `index`. A number is new, and has its
 * column's decimals and notation. A label or a date is copied from a real row, and so is a number
 * whose example is a gap or a word, or which its column's type cannot hold.
 */
export function cellWriter(
  column: ParsedColumn,
  index: number,
  { table, encoder, data }: Learnt,
  made: Synthetic,
): CellWriter {
  const own = encoder.fields.filter((field) => field.column === index);
  const inputs = own.flatMap(({ start, width }) => Array.from(range(width), (i) => start + i));
  const copy = copier(column, inputs, data, made);
  const field = encoder.fields.indexOf(own[0]);
  const [code, { circle }] = [encoder.codes[field], encoder.features[field]];
  if (column.spec.kind !== "number" || code.kind !== "number" || circle) return copy;

  const { type } = table.schema.fields[columnNames(table).indexOf(column.name)];
  const isSigned = column.ascending[0] < 0;
  return (row) => {
    if (Number.isNaN(column.values[made.examples[row]])) return copy(row);
    const value = restore(code, rowOf(made.inputs, row)[inputs[0]]);
    const text = writerOf(column)(isSigned ? value : Math.max(0, value), column.decimals);
    return text !== undefined && typedCell(type, text) ? text : copy(row);
  };
}
