/**
 * Parses a batch's columns as its history has read them, and summarises each.
 *
 * @module
 */
import type { Table } from "apache-arrow";
import type { CategoryColumn, Column, NumberColumn } from "../schema/frame.ts";
import { isNearlyUnique } from "../schema/keys.ts";
import { type ColumnProfile, type ProfileOptions, profileTable } from "../schema/profile.ts";
import { readFrame } from "../schema/read_frame.ts";
import { deviation, mean, quantile, sorted, sum } from "../stats/summary.ts";
import { parseNumber } from "../text/parse/number.ts";
import {
  columnOf,
  type ColumnSummary,
  type Estimate,
  type NumberSummary,
  type Summary,
} from "./history/summary.ts";

/** A column of a batch, parsed and summarised. */
export interface SummarisedColumn {
  readonly cells: Column;
  readonly summary: ColumnSummary;
  /** Whether it seems to name each row. */
  readonly isKey: boolean;
  /** A guess about its notation that the user should know of. */
  readonly note?: string;
}

/** The most labels of a column that are kept. */
export const MOST_LABELS = 200;
/** With fewer values than this, a column does not settle how later batches are read. */
const LEAST_VALUES = 20;

type Parsing = Pick<ColumnSummary, "kind" | "format">;

/** The cells of a column that hold a value of its kind. */
export function valueCount({ rows }: Pick<Summary, "rows">, column: ColumnSummary): number {
  return rows - column.missing - column.invalid;
}

/** The column as the latest of the `batches` that says enough of it has it. */
export function usualColumn(batches: readonly Summary[], name: string): ColumnSummary | undefined {
  const batch = batches.findLast((batch) => {
    const column = columnOf(batch, name);
    return column !== undefined && valueCount(batch, column) >= LEAST_VALUES;
  });
  return batch && columnOf(batch, name);
}

/**
 * Parses each column as the `earlier` batches did, since a guess may fall either way from day to
 * day. A column that now plainly holds another kind of value, or has a stated role, is read anew.
 */
export function parseColumns(
  table: Table,
  earlier: readonly Summary[],
  options: ProfileOptions,
): SummarisedColumn[] {
  return profileTable(table, options).map((profile) => {
    const { name, role, note } = profile;
    const own = parsingOf(profile);
    const usual = Object.hasOwn(options.roles ?? {}, name) ? undefined : usualColumn(earlier, name);
    const parse = (parsing: Parsing): SummarisedColumn => {
      const cells = readColumn(table, name, parsing);
      const summary = summarise(cells, parsing, usual);
      const isKey = role === "id" && isNearlyUnique(summary.distinct, table.numRows);
      return { cells, summary, isKey, note: parsing === own ? note : undefined };
    };
    const isQuantity = own.kind === "number" || own.kind === "datetime";
    // A batch whose own cells settle their notation corrects an earlier guess.
    if (usual === undefined || (isQuantity && own.kind === usual.kind && !note)) return parse(own);
    const asUsual = parse(usual);
    const { invalid, labels } = asUsual.summary;
    const hasChanged = usual.kind === "number" || usual.kind === "datetime"
      ? invalid > valueCount({ rows: table.numRows }, asUsual.summary)
      : isQuantity && !usual.numeric &&
        !labels?.some(([label]) => usual.labels?.some(([known]) => known === label));
    return hasChanged ? parse(own) : asUsual;
  });
}

function parsingOf({ role, constant, format }: ColumnProfile): Parsing {
  const readAs = constant ?? role;
  if (readAs === "number" || readAs === "datetime") return { kind: readAs, format };
  return { kind: readAs === "category" ? "label" : "code", format };
}

function readColumn(table: Table, name: string, { kind, format }: Parsing): Column {
  const role = kind === "number" || kind === "datetime" ? kind : "category";
  // Cells that do not parse are to be counted, however many they are.
  return readFrame(table, [{ name, role, format: { ...format, invalid: true } }]).columns[0];
}

function summarise(cells: Column, { kind, format }: Parsing, usual?: ColumnSummary): ColumnSummary {
  const counted = cells.role === "category"
    ? summariseLabels(cells, kind === "label", usual)
    : summariseQuantities(cells);
  return { name: cells.name, kind, format, ...counted };
}

type Counted = Omit<ColumnSummary, "name" | keyof Parsing>;

function summariseLabels(
  { codes, levels }: CategoryColumn,
  keepsLabels: boolean,
  usual?: ColumnSummary,
): Counted {
  const counts = new Uint32Array(levels.length);
  for (const code of codes) if (code >= 0) counts[code]++;
  const first = levels.slice(0, MOST_LABELS);
  const fewest = Math.min(levels.length, usual?.distinct ?? Infinity);
  return {
    missing: codes.length - sum(counts),
    invalid: 0,
    distinct: levels.length,
    numeric:
      first.filter((level) => !Number.isNaN(parseNumber(level, "."))).length > first.length / 2,
    labels: keepsLabels && fewest <= MOST_LABELS
      ? levels.map((level, at) => [level, counts[at]] as const).sort((a, b) => b[1] - a[1])
        .slice(0, MOST_LABELS)
      : undefined,
  };
}

function summariseQuantities({ role, values, invalid }: NumberColumn): Counted {
  const ascending = sorted(values);
  let [distinct, run] = [0, 0];
  let mode = { value: 0, count: 0 };
  ascending.forEach((value, at) => {
    if (value !== ascending[at - 1]) [distinct, run] = [distinct + 1, 0];
    if (++run > mode.count) mode = { value, count: run };
  });
  return {
    missing: values.length - ascending.length - invalid.size,
    invalid: invalid.size,
    distinct,
    numbers: role === "number" && distinct > 0 ? { mode, ...shapeOf(ascending) } : undefined,
  };
}

/** Logarithms turn a change of unit into a shift, and keep a few huge values from deciding a mean. */
function shapeOf(ascending: Float64Array): Omit<NumberSummary, "mode"> {
  const logs = ascending.filter((value) => value !== 0).map((value) => Math.log(Math.abs(value)));
  const size = logs.length > 1 ? meanOf(logs) : undefined;
  return {
    median: quantile(ascending, 0.5),
    negative: ascending.filter((value) => value < 0).length,
    size,
    spread: size && meanOf(logs.map((log) => Math.abs(log - size.value))),
  };
}

function meanOf(values: Float64Array): Estimate {
  return { value: mean(values), variance: deviation(values) ** 2 / (values.length - 1) };
}
