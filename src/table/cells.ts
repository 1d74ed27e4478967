import type { Table } from "apache-arrow";
import { OddrowError } from "../errors.ts";
import { nearest } from "../text/nearest.ts";
import { columnAt } from "./arrow/columns.ts";
import type { CellFormat } from "./cell_format.ts";
import type { Column, Frame, NumberColumn } from "./frame.ts";
import { readLabels } from "./labels.ts";
import { quoteSome } from "./names.ts";
import { readQuantities, spelledAs } from "./quantities.ts";
import { readingOf } from "./reading.ts";
import { parsedCount } from "./roles/counts.ts";
import { toTable } from "./rows.ts";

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
  const table = toTable(input);
  const indices = new Map(table.schema.fields.map(({ name }, index) => [name, index]));
  const absent = specs.map(({ name }) => name).filter((name) => !indices.has(name));
  if (absent.length > 0) throw absentColumns(absent, [...indices.keys()], specs);

  const { stated } = readingOf(table);
  const columns = specs.map(({ name, role, format: fitted }): Column => {
    const source = columnAt(table, indices.get(name)!);
    const format = { ...fitted, missing: stated?.missing ?? fitted.missing };
    if (role === "category") return readLabels(source, format);
    return checked(readQuantities(source, role, spelledAs(source.field, role, format, stated)));
  });
  return { rows: table.numRows, columns };
}

function absentColumns(
  absent: string[],
  present: string[],
  specs: readonly ColumnSpec[],
): OddrowError {
  const wanted = new Set(specs.map(({ name }) => name));
  const close = nearest(absent[0], present.filter((name) => !wanted.has(name)));
  const [columns, them] = absent.length === 1 ? ["column", "it"] : ["columns", "them"];
  return new OddrowError(
    `The table lacks the ${columns} ${quoteSome(absent)}, which the model reads. ` +
      (close
        ? `Is "${close}" meant to be "${absent[0]}"?`
        : `Add ${them}, or fit without ${them}.`),
  );
}

/** A few stray cells are anomalies; a column of little else is not the column that was fitted. */
function checked(column: NumberColumn): NumberColumn {
  const { name, role, strays } = column;
  if (strays.size < 20 || parsedCount(column) > strays.size / 10) return column;

  const [kind, flag] = role === "number" ? ["numbers", "--decimal"] : ["dates", "--date-order"];
  throw new OddrowError(
    `Column "${name}" should hold ${kind}, but holds ${
      quoteSome([...new Set(strays.values())])
    }. ` +
      `Check the file, or say how to read it with ${flag} or --missing.`,
  );
}
