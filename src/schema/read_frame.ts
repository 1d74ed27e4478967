import type { Table } from "apache-arrow";
import { OddrowError } from "../errors.ts";
import { nearest } from "../text/nearest.ts";
import { finish, mapping, type Work } from "../work.ts";
import { type ArrowColumn, columnAt } from "../io/arrow/columns.ts";
import type { CellFormat } from "./cell_format.ts";
import type { Column, Frame, NumberColumn } from "./frame.ts";
import { readLabels } from "./labels.ts";
import { quoteSome } from "../io/names.ts";
import { formatToRead, readQuantities } from "./quantities.ts";
import { readingOf } from "../io/reading.ts";
import { parsedCount } from "./roles/counts.ts";
import { rowTaker, toTable } from "../io/rows.ts";

export type { CellFormat } from "./cell_format.ts";

/** A column that a model reads, and how it read it when it was fitted. */
export interface ColumnSpec {
  readonly name: string;
  readonly role: Column["role"];
  readonly format: CellFormat;
}

/**
 * Parses the named columns of a table, or of any chunk of one. It may be of another file type than
 * the table that was profiled, and spell its numbers, dates and truth values in another way.
 */
export function readFrame(input: Table, specs: readonly ColumnSpec[]): Frame {
  return finish(readingFrame(input, specs));
}

/** {@linkcode readFrame}, a column at a time; with `rows`, of those rows alone. */
export function* readingFrame(
  input: Table,
  specs: readonly ColumnSpec[],
  rows?: ArrayLike<number>,
): Work<Frame> {
  const table = toTable(input);
  const take = rows ? rowTaker(table, rows) : (column: ArrowColumn) => column;
  const indices = findColumns(specs.map(({ name }) => name), table.schema.names as string[]);
  const { stated } = readingOf(table);
  const columns = yield* mapping(specs, ({ name, role, format: fitted }, i): Column => {
    const source = take(columnAt(table, indices[i]));
    const format = { ...fitted, missing: stated?.missing ?? fitted.missing };
    if (role === "category") return { ...readLabels(source, format), name };
    const cells = readQuantities(source, role, formatToRead(source.field, role, format, stated));
    return { ...format.invalid ? cells : checked(cells), name };
  });
  return { rows: rows?.length ?? table.numRows, columns };
}

/** A column's name without its spacing and case. No more is overlooked: `price $` is not `price €`. */
export function looseName(name: string): string {
  return name.normalize("NFKC").toLowerCase().replace(/[\s_.-]/g, "");
}

/** Where each wanted column is. `Unit Price` stands in for `unit_price` if no other column could. */
export function findColumns(wanted: readonly string[], present: readonly string[]): number[] {
  const places = new Map(present.map((name, index) => [name, index]));
  const absent = wanted.filter((name) => !places.has(name));
  if (absent.length > 0) {
    const spare = [...new Set(present).difference(new Set(wanted))];
    const offers = Map.groupBy(spare, looseName);
    for (const [key, names] of Map.groupBy(absent, looseName)) {
      const offer = offers.get(key);
      if (names.length === 1 && offer?.length === 1) places.set(names[0], places.get(offer[0])!);
    }
    const lacking = absent.filter((name) => !places.has(name));
    if (lacking.length > 0) throw absentColumns(lacking, spare);
  }
  return wanted.map((name) => places.get(name)!);
}

function absentColumns(absent: string[], spare: string[]): OddrowError {
  const close = nearest(absent[0], spare);
  const [columns, them] = absent.length === 1 ? ["column", "it"] : ["columns", "them"];
  return new OddrowError(
    `The table lacks the ${columns} ${quoteSome(absent)}, which the model reads. ` +
      (close
        ? `Is "${close}" meant to be "${absent[0]}"?`
        : `Add ${them}, or fit without ${them}.`),
  );
}

/** A few invalid cells are anomalies; a column of little else is not the column that was fitted. */
function checked(column: NumberColumn): NumberColumn {
  const { name, role, invalid } = column;
  if (invalid.size < 20 || parsedCount(column) > invalid.size / 10) return column;

  const [kind, flag] = role === "number" ? ["numbers", "--decimal"] : ["dates", "--date-order"];
  throw new OddrowError(
    `Column "${name}" should hold ${kind}, but holds ${
      quoteSome([...new Set(invalid.values())])
    }. ` +
      `Check the file, or say how to read it with ${flag} or --missing.`,
  );
}
