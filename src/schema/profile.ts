import type { Table } from "apache-arrow";
import { UsageError } from "../errors.ts";
import { Random } from "../stats/random.ts";
import { sum } from "../stats/summary.ts";
import { suggest } from "../text/nearest.ts";
import { finish, mapping, type Work } from "../work.ts";
import { type ArrowColumn, columnsOf, lengthOf } from "../io/arrow/columns.ts";
import { quantityOf } from "../io/arrow/numbers.ts";
import { isNested } from "../io/arrow/texts.ts";
import type { CellFormat } from "./cell_format.ts";
import type { Column } from "./frame.ts";
import { readLabels } from "./labels.ts";
import { countMissing } from "./missing.ts";
import { columnNames } from "../io/names.ts";
import { type ParseOptions, type Role, ROLES } from "../io/options.ts";
import { readingOf } from "../io/reading.ts";
import type { Context } from "./roles/ambiguity.ts";
import { valueCounts } from "./roles/counts.ts";
import { guessRole, type RoleGuess } from "./roles/guess.ts";
import { interpret } from "./roles/interpret.ts";
import { rowTaker, toTable } from "../io/rows.ts";

export type { CellFormat } from "./cell_format.ts";
export { type ParseOptions, type Role, ROLES } from "../io/options.ts";

/** What a column is to a model, and why. */
export interface ColumnProfile {
  readonly name: string;
  readonly role: Role;
  /** A few words for the user on why the column has its role. */
  readonly reason: string;
  /** The cells without a value. */
  readonly missing: number;
  /** The different values; in a table of more than {@linkcode PROFILE_ROWS}, among that many rows. */
  readonly distinct: number;
  /** For a column that is ignored for having one value, the role that it would have. */
  readonly constant?: Column["role"];
  readonly format: CellFormat;
  /** A sentence that the user should see, if the cells are ambiguous and were read by a guess. */
  readonly note?: string;
}

/** How cells are spelled, and the roles that are not to be guessed. */
export interface ProfileOptions extends ParseOptions {
  readonly roles?: Readonly<Record<string, Role>>;
  /** The column that holds the time: dates if it can be read as dates, and otherwise numbers. */
  readonly time?: string;
}

/** The most rows on which a role is decided. */
export const PROFILE_ROWS = 50_000;

/** Gives each column a role. Options that the table was read with need not be given again. */
export function profileTable(input: Table, options: ProfileOptions = {}): ColumnProfile[] {
  return finish(profiling(input, options));
}

/** {@linkcode profileTable}, a column at a time. */
export function* profiling(input: Table, options: ProfileOptions = {}): Work<ColumnProfile[]> {
  const samples = yield* samplingProfiles(input, options);
  return yield* mapping(samples, ({ missing, ...profile }) => ({ ...profile, missing: missing() }));
}

/** A profile as far as a sample tells it. Counting the missing cells may take a pass over all rows. */
export interface SampleProfile extends Omit<ColumnProfile, "missing"> {
  missing(): number;
}

/** {@linkcode profiling}, for a caller that may not need the missing cells counted. */
export function* samplingProfiles(input: Table, options: ProfileOptions): Work<SampleProfile[]> {
  const table = toTable(input);
  const roles = checkedRoles(options.roles ?? {}, columnNames(table));
  const { stated, rows, delimiter } = readingOf(table);
  const context: Context = {
    decimal: options.decimal ?? stated?.decimal,
    dateOrder: options.dateOrder ?? stated?.dateOrder,
    missing: options.missing ?? stated?.missing,
    fileRows: Math.max(rows ?? 0, table.numRows),
    delimiter,
    time: options.time,
  };
  const sampled = table.numRows <= PROFILE_ROWS
    ? (column: ArrowColumn) => column
    : rowTaker(table, new Random(0).sample(table.numRows, PROFILE_ROWS).sort());
  const profiles: SampleProfile[] = [];
  for (const column of columnsOf(table)) {
    yield;
    const sample = sampled(column);
    yield;
    profiles.push(profileColumn(column, sample, context, roles.get(column.field.name)));
  }
  return profiles;
}

function checkedRoles(roles: Readonly<Record<string, Role>>, names: string[]): Map<string, Role> {
  for (const [name, role] of Object.entries(roles)) {
    if (!names.includes(name)) {
      throw new UsageError(`There is no column "${name}" to give a role. ${suggest(name, names)}`);
    }
    if (!ROLES.includes(role)) {
      throw new UsageError(`Unknown role "${role}". ${suggest(role, ROLES)}`);
    }
  }
  return new Map(Object.entries(roles));
}

function profileColumn(
  whole: ArrowColumn,
  sample: ArrowColumn,
  context: Context,
  stated?: Role,
): SampleProfile {
  const { cells, format, note } = interpret(sample, context, stated);
  const counts = valueCounts(cells);
  const sampled = lengthOf(sample) < lengthOf(whole);
  // The one cell that differs from all the rest may lie outside the sample.
  if (sampled && counts.length <= 1) return profileColumn(whole, whole, context, stated);

  const guess = (): RoleGuess => {
    if (counts.length === 0 && stated !== "id") {
      return { role: "ignored", reason: "every cell is missing" };
    }
    if (stated !== undefined) return { role: stated, reason: "as stated" };
    if (isNested(whole.field)) return { role: "ignored", reason: "lists or maps" };
    if (whole.field.name === context.time) {
      return { role: cells.role, reason: "the time, as stated" };
    }
    const { fileRows } = context;
    return guessRole(cells, { format, counts, fileRows, thinning: fileRows / lengthOf(sample) });
  };
  const decided = guess();
  const unpadded = decided.role === "category" && quantityOf(whole.field.type) === "number";
  const traits = Object.entries({ ...format, ...unpadded && { unpadded } });
  return {
    name: whole.field.name,
    ...decided,
    missing: () =>
      sampled ? countMissing(whole, cells.role, format) : lengthOf(whole) - sum(counts),
    // Long keys that differ may be equal as doubles.
    distinct: decided.role === "id" && cells.role === "number"
      ? readLabels(sample, format).levels.length
      : counts.length,
    format: Object.fromEntries(traits.filter(([, value]) => value !== undefined)),
    ...(note && { note }),
  };
}
