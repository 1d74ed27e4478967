/**
 * The rows that are at odds with a related table: orphans, and copies that disagree with the parent.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import { columnNames, quoteSome } from "../../io/names.ts";
import { cellTexts } from "../../io/rows.ts";
import { type ColumnProfile, profileTable } from "../../schema/profile.ts";
import { readFrame } from "../../schema/read_frame.ts";
import { columnSpec } from "../../schema/spec.ts";
import { counted, formatNumber } from "../../text/numbers.ts";
import type { Tally } from "../metrics/tallies.ts";
import { NO_KEY, ORPHAN, type Reference, stemsOf } from "./references.ts";

/** The cells of one column that break one reference. It may have none. */
export interface ReferenceFault {
  readonly type: "orphan" | "disagreement";
  readonly column: string;
  /** The parent's column, as `customers.id`. */
  readonly target: string;
  /** The rows that could be compared. */
  readonly compared: number;
  readonly cells: readonly {
    readonly row: number;
    readonly value: string;
    /** What the parent row holds. */
    readonly expected?: string;
  }[];
}

/** A column is a copy of the parent's if it agrees in this share of the rows. */
const COPIED = 0.8;
/** A rise over the usual share that fails a batch. */
const LARGE_RISE = 0.01;

function textsOf(table: Table, name: string): (row: number) => string {
  const read = cellTexts(table, columnNames(table).indexOf(name));
  return (row) => read(row) ?? "";
}

/** The orphans of a reference. */
export function orphansOf(
  table: Table,
  { columns, parentColumns, parent, rows }: Reference,
): ReferenceFault {
  const texts = columns.map((name) => textsOf(table, name));
  const orphans = rows.keys().filter((row) => rows[row] === ORPHAN);
  return {
    type: "orphan",
    column: columns[0],
    target: `${parent.name}.${parentColumns.join(", ")}`,
    compared: rows.filter((row) => row !== NO_KEY).length,
    cells: Array.from(
      orphans,
      (row) => ({ row, value: texts.map((text) => text(row)).join(", ") }),
    ),
  };
}

/** For each column that copies one of the parent's, the cells that differ from it. */
export function disagreementsOf(table: Table, reference: Reference): ReferenceFault[] {
  const { parent, rows } = reference;
  const subject = new Set([parent.name, ...reference.columns].flatMap(stemsOf));
  // `customer_city` is the `city` of `customers`.
  const bare = (name: string): string =>
    stemsOf(name).filter((word) => !subject.has(word)).join("");
  const theirs = columnNames(parent.table).filter((name) =>
    !reference.parentColumns.includes(name)
  );
  return columnNames(table).filter((name) => !reference.columns.includes(name)).flatMap(
    (column) => {
      const source = theirs.find((name) => name === column) ??
        theirs.find((name) => bare(name) !== "" && bare(name) === bare(column));
      if (source === undefined) return [];
      const [profile] = profileTable(parent.table.select([source]));
      const [own, original] = [
        valuesOf(table, column, profile),
        valuesOf(parent.table, source, profile),
      ];
      const compared = rows.keys()
        .filter((row) =>
          rows[row] >= 0 && own(row) !== undefined && original(rows[row]) !== undefined
        )
        .toArray();
      const differing = compared.filter((row) => own(row) !== original(rows[row]));
      if (compared.length === 0 || differing.length > (1 - COPIED) * compared.length) return [];
      const [written, expected] = [textsOf(table, column), textsOf(parent.table, source)];
      return {
        type: "disagreement",
        column,
        target: `${parent.name}.${source}`,
        compared: compared.length,
        cells: differing.map((row) => ({
          row,
          value: written(row),
          expected: expected(rows[row]),
        })),
      };
    },
  );
}

/** Reads a column in the role of the parent's, so that `1.50` equals `1.5` in any format. */
function valuesOf(
  table: Table,
  name: string,
  profile: ColumnProfile,
): (row: number) => string | number | undefined {
  const { role, format } = columnSpec(profile);
  const [cells] = readFrame(table, [{ name, role, format: { ...format, invalid: true } }]).columns;
  if (cells.role === "category") return (row) => cells.levels[cells.codes[row]];
  return (row) => Number.isNaN(cells.values[row]) ? cells.invalid.get(row) : cells.values[row];
}

/** A fault as a count, for a check. An orphan fails a batch, and a disagreement warns. */
export function tallyOf(
  { type, column, target, compared, cells }: ReferenceFault,
  sourceRows: ArrayLike<number>,
): Tally {
  const rows = counted(cells.length, "row");
  const [first] = cells;
  return {
    // The parent's name is left out, since its file may have the date in its name.
    key: `${type} ${column}`,
    kind: "reference",
    column,
    hits: cells.length,
    of: compared,
    largeRise: LARGE_RISE,
    severity: type === "orphan" ? "fail" : "warn",
    message: type === "orphan"
      ? `${column} is not in ${target} in ${rows}: ${
        quoteSome([...new Set(cells.map(({ value }) => value))])
      }`
      : `${column} disagrees with ${target} in ${rows}` +
        (first
          ? `, such as row ${formatNumber(sourceRows[first.row] + 1)}: ${
            quoteSome([first.value])
          } for ${quoteSome([first.expected!])}`
          : ""),
  };
}
