/**
 * Faults planted in a copy of a table, so that methods can be compared where no anomaly is known.
 *
 * @module
 */
import { DataType, Field, Float64, type Table, Utf8, vectorFromArray } from "apache-arrow";
import { OddrowError } from "../errors.ts";
import { type ArrowColumn, columnsOf, tableOf, traitsOf } from "../io/arrow/columns.ts";
import { columnNames } from "../io/names.ts";
import { nonDataRows, withNonData } from "../io/non_data/marks.ts";
import { cellTexts } from "../io/rows.ts";
import type { NumberColumn } from "../schema/frame.ts";
import type { ColumnProfile } from "../schema/profile.ts";
import { readFrame } from "../schema/read_frame.ts";
import type { ColumnSpec } from "../schema/spec.ts";
import { Random } from "../stats/random.ts";
import { deviation, mean, range } from "../stats/summary.ts";
import { type Truth, UNKNOWN } from "./protocols.ts";

/** A way to corrupt one column. */
interface Fault {
  readonly column: number;
  /** The corrupted cell of a row, if that row lends itself. */
  corrupt(row: number, random: Random): string | undefined;
}

/** A column that faults may be planted in. */
interface PlantableColumn {
  readonly column: number;
  readonly text: (row: number) => string | null;
}

type Numbers = PlantableColumn & Pick<NumberColumn, "values"> & { readonly decimalComma: boolean };

/** The rows that get a fault: this share, or the least number if that is not too large a share. */
const FAULTS = { share: 0.01, least: 12, mostShare: 0.1 };
/** The draws after which a kind of fault gives way to the next. */
const TRIES = 1000;
/** A column with fewer values than this is a code rather than a measurement. */
const MEASURED = 20;
/** A column is implied by another that correlates with it this strongly. */
const IMPLIED = 0.8;
/** Correlations are sought among at most this many columns, on about this many rows. */
const CORRELATED = { columns: 64, rows: 10_000 };
/** The digits of a number in a cell, with the marks between them. */
const DIGITS = /[.,]?\d(?:[\d.,'\s]*\d)?/;

function correlation({ values: a }: Numbers, { values: b }: Numbers): number {
  const stride = Math.ceil(a.length / CORRELATED.rows);
  const rows = range(Math.floor(a.length / stride)).map((at) => at * stride)
    .filter((row) => !Number.isNaN(a[row] + b[row]));
  const [x, y] = [a, b].map((values) => Array.from(rows, (row) => values[row]));
  const [xMean, yMean] = [mean(x), mean(y)];
  return mean(x.map((value, i) => (value - xMean) * (y[i] - yMean))) /
    (deviation(x) * deviation(y));
}

/** A number is 100 times too large. It keeps its decimal mark, its decimals and any unit. */
function slip({ column, text, values, decimalComma }: Numbers): Fault {
  const mark = decimalComma ? "," : ".";
  const times100 = (digits: string): string => {
    const [whole, decimals = ""] = digits.split(mark).map((part) => part.replace(/\D/g, ""));
    const moved = decimals + "00";
    const before = (whole + moved.slice(0, 2)).replace(/^0+(?=\d)/, "");
    return decimals === "" ? before : before + mark + moved.slice(2);
  };
  return {
    column,
    corrupt: (row) => values[row] ? text(row)?.replace(DIGITS, times100) : undefined,
  };
}

/** A number is copied from a row in which it is at least two standard deviations away. */
function swap({ column, text, values }: Numbers): Fault {
  const far = 2 * deviation(values.filter((value) => !Number.isNaN(value)));
  return {
    column,
    corrupt(row, random) {
      const other = random.integer(values.length);
      return Math.abs(values[other] - values[row]) > far ? text(other)! : undefined;
    },
  };
}

/** A label loses a letter. */
function typo({ column, text }: PlantableColumn): Fault {
  return {
    column,
    corrupt(row, random) {
      const letters = [...text(row) ?? ""];
      if (letters.length <= 4) return undefined;
      return letters.toSpliced(random.integer(letters.length), 1).join("");
    },
  };
}

/** By kind, the faults that the columns allow. */
function faultsOf(
  table: Table,
  profiles: readonly ColumnProfile[],
  skipped: Set<number>,
): Fault[][] {
  const names = columnNames(table);
  const targets = profiles.map((profile) => {
    const column = names.indexOf(profile.name);
    return { profile, column, field: table.schema.fields[column], text: cellTexts(table, column) };
  });
  const measured = targets.filter(({ profile: { role, distinct, format }, field: { type } }) =>
    role === "number" && distinct >= MEASURED && !format.clock && !format.duration &&
    [DataType.isUtf8, DataType.isInt, DataType.isFloat, DataType.isDecimal].some((is) => is(type))
  );
  const frame = readFrame(table, measured.map(({ profile }) => profile as ColumnSpec));
  const numbers = measured.map(({ profile, field, ...target }, at): Numbers => ({
    ...target,
    values: (frame.columns[at] as NumberColumn).values.map((value, row) =>
      skipped.has(row) ? NaN : value
    ),
    decimalComma: DataType.isUtf8(field.type) && !traitsOf(field).decimalPoint &&
      profile.format.decimal === ",",
  }));
  const compared = numbers.slice(0, CORRELATED.columns);
  const implied = compared.filter((a) =>
    compared.some((b) => a !== b && Math.abs(correlation(a, b)) > IMPLIED)
  );
  const labels = targets.filter(({ profile, field, text }) =>
    profile.role === "category" && DataType.isUtf8(field.type) &&
    range(table.numRows).some((row) => /\p{L}{5}/u.test(text(row) ?? ""))
  );
  return [numbers.map(slip), implied.map(swap), labels.map(typo)].filter(({ length }) =>
    length > 0
  );
}

/** A column with some cells replaced. Text stays text, and any type of number becomes a double. */
function withCells(
  { field, pieces }: ArrowColumn,
  text: PlantableColumn["text"],
  cells: ReadonlyMap<number, string>,
): ArrowColumn {
  const isText = DataType.isUtf8(field.type);
  let row = 0;
  const replaced = pieces.map(({ length }) => {
    const texts = Array.from({ length }, () => cells.get(row++) ?? text(row - 1));
    const vector = isText
      ? vectorFromArray(texts, new Utf8())
      : vectorFromArray(texts.map((cell) => cell === null ? null : Number(cell)), new Float64());
    return vector.data[0];
  });
  return { field: isText ? field : new Field(field.name, new Float64(), true), pieces: replaced };
}

/**
 * Corrupts one cell in 1% of a table's rows, taking in turn each kind of fault that the `profiles`
 * allow. Rows that are `spared`, or are not data, get none, and their truth is unknown.
 */
export function plantFaults(
  table: Table,
  profiles: readonly ColumnProfile[],
  seed: number,
  spared: readonly number[] = [],
): { table: Table; truth: Truth } {
  const skipped = new Set([...spared, ...nonDataRows(table).map(({ row }) => row)]);
  const truth = new Int8Array(table.numRows).map((_, row) => skipped.has(row) ? UNKNOWN : 0);
  const rows = table.numRows - skipped.size;
  const count = Math.max(FAULTS.share * rows, Math.min(FAULTS.least, FAULTS.mostShare * rows));
  const kinds = faultsOf(table, profiles, skipped);
  const planted = new Map<number, Map<number, string>>();
  const random = new Random(seed);
  for (let turn = 0; turn < count && kinds.length > 0; turn++) {
    for (let tries = 0; tries < TRIES * kinds.length; tries++) {
      const row = random.integer(table.numRows);
      if (truth[row] !== 0) continue;
      const { column, corrupt } = random.pick(
        kinds[(turn + Math.floor(tries / TRIES)) % kinds.length],
      );
      const cell = corrupt(row, random);
      if (cell === undefined) continue;
      planted.set(column, (planted.get(column) ?? new Map()).set(row, cell));
      truth[row] = 1;
      break;
    }
  }
  if (planted.size === 0 || !truth.includes(0)) {
    throw new OddrowError(
      `Cannot plant faults: it takes a column with ${MEASURED} different numbers, or labels of ` +
        "five letters. Name a column of known anomalies with --truth.",
    );
  }
  const columns = columnsOf(table).map((own, column) =>
    planted.has(column) ? withCells(own, cellTexts(table, column), planted.get(column)!) : own
  );
  return { table: withNonData(tableOf(columns, table.schema.metadata), nonDataRows(table)), truth };
}
