import type { Field } from "apache-arrow";
import { type ArrowColumn, lengthOf, traitsOf } from "../arrow/columns.ts";
import { quantityOf } from "../arrow/numbers.ts";
import { columnTexts, isNested, textReader } from "../arrow/texts.ts";
import type { CellFormat } from "../cell_format.ts";
import type { CategoryColumn, Column, NumberColumn } from "../frame.ts";
import { labelReader, readLabels } from "../labels.ts";
import type { ParseOptions, Role } from "../options.ts";
import { parseBoolean } from "../parse/words.ts";
import { readQuantities } from "../quantities.ts";
import { sorted } from "../../stats/summary.ts";
import { guessSpelling } from "./ambiguity.ts";

/** What is known about the table around a column. The parse options are those stated. */
export interface Context extends ParseOptions {
  /** The rows in the file, of which the table may be a sample. */
  readonly fileRows: number;
  readonly delimiter?: string;
}

/** A column read in the way that suits its cells, and the counts on which its role turns. */
export class Evidence {
  readonly field: Field;
  readonly cells: Column;
  readonly format: CellFormat;
  /** How often each different value occurs. */
  readonly counts: readonly number[];
  /** The cells that hold something, stray ones included. */
  readonly present: number;
  readonly missing: number;
  readonly note?: string;

  constructor(column: ArrowColumn, readonly context: Context, stated?: Role) {
    this.field = column.field;
    const { cells, format, note } = asQuantities(column, context, stated) ??
      asLabels(column, context);
    this.cells = cells;
    this.format = JSON.parse(JSON.stringify(format));
    this.note = note;
    const counts = cells.role === "category" ? labelCounts(cells) : valueCounts(cells);
    this.counts = counts;
    this.present = counts.reduce((sum, count) => sum + count, 0);
    this.missing = lengthOf(column) - this.present;
  }

  get kind(): Column["role"] {
    return this.cells.role;
  }

  get distinct(): number {
    return this.counts.length;
  }
}

/** The cells without a value in a column that is read as `kind`. */
export function countMissing(
  column: ArrowColumn,
  kind: Column["role"],
  format: CellFormat,
): number {
  let missing = 0;
  if (kind !== "category") {
    const { values, strays } = readQuantities(column, kind, format);
    for (const value of values) if (Number.isNaN(value)) missing++;
    return missing - strays.size;
  }
  const labelOf = labelReader(format, quantityOf(column.field.type) === "number");
  for (const piece of column.pieces) {
    const read = textReader(column.field, piece);
    for (let i = 0; i < piece.length; i++) if (labelOf(read(i) ?? "") === null) missing++;
  }
  return missing;
}

interface Parsed {
  readonly cells: Column;
  readonly format: CellFormat;
  readonly note?: string;
}

/** The column as numbers, instants or times of day, if it is stated to be or its cells are. */
function asQuantities(column: ArrowColumn, context: Context, stated?: Role): Parsed | undefined {
  const { field } = column;
  const { missing } = context;
  const quantity = quantityOf(field.type);
  const read = (
    role: NumberColumn["role"],
    extra: CellFormat = {},
    source = column,
  ): Parsed & { cells: NumberColumn } => {
    const { note, ...spelling } = guessSpelling(
      field.name,
      traitsOf(field).spelling ?? {},
      role,
      context,
    );
    const format = { ...spelling, missing, ...extra };
    return { cells: readQuantities(source, role, format), format, note };
  };
  if (stated === "category" || isNested(field)) return undefined;
  if (stated === "datetime") return read("datetime", { epoch: true });
  if (quantity === "time of day") return read("number", { clock: true });
  if (quantity === "instant" && stated !== "number") return read("datetime");
  if (quantity === "number") return withTruthValues(read("number"));

  const candidates = [["number", {}], ["datetime", {}], ["number", { clock: true }]] as const;
  if (quantity === undefined && (stated === "number" || !hasLeadingZeros(column))) {
    for (const [role, extra] of candidates) {
      if (stated === "number" && role !== stated) continue;
      // A glance at the first rows spares columns of words three full passes.
      const glance = read(role, extra, firstRows(column)).cells;
      if (glance.strays.size >= 100 && glance.values.every(Number.isNaN)) continue;
      const parsed = read(role, extra);
      if (isMostlyParsed(parsed.cells)) return withTruthValues(parsed);
    }
  }
  return stated === "number" ? read("number", { boolean: true }) : undefined;
}

function firstRows({ field, pieces }: ArrowColumn): ArrowColumn {
  return { field, pieces: pieces.slice(0, 1).map((p) => p.slice(0, Math.min(p.length, 500))) };
}

/** A column of zeros and ones may come as true and false in the next file. */
function withTruthValues(parsed: Parsed & { cells: NumberColumn }): Parsed {
  const { role, values, strays } = parsed.cells;
  const binary = role === "number" && strays.size === 0 &&
    values.every((value) => value === 0 || value === 1 || Number.isNaN(value));
  return binary ? { ...parsed, format: { ...parsed.format, boolean: true } } : parsed;
}

/** Whether the cells are codes such as `02134`: a slip or two among numbers is not enough. */
function hasLeadingZeros(column: ArrowColumn): boolean {
  const text = columnTexts(column);
  const rows = lengthOf(column);
  const lengths = new Set<number>();
  let padded = 0;
  let digits = 0;
  for (let row = 0; row < rows; row += Math.ceil(rows / 5000)) {
    const cell = text(row)?.trim() ?? "";
    if (!/^\d+$/.test(cell)) continue;
    digits++;
    lengths.add(cell.length);
    if (cell.length > 2 && cell[0] === "0") padded++;
  }
  return padded > (lengths.size === 1 ? 0 : Math.max(1, digits / 20));
}

/** Whether the cells that did not parse are strays among quantities, rather than labels. */
function isMostlyParsed(cells: NumberColumn): boolean {
  const { values, strays } = cells;
  const parsed = values.reduce((count, value) => count + Number(!Number.isNaN(value)), 0);
  if (parsed <= strays.size) return false;
  if (strays.size <= Math.max(1, parsed / 50)) return true;
  // Few numbers beside a common word, as in 1, 2, 3, "4+", are labels themselves.
  const words = new Set(strays.values()).size;
  const numbers = valueCounts(cells).length - words;
  return numbers > 10 && (strays.size <= parsed / 5 || words <= 5);
}

function asLabels(column: ArrowColumn, { missing }: Context): Parsed {
  const plain = readLabels(column, { missing });
  const counts = labelCounts(plain);
  const shareOf = (test: (level: string) => boolean): number =>
    plain.levels.reduce((sum, level, i) => sum + (test(level) ? counts[i] : 0), 0) /
    counts.reduce((sum, count) => sum + count, 0);
  const [yes, no] = [true, false].map((truth) => shareOf((level) => parseBoolean(level) === truth));
  const { length } = plain.levels[0] ?? "";
  const format = {
    missing,
    boolean: yes + no > (yes > 0 && no > 0 ? 0.95 : 0.999) || undefined,
    codes: (counts.length > 1 && shareOf((level) => /^[A-Z]{2,5}$/.test(level)) > 0.9 &&
      plain.levels.some((level) => /^[A-Z]{2}$|^EMEA$|^APAC$/.test(level)) && yes + no < 0.95) ||
      undefined,
    digits: shareOf((level) => level.length === length && /^\d+$/.test(level)) > 0.95 &&
        plain.levels.some((level) => /^0\d/.test(level))
      ? length
      : undefined,
  };
  return { cells: format.boolean || format.codes ? readLabels(column, format) : plain, format };
}

function labelCounts({ codes, levels }: CategoryColumn): number[] {
  const counts = levels.map(() => 0);
  for (const code of codes) if (code >= 0) counts[code]++;
  return counts;
}

function valueCounts({ values, strays }: NumberColumn): number[] {
  const counts = [...Map.groupBy(strays.values(), (text) => text).values()].map((g) => g.length);
  sorted(values).forEach((value, i, all) => {
    if (i > 0 && value === all[i - 1]) counts[counts.length - 1]++;
    else counts.push(1);
  });
  return counts;
}
