import type { Table } from "apache-arrow";
import { UsageError } from "../errors.ts";
import { Random } from "../stats/random.ts";
import { suggest } from "../text/nearest.ts";
import { type ArrowColumn, columnAt, lengthOf } from "./arrow/columns.ts";
import type { CellFormat } from "./cell_format.ts";
import type { Column } from "./frame.ts";
import { type ParseOptions, type Role, ROLES } from "./options.ts";
import { readingOf } from "./reading.ts";
import { type Context, countMissing, Evidence } from "./roles/evidence.ts";
import { guessRole } from "./roles/guess.ts";
import { takeTableRows, toTable } from "./rows.ts";

export type { CellFormat } from "./cell_format.ts";
export { type ParseOptions, type Role, ROLES } from "./options.ts";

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
}

/** The most rows on which a role is decided. */
export const PROFILE_ROWS = 50_000;

/** Gives each column a role. Options that the table was read with need not be given again. */
export function profileTable(input: Table, options: ProfileOptions = {}): ColumnProfile[] {
  const table = toTable(input);
  const roles = checkedRoles(options.roles ?? {}, table.schema.fields.map(({ name }) => name));
  const { stated, rows, delimiter } = readingOf(table);
  const context: Context = {
    decimal: options.decimal ?? stated?.decimal,
    dateOrder: options.dateOrder ?? stated?.dateOrder,
    missing: options.missing ?? stated?.missing,
    fileRows: Math.max(rows ?? 0, table.numRows),
    delimiter,
  };
  const sample = table.numRows <= PROFILE_ROWS
    ? table
    : takeTableRows(table, new Random(0).sample(table.numRows, PROFILE_ROWS).sort());
  return table.schema.fields.map(({ name }, i) =>
    profileColumn(columnAt(table, i), columnAt(sample, i), context, roles.get(name))
  );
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
): ColumnProfile {
  const evidence = new Evidence(sample, context, stated);
  const { kind, distinct, format, note } = evidence;
  const sampled = lengthOf(sample) < lengthOf(whole);
  // The one cell that differs from all the rest may lie outside the sample.
  if (sampled && distinct <= 1) return profileColumn(whole, whole, context, stated);

  const missing = sampled ? countMissing(whole, kind, format) : evidence.missing;
  const facts = { name: whole.field.name, missing, distinct, format, ...(note && { note }) };
  if (stated !== undefined && stated !== kind) {
    return { ...facts, role: stated, reason: "as stated" };
  }
  if (distinct === 0) return { ...facts, role: "ignored", reason: "every cell is missing" };
  if (stated !== undefined) return { ...facts, role: stated, reason: "as stated" };
  return { ...facts, ...guessRole(evidence) };
}
